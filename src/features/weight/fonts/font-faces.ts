import { atName, type Declaration, parse, type Rule, walk } from "../../../languages/minify/css/tree.ts";
import { type CssToken, split, trim, writeTokens } from "../../../markup/css-tokens.ts";
import { rewriteCssUrls } from "../../../markup/references.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { scanTags } from "../../../markup/tags.ts";
import { ruleEnds } from "../images/blocks.ts";
import { setAttributes } from "../images/edit-tag.ts";
import { attribute, listOf } from "../images/elements.ts";
import { intersect, parseRanges, printRanges, type Range } from "./unicode-range.ts";

export interface FontSubset {
  /** Of the WOFF2 file. */
  url: string;
  /** The code points that only the original draws. */
  rest: readonly Range[];
}

/** Gives nothing for a font that is to be left alone. */
export type ReplaceFont = (url: string) => FontSubset | undefined;

/** For each `@font-face`, the one file that today's browsers load. */
export function fontUrls(css: string): string[] {
  const urls = new Set<string>();
  rewriteFontFaces(css, (url) => void urls.add(url));
  return [...urls];
}

/**
 * Leads each `@font-face` to one WOFF2 file. The original stays as a second face for all other characters, so a
 * browser fetches it only to draw one of them.
 */
export function rewriteFontFaces(css: string, replace: ReplaceFont): string {
  if (!/@font-face/i.test(css)) return css;
  const { nodes, tokens } = parse(css);
  const endOfRule = ruleEnds(tokens);
  const edits: Edit[] = [];
  for (const node of walk(nodes)) {
    if (node.kind !== "rule" || atName(node.prelude) !== "@font-face") continue;
    const sources = split(trim(descriptor(node, "src")), ",").map((source) => writeTokens(trim(source)));
    const chosen = sources.find(isLoadable);
    const subset = chosen && replace(urlIn(chosen));
    if (!subset) continue;
    const rest = intersect(subset.rest, parseRanges(writeTokens(descriptor(node, "unicode-range"))));
    // Of two faces that are alike, browsers try the later one first.
    const original = rest.length > 0 ? faceWith(node, "unicode-range", printRanges(rest)) : "";
    const text = original + faceWith(node, "src", newSources(sources, chosen, subset.url));
    edits.push({ start: node.offset, end: endOfRule(node) ?? css.length, text });
  }
  return splice(css, edits);
}

const declarationsOf = ({ children }: Rule) =>
  children.filter((node): node is Declaration => node.kind === "declaration");

/** The value that counts, which is the last. */
export const descriptor = (face: Rule, name: string): CssToken[] =>
  declarationsOf(face).findLast((each) => each.name.toLowerCase() === name)?.value ?? [];

function faceWith(face: Rule, name: string, value: string): string {
  const others = declarationsOf(face).filter((each) => each.name.toLowerCase() !== name);
  return `@font-face{${others.map((each) => `${each.name}:${writeTokens(trim(each.value))};`).join("")}${name}:${value}}`;
}

/** `local()` sources stay. The fallbacks for old browsers go, unless today's may need them too. */
function newSources(sources: readonly string[], chosen: string, url: string): string {
  const tech = /(?<=[\s)])tech\([^)]*\)/i.exec(chosen)?.[0];
  const woff2 = `${rewriteCssUrls("url(_)", () => url)} format("woff2")${tech ? ` ${tech}` : ""}`;
  return sources
    .flatMap((source) => (source === chosen ? woff2 : tech || /^local\(/i.test(source) ? source : []))
    .join(",");
}

function urlIn(source: string): string {
  let found = "";
  rewriteCssUrls(source, (url) => {
    found ||= url;
    return url;
  });
  return found;
}

function isLoadable(source: string): boolean {
  if (!/^url\(/i.test(source)) return false;
  const format = /[\s)]format\(\s*["']?([\w-]+)/i.exec(source)?.[1];
  if (format) return /^(?:woff2?|truetype|opentype)(?:-variations)?$/i.test(format);
  return !/\.(?:eot|svgz?|ttc|otc)(?:[?#]|$)/i.test(urlIn(source));
}

/** Leads a page's font preloads, and the font faces in its `<style>` elements, to the same files. */
export function rewritePageFonts(html: string, replace: ReplaceFont): string {
  const edits: Edit[] = [];
  for (const tag of scanTags(html)) {
    if (tag.name === "style" && !tag.closing) {
      edits.push({ start: tag.end, end: tag.rawEnd, text: rewriteFontFaces(html.slice(tag.end, tag.rawEnd), replace) });
    } else if (tag.name === "link" && listOf(tag, "rel").includes("preload") && listOf(tag, "as").includes("font")) {
      const href = replace(attribute(tag, "href")?.trim() ?? "")?.url;
      if (href) edits.push(...setAttributes(tag, { href, type: "font/woff2" }));
    }
  }
  return splice(html, edits);
}
