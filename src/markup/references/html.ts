import { splitUrl } from "../../base/addresses.ts";
import { entity } from "../escape.ts";
import { type Edit, splice } from "../splice.ts";
import { type Attribute, attributeValue, PLAIN, scanTags, type Tag, valueOfAttribute } from "../tags.ts";
import { inCss } from "./css.ts";
import { inScript } from "./js.ts";
import { inImportMap, inSpeculationRules } from "./json.ts";
import { type ChangeUrl, changed, type Rewrite, type UrlKind } from "./kinds.ts";

/** The attributes that hold URLs, and what each loads on which element. `*` is any other element. */
const attributes: Record<string, Record<string, UrlKind>> = {
  href: { "*": "link", base: "base", use: "image", image: "image", feimage: "image", script: "script" },
  src: {
    "*": "other",
    img: "image",
    input: "image",
    script: "script",
    video: "media",
    audio: "media",
    source: "media",
  },
  srcset: { "*": "image" },
  imagesrcset: { link: "image" },
  poster: { video: "image" },
  action: { form: "link" },
  formaction: { button: "link", input: "link" },
  cite: { blockquote: "link", q: "link", del: "link", ins: "link" },
  data: { object: "other" },
  background: { body: "image", table: "image", tr: "image", td: "image", th: "image" },
};

/** What a `<link>` loads, by the words of its `rel` and `as`. */
const relations: [words: RegExp, kind: UrlKind][] = [
  [/\b(?:prefetch|preconnect)\b/i, "link"],
  [/\bstyle(?:sheet)?\b/i, "stylesheet"],
  [/\b(?:modulepreload|script)\b/i, "script"],
  [/\bfont\b/i, "font"],
  [/\bimage\b/i, "image"],
  [/\bmanifest\b/i, "manifest"],
  [/\b(?:icon|image_src)\b/i, "metadata"],
  [/\bpreload\b/i, "other"],
];

/** The attributes that hold CSS: `style`, and SVG's presentation attributes that take a `url()`. */
const CSS_ATTRIBUTE = /^(?:style|fill|stroke|filter|mask|clip-path|cursor|marker(?:-start|-mid|-end)?)$/;
const URL_METADATA =
  /^(?:og:url|og:(?:image|video|audio)(?::url|:secure_url)?|twitter:image(?::src)?|msapplication-tileimage|image)$/i;

/** Whether a browser runs a script element of this `type`. */
export const isScriptType = (type: string): boolean =>
  /^(?:|module|(?:text|application)\/(?:java|ecma)script)$/i.test(type);

/** Where a script's template language takes over in a URL, as in `posts/{{id}}.html`. */
export const TEMPLATE_EXPRESSION = /\$?\{|<[%?]|\[\[|%7B%7B/i;

function kindOf(element: string, name: string): UrlKind | undefined {
  const key = name === "xlink:href" ? "href" : name;
  const kinds = Object.hasOwn(attributes, key) ? attributes[key] : undefined;
  return kinds?.[Object.hasOwn(kinds, element) ? element : "*"];
}

/** Whether the attribute's value is a URL or, for `srcset` and `imagesrcset`, a list of them. */
export const isUrlAttribute = (element: string, name: string): boolean =>
  kindOf(element.toLowerCase(), name.toLowerCase()) !== undefined;

const single =
  (kind: UrlKind): Rewrite =>
  (value, change, offset) => {
    const url = value.trim();
    const start = value.length - value.trimStart().length;
    const to = changed(change, { url, kind, offset: offset + start });
    return value.slice(0, start) + to + value.slice(start + url.length);
  };

/** A candidate's URL may hold commas, but no white space and no comma at either end. */
const inSrcset: Rewrite = (value, change, offset) =>
  value.replace(/([^\s,](?:\S*[^\s,])?)([^,]*)/g, (_, url: string, size: string, at: number) => {
    return change(url, { url, kind: "image", offset: offset + at }).replace(/\s|^,|,$/g, encodeURIComponent) + size;
  });

export const BEFORE_REFRESH_URL = /^\s*[\d.]+[\s;,]+(?:url\s*=\s*)?(["']?)/i;

const inRefresh: Rewrite = (value, change, offset) => {
  const [lead, quote] = BEFORE_REFRESH_URL.exec(value) ?? [];
  if (!lead) return value;
  const [url = ""] = quote ? value.slice(lead.length).split(quote, 1) : [value.slice(lead.length)];
  const to = single("link")(url, change, offset + lead.length);
  return (
    lead + (quote ? to.replaceAll(quote, quote === '"' ? "%22" : "%27") : to) + value.slice(lead.length + url.length)
  );
};

/** Scripts keep all sorts of text in `data-*` attributes, so only what ends as a file's or a folder's URL does is passed on. */
function inData(name: string): Rewrite {
  return (value, change, offset) => {
    const rewrite = /srcset$/.test(name) ? inSrcset : /\burl\(/i.test(value) ? inCss : single("data");
    const changeFile: ChangeUrl = (url, reference) =>
      /^[^?#]+(?:\.\w+|\/)(?:[?#]|$)/.test(url) ? change(url, { ...reference, kind: "data" }) : url;
    return rewrite(value, changeFile, offset);
  };
}

function inAttribute(tag: Tag, name: string): Rewrite | undefined {
  if (name.startsWith("data-")) return inData(name);
  const read = (key: string) => valueOfAttribute(tag, key);
  if (CSS_ATTRIBUTE.test(name)) return inCss;
  if (name === "srcdoc") return inHtml;
  if (tag.name === "meta" && name === "content") {
    if (read("http-equiv")?.toLowerCase() === "refresh") return inRefresh;
    return URL_METADATA.test(read("property") ?? read("name") ?? read("itemprop") ?? "")
      ? single("metadata")
      : undefined;
  }
  if (tag.name === "link" && name === "href") {
    return single(relations.find(([words]) => words.test(`${read("rel")} ${read("as")}`))?.[1] ?? "link");
  }
  // SVG's gradients, patterns and animations name each other, and are not links.
  const kind = name.endsWith("href") && SVG_REFERRER.test(tag.name) ? "other" : kindOf(tag.name, name);
  return kind && (name.endsWith("srcset") ? inSrcset : single(kind));
}

const SVG_REFERRER = /^(?:\w+gradient|pattern|textpath|mpath|animate\w*|set|filter)$/;

function inElement(tag: Tag): Rewrite | undefined {
  if (tag.name === "style") return inCss;
  if (tag.name !== "script") return undefined;
  const type = valueOfAttribute(tag, "type")?.trim().toLowerCase() ?? "";
  if (type === "importmap") return inImportMap;
  if (type === "speculationrules") return inSpeculationRules;
  return isScriptType(type) ? inScript : undefined;
}

/** In a `<template>`, only the folder in front of an expression is known to be a path. */
const inTemplate =
  (change: ChangeUrl): ChangeUrl =>
  (url, reference) => {
    const at = url.search(TEMPLATE_EXPRESSION);
    if (at < 0 || /[?#]/.test(url.slice(0, at))) return change(url, reference);
    if (at === 0 || !splitUrl(url)) return url;
    const cut = url.lastIndexOf("/", at) + 1;
    const folder = url.slice(0, cut) || "./";
    const to = change(folder, { ...reference, url: folder, kind: "prefix" });
    return to === folder ? url : to + url.slice(cut);
  };

/** Rewrites the URLs in HTML, SVG and other XML. */
export const inHtml: Rewrite = (html, change, offset) => splice(html, edits(html, change, offset));

function* edits(html: string, given: ChangeUrl, base: number): Generator<Edit> {
  let templates = 0;
  for (const tag of scanTags(html, PLAIN)) {
    const { start, end, rawEnd } = tag;
    if (tag.name === "template") templates = Math.max(0, templates + (tag.closing ? -1 : 1));
    if (tag.closing) continue;
    const change = templates > 0 ? inTemplate(given) : given;
    for (const attribute of tag.attributes) {
      const rewrite = inAttribute(tag, attribute.name);
      if (!rewrite) continue;
      const value = attributeValue(attribute);
      const to = rewrite(value, change, base + attribute.start + attribute.quote.length);
      if (to !== value) yield { start: attribute.start, end: attribute.end, text: encode(to, attribute) };
    }
    const rewrite = inElement(tag);
    if (rewrite) yield { start: end, end: rawEnd, text: rewrite(html.slice(end, rawEnd), change, base + end) };
    else if (html.startsWith("<?xml-stylesheet", start)) {
      // Its pseudo-attributes read as those of a link.
      const [lead, link] = ["<?xml-stylesheet", "<link rel=style "];
      const text = inHtml(link + html.slice(start + lead.length, end), change, base + start);
      yield { start, end, text: lead + text.slice(link.length) };
    }
  }
}

function encode(value: string, { quote }: Attribute): string {
  if (!quote && /^[^\s"'`<>=&]+$/.test(value)) return value;
  return quote === "'" ? `'${value.replace(/[&<']/g, entity)}'` : `"${value.replace(/[&<"]/g, entity)}"`;
}
