import { lazy } from "../../../base/memo.ts";
import { atName, MAX_DEPTH, type Node, parse, type Rule } from "../../../languages/minify/css/tree.ts";
import { type CssToken, decodeEscapes, split, writeTokens } from "../../../markup/css-tokens.ts";
import { findReferences, type Reference, type UrlKind } from "../../../markup/references.ts";
import { findAttribute, scanTags } from "../../../markup/tags.ts";
import { charactersOfPage, charactersOfStylesheet } from "../fonts/characters.ts";
import { rangesOfFace, urlsOfFace } from "../fonts/font-faces.ts";
import { covers, type Range } from "../fonts/unicode-range.ts";
import { type IsUsed, mayMatch } from "../purge/usage.ts";
import { splitWords } from "../purge/words.ts";
import { descriptor } from "../rules.ts";

const LOADED = new Set<UrlKind>(["stylesheet", "script", "image", "font", "media", "other"]);

export type Load = Pick<Reference, "url" | "kind">;

const isLoaded = ({ kind, url }: Load): boolean => LOADED.has(kind) && !url.startsWith("#");

export const loadsOfScript = (code: string): Load[] => findReferences(code, "js").filter(isLoaded);

/** What a browser fetches for a page's own markup. The text of its `<style>` elements is given apart. */
export function loadsOfPage(html: string): { loads: Load[]; styles: string[]; base?: string } {
  const styles: string[] = [];
  /** Spans, in order, whose URLs are not fetched. */
  const skipped: { start: number; end: number }[] = [];
  const extra: Load[] = [];
  let [inert, isPlaying] = [0, false];
  for (const tag of scanTags(html)) {
    const { name, closing, start, rawEnd: end } = tag;
    const has = (attribute: string) => findAttribute(tag, attribute);
    if (name === "template" || name === "noscript") {
      if (end > tag.end) skipped.push({ start, end });
      inert = Math.max(0, inert + (closing ? -1 : 1));
    }
    if (closing) continue;
    if (name === "style" && !inert) styles.push(html.slice(tag.end, end));
    if (inert || name === "style" || name === "track" || (name === "script" && has("nomodule"))) {
      skipped.push({ start, end });
      continue;
    }
    // Video and sound wait for the visitor, unless they start by themselves. Then one source is enough.
    if (name === "video" || name === "audio") isPlaying = has("autoplay") !== undefined;
    const isMedia = /^(?:video|audio|source)$/.test(name);
    for (const attribute of tag.attributes) {
      if (attribute.name.endsWith("srcset") || (isMedia && attribute.name === "src" && !isPlaying))
        skipped.push(attribute);
    }
    if (isMedia && has("src")) isPlaying = false;
    if (name === "img" && !has("src")) extra.push(...findReferences(html.slice(start, end), "html").slice(0, 1));
  }
  const all = findReferences(html, "html");
  let next = 0;
  const kept = all.filter(({ offset }) => {
    while ((skipped[next]?.end ?? Number.POSITIVE_INFINITY) <= offset) next++;
    return offset < (skipped[next]?.start ?? Number.POSITIVE_INFINITY);
  });
  return { loads: [...kept, ...extra].filter(isLoaded), styles, base: all.find(({ kind }) => kind === "base")?.url };
}

/** The selector lists of the rules around a declaration. */
type Selectors = CssToken[][][];

interface Face {
  url: string;
  family: string[];
  range: Range[];
}

/** What a stylesheet may load, with what each depends on. */
export interface SheetLoads {
  imports: string[];
  images: { url: string; selectors: Selectors }[];
  faces: Face[];
  /** The words of declarations that may name a font. */
  fonts: { words: string[]; selectors: Selectors }[];
  /** The characters that declarations may draw, such as icons. */
  texts: { characters: string; selectors: Selectors }[];
}

const wordsOf = (value: readonly CssToken[]) => splitWords(decodeEscapes(writeTokens(value)));

function faceOf(face: Rule): Face[] {
  const [family, range] = [wordsOf(descriptor(face, "font-family")), rangesOfFace(face)];
  return urlsOfFace(face).map((url) => ({ url, family, range }));
}

export function readSheet(css: string): SheetLoads {
  const imports = findReferences(css, "css").flatMap(({ url, kind }) => (kind === "stylesheet" ? url : []));
  const sheet: SheetLoads = { imports, images: [], faces: [], fonts: [], texts: [] };
  function visit(nodes: readonly Node[], selectors: Selectors): void {
    for (const node of nodes) {
      if (node.kind === "rule") {
        const at = atName(node.prelude);
        if (at === "@font-face") sheet.faces.push(...faceOf(node));
        else visit(node.children, at ? selectors : [...selectors, split(node.prelude, ",")]);
      } else if (node.kind === "declaration") {
        const text = writeTokens(node.value);
        const found = findReferences(`a{b:${text}}`, "css").filter(isLoaded);
        for (const { url } of /image-set\(/i.test(text) ? found.slice(0, 1) : found)
          sheet.images.push({ url, selectors });
        const characters = /["']/.test(text) && charactersOfStylesheet(text);
        if (characters) sheet.texts.push({ characters, selectors });
        if (/^(?:font(?:-family)?$|--)/i.test(node.name)) sheet.fonts.push({ words: wordsOf(node.value), selectors });
      }
    }
  }
  const { nodes, depth } = parse(css);
  if (depth <= MAX_DEPTH) visit(nodes, []);
  return sheet;
}

/** What a page may show. `values` are the words of its own styles, which may name fonts too. */
export interface Shown {
  html: string;
  isUsed: IsUsed;
  values: readonly string[];
}

/** Gives, for one of a page's stylesheets, the images and fonts of the rules that may apply there. */
export function loadsOfSheets(
  sheets: readonly SheetLoads[],
  { html, isUsed, values }: Shown,
): (sheet: SheetLoads) => Load[] {
  const applies = ({ selectors }: { selectors: Selectors }) =>
    selectors.every((list) => list.some((selector) => mayMatch(selector, isUsed)));
  const drawing = sheets.some(({ faces }) => faces.length > 0) ? sheets : [];
  const rules = drawing.flatMap(({ fonts }) => fonts.filter(applies));
  const named = new Set([...values, ...rules.flatMap(({ words }) => words)]);
  const drawn = lazy(() => {
    const texts = drawing.flatMap(({ texts }) => texts.filter(applies).map(({ characters }) => characters));
    return [" ", ...charactersOfPage(html), ...texts.join("")];
  });
  const isNeeded = ({ family, range }: Face) =>
    family.every((word) => named.has(word)) && drawn().some((character) => covers(range, character));
  return ({ images, faces }) => [
    ...images.filter(applies).map(({ url }): Load => ({ url, kind: "image" })),
    ...faces.filter(isNeeded).map(({ url }): Load => ({ url, kind: "font" })),
  ];
}
