import { readFileSync } from "node:fs";
import { isHtml } from "../../base/addresses.ts";
import { decode, isBinary, withLineFeeds } from "../../base/decode.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { endingOf } from "../../base/paths.ts";
import { typeOfPath } from "../../languages/formats.ts";
import { findReferences, type UrlKind, urlSyntaxOf } from "../../markup/references.ts";
import { attributeValue, scanTags } from "../../markup/tags.ts";

/** What a browser does with a URL: goes there if asked, loads it with the page, or must show it as a picture. */
export type Purpose = "visit" | "load" | "show";

export interface ScannedUrls {
  /** Each URL, how often it stands there, and the most that is asked of it. */
  urls: Map<string, { count: number; use: Purpose }>;
  /** The `href` of its `<base>`. */
  base?: string;
  /** The source map's URL. Only a developer's tools ask for it, and many libraries are used without theirs. */
  sourceMap?: string;
}

export const hasAnchors = (path: string): boolean => isHtml(path) || /\.(?:svg|xhtml)$/i.test(path);

export const isStylesheet = (path: string): boolean => endingOf(path) === "css";

/** A copied file may be in any encoding. Its ASCII is still worth reading. */
export function readText(file: string, encoding?: string): string {
  const bytes = readFileSync(file);
  try {
    return decode(bytes, file, { type: typeOfPath(file), encoding }).text;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return isBinary(bytes) ? "" : withLineFeeds(bytes.toString("latin1"));
  }
}

const NAMES_NO_FILE = new Set<UrlKind>(["base", "prefix", "package"]);

/** Whether the picture at this offset is one of several, of which a browser takes one whose type it knows. */
const isAlternative = (text: string, offset: number): boolean =>
  /<source\s[^>]*$|image-set\([^;{}]*$/i.test(text.slice(Math.max(0, offset - 500), offset));

/** The links of a built file. */
export function linksIn(text: string, path: string): ScannedUrls {
  const syntax = urlSyntaxOf(path);
  const links: ScannedUrls = { urls: new Map() };
  for (const { url, kind, offset } of syntax ? findReferences(text, syntax) : []) {
    if (kind === "base") links.base ??= url;
    // A bare fragment in a stylesheet belongs to whichever page uses it.
    if (NAMES_NO_FILE.has(kind) || (syntax === "css" && url.startsWith("#"))) continue;
    if (kind === "source map") links.sourceMap = url;
    const link = remember(links.urls, url, () => ({ count: 0, use: "visit" as Purpose }));
    link.count++;
    if (kind === "image" && !isAlternative(text, offset)) link.use = "show";
    else if (kind !== "link" && kind !== "metadata" && link.use === "visit") link.use = "load";
  }
  return links;
}

/** The names that a fragment may give in a page or an SVG image. */
export const anchorsIn = (html: string): Set<string> =>
  new Set(
    [...scanTags(html)].flatMap(({ name: element, closing, attributes }) =>
      attributes
        .filter(({ name }) => !closing && (name === "id" || (name === "name" && element === "a")))
        .map(attributeValue),
    ),
  );
