import { split, type Token, textOf, trim } from "../markup/css-tokens.ts";
import { rewriteCssUrls } from "../markup/references.ts";
import { type Edit, splice } from "../markup/splice.ts";
import { scanTags } from "../markup/tags.ts";
import { atName, type Declaration, parse, walk } from "../minify/css/tree.ts";
import { endOf } from "./blocks.ts";
import { setAttributes } from "./edit-tag.ts";
import { attribute, listOf } from "./elements.ts";

/** Gives the URL of the WOFF2 file that replaces this font, or nothing to leave it alone. */
export type ReplaceFont = (url: string) => string | undefined;

/** For each `@font-face`, the one file that today's browsers load. */
export function fontUrls(css: string): string[] {
  const urls = new Set<string>();
  rewriteFontFaces(css, (url) => void urls.add(url));
  return [...urls];
}

/** Leads each `@font-face` to one WOFF2 file. `local()` sources stay, and the fallbacks for old browsers go. */
export function rewriteFontFaces(css: string, replace: ReplaceFont): string {
  if (!/@font-face/i.test(css)) return css;
  const edits: Edit[] = [];
  for (const node of walk(parse(css).nodes)) {
    if (node.kind !== "rule" || atName(node.prelude) !== "@font-face") continue;
    const sources = node.children.filter(
      (child): child is Declaration => child.kind === "declaration" && child.name.toLowerCase() === "src",
    );
    const last = sources.pop();
    const value = trim(last?.value ?? []);
    const text = newSources(value, replace);
    if (!text) continue;
    for (const { offset, value } of sources) {
      const end = value.at(-1);
      if (end) edits.push({ start: offset, end: endOf(end) + 1, text: "" });
    }
    edits.push({ start: value[0]?.offset ?? 0, end: endOf(value.at(-1) as Token), text });
  }
  return splice(css, edits);
}

function newSources(value: readonly Token[], replace: ReplaceFont): string | undefined {
  const sources = split(value, ",").map((source) => textOf(trim(source)));
  const chosen = sources.find(isLoadable);
  const url = chosen && replace(urlIn(chosen));
  if (!url) return undefined;
  const tech = /\stech\([^)]*\)/i.exec(chosen)?.[0] ?? "";
  const woff2 = `${rewriteCssUrls("url(_)", () => url)} format("woff2")${tech}`;
  return sources.flatMap((source) => (source === chosen ? woff2 : /^local\(/i.test(source) ? source : [])).join(",");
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
      const href = replace(attribute(tag, "href")?.trim() ?? "");
      if (href) edits.push(...setAttributes(tag, { href, type: "font/woff2" }));
    }
  }
  return splice(html, edits);
}
