import { decodeEscapes, split, type Token, textOf } from "../markup/css-tokens.ts";
import { findReferences, type Kind, type Reference } from "../markup/references.ts";
import { findAttribute, scanTags } from "../markup/tags.ts";
import { atName, type Declaration, MAX_DEPTH, type Node, parse } from "../minify/css/tree.ts";
import { fontUrls } from "./font-faces.ts";
import { type IsUsed, mayMatch } from "./usage.ts";
import { splitWords } from "./words.ts";

const LOADED = new Set<Kind>(["stylesheet", "script", "image", "font", "media", "other"]);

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
type Selectors = Token[][][];

interface Face {
  url: string;
  family: string[];
  /** Matches a character that it covers, if it has a `unicode-range`. */
  range?: RegExp;
}

/** What a stylesheet may load, with what each depends on. */
export interface Sheet {
  imports: string[];
  images: { url: string; selectors: Selectors }[];
  faces: Face[];
  /** The words of declarations that may name a font. */
  fonts: { words: string[]; selectors: Selectors }[];
}

const wordsOf = (value: readonly Token[] = []) => splitWords(decodeEscapes(textOf(value)));

function rangeOf(value: readonly Token[] = []): RegExp | undefined {
  const ranges = [...textOf(value).matchAll(/u\+([\da-f?]{1,6})(?:-([\da-f]{1,6}))?/gi)].map(
    ([, from = "", to = from]) =>
      [from.replaceAll("?", "0"), to.replaceAll("?", "f")].map((hex) => Math.min(Number.parseInt(hex, 16), 0x10ffff)),
  );
  const valid = (ranges as [number, number][]).filter(([from, to]) => from <= to);
  // Icons are in the private use area, and a stylesheet puts them on the page.
  if (valid.length === 0 || valid.some(([from]) => from >= 0xe000 && from <= 0xf8ff)) return undefined;
  return new RegExp(`[${valid.map((ends) => ends.map((end) => `\\u{${end.toString(16)}}`).join("-")).join("")}]`, "u");
}

function faceOf(children: readonly Node[]): Face[] {
  const last = (name: string) =>
    children.findLast((node): node is Declaration => node.kind === "declaration" && node.name.toLowerCase() === name)
      ?.value;
  const urls = fontUrls(`@font-face{src:${textOf(last("src") ?? [])}}`);
  return urls.map((url) => ({ url, family: wordsOf(last("font-family")), range: rangeOf(last("unicode-range")) }));
}

export function readSheet(css: string): Sheet {
  const imports = findReferences(css, "css").flatMap(({ url, kind }) => (kind === "stylesheet" ? url : []));
  const sheet: Sheet = { imports, images: [], faces: [], fonts: [] };
  function visit(nodes: readonly Node[], selectors: Selectors): void {
    for (const node of nodes) {
      if (node.kind === "rule") {
        const at = atName(node.prelude);
        if (at === "@font-face") sheet.faces.push(...faceOf(node.children));
        else visit(node.children, at ? selectors : [...selectors, split(node.prelude, ",")]);
      } else if (node.kind === "declaration") {
        const text = textOf(node.value);
        const found = findReferences(`a{b:${text}}`, "css").filter(isLoaded);
        for (const { url } of /image-set\(/i.test(text) ? found.slice(0, 1) : found)
          sheet.images.push({ url, selectors });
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

/** For each of a page's stylesheets, the images and fonts of the rules that may apply there. */
export function loadsOfSheets(sheets: readonly Sheet[], { html, isUsed, values }: Shown): Load[][] {
  const applies = ({ selectors }: { selectors: Selectors }) =>
    selectors.every((list) => list.some((selector) => mayMatch(selector, isUsed)));
  const rules = sheets.some(({ faces }) => faces.length > 0)
    ? sheets.flatMap(({ fonts }) => fonts.filter(applies))
    : [];
  const named = new Set([...values, ...rules.flatMap(({ words }) => words)]);
  const isNeeded = ({ family, range }: Face) => family.every((word) => named.has(word)) && range?.test(html) !== false;
  return sheets.map(({ images, faces }) => [
    ...images.filter(applies).map(({ url }): Load => ({ url, kind: "image" })),
    ...faces.filter(isNeeded).map(({ url }): Load => ({ url, kind: "font" })),
  ]);
}
