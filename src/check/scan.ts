import { readFileSync } from "node:fs";
import { attributeValue, findAttribute, scanTags, type Tag } from "../markup/tags.ts";
import { isUrlAttribute, rewriteCssUrls, rewriteHtmlUrls } from "../markup/urls.ts";
import { isHtml } from "../source/addresses.ts";
import { decode, isBinary } from "../source/decode.ts";
import { Mistake } from "../source/diagnostic.ts";
import { typeOfPath } from "../source/file-types.ts";
import { endingOf } from "../source/paths.ts";

export interface Scanned {
  /** Each URL, and how often it stands there. */
  urls: Map<string, number>;
  anchors: Set<string>;
  /** The `href` of its `<base>`. */
  base?: string;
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
    return isBinary(bytes) ? "" : bytes.toString("latin1").replace(/\r\n?/g, "\n");
  }
}

const mayHoldUrls = ({ name: tag, attributes }: Tag): boolean =>
  tag === "style" ||
  attributes.some(({ name }) => name === "style" || name === "http-equiv" || isUrlAttribute(tag, name));

/** The links and anchors of a built page, image or stylesheet. */
export function scan(text: string, path: string): Scanned {
  const scanned: Scanned = { urls: new Map(), anchors: new Set() };
  const note = (url: string): string => {
    scanned.urls.set(url, (scanned.urls.get(url) ?? 0) + 1);
    return url;
  };
  if (isStylesheet(path)) {
    // A bare fragment in a stylesheet belongs to whichever page uses it.
    rewriteCssUrls(text, (url) => (url.startsWith("#") ? url : note(url)));
    return scanned;
  }
  for (const tag of scanTags(text)) {
    if (tag.closing) continue;
    for (const attribute of tag.attributes) {
      const isAnchor = attribute.name === "id" || (attribute.name === "name" && tag.name === "a");
      if (isAnchor) scanned.anchors.add(attributeValue(attribute));
    }
    if (tag.name === "base") {
      const href = findAttribute(tag, "href");
      scanned.base ??= href && attributeValue(href).trim();
    } else if (mayHoldUrls(tag)) {
      rewriteHtmlUrls(text.slice(tag.start, tag.rawEnd), note);
    } else if (text.startsWith("<?xml-stylesheet", tag.start)) {
      rewriteHtmlUrls(`<${text.slice(tag.start + 2, tag.end)}`, note);
    }
  }
  return scanned;
}
