import { parse, type Rule, walk } from "../../../languages/minify/css/tree.ts";
import { split, trim, writeTokens } from "../../../markup/css-tokens.ts";
import { findReferences, rewriteCssUrls } from "../../../markup/references.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { scanTags, valueOfAttribute } from "../../../markup/tags.ts";
import { declarationsIn, descriptor, fontFacesAmong } from "../rules.ts";
import { isPreload, setAttributes } from "../tags.ts";
import { intersect, parseRanges, printRanges, type Range } from "./unicode-range.ts";

export interface FontSubset {
  /** The URL of the WOFF2 file. */
  url: string;
  /** The code points that only the original draws. */
  rest: readonly Range[];
}

/** Gives nothing for a font that is to be left alone. */
export type ReplaceFont = (url: string) => FontSubset | undefined;

const facesIn = (css: string): Rule[] => (/@font-face/i.test(css) ? fontFacesAmong([...walk(parse(css).nodes)]) : []);

const sourcesOf = (face: Rule) => split(trim(descriptor(face, "src")), ",").map((source) => writeTokens(trim(source)));

const urlIn = (source: string): string => findReferences(source, "css")[0]?.url ?? "";

/** The one file of a face that today's browsers load, if it has one. */
export const urlsOfFace = (face: Rule): string[] => sourcesOf(face).filter(isLoadable).slice(0, 1).map(urlIn);

export const rangesOfFace = (face: Rule): Range[] => parseRanges(writeTokens(descriptor(face, "unicode-range")));

export const fontUrls = (css: string): string[] => [...new Set(facesIn(css).flatMap(urlsOfFace))];

/**
 * Leads each `@font-face` to one WOFF2 file. The original stays as a second face for all other characters, so a
 * browser fetches it only to draw one of them.
 */
export function rewriteFontFaces(css: string, replace: ReplaceFont): string {
  const edits = facesIn(css).flatMap((face): Edit[] => {
    const sources = sourcesOf(face);
    const chosen = sources.find(isLoadable);
    const subset = chosen && replace(urlIn(chosen));
    if (!subset) return [];
    const rest = intersect(subset.rest, rangesOfFace(face));
    // Of two faces that are alike, browsers try the later one first.
    const original = rest.length > 0 ? faceWith(face, "unicode-range", printRanges(rest)) : "";
    const text = original + faceWith(face, "src", newSources(sources, chosen, subset.url));
    return [{ start: face.offset, end: face.end ?? css.length, text }];
  });
  return splice(css, edits);
}

function faceWith(face: Rule, name: string, value: string): string {
  const others = declarationsIn(face.children).filter((each) => each.name.toLowerCase() !== name);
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
    } else if (isPreload(tag, "font")) {
      const href = replace(valueOfAttribute(tag, "href")?.trim() ?? "")?.url;
      if (href) edits.push(...setAttributes(tag, { href, type: "font/woff2" }));
    }
  }
  return splice(html, edits);
}
