import { type ChangeUrl, rewriteCssUrls } from "./css-urls.ts";
import { entity } from "./escape.ts";
import { type Edit, splice } from "./splice.ts";
import { type Attribute, attributeValue, findAttribute, scanTags, type Tag } from "./tags.ts";

export { rewriteCssUrls };

type Rewrite = (value: string, change: ChangeUrl) => string;

/** The attributes that hold URLs, and the elements on which they do. */
const urlAttributes = new Map<string, "any" | string[]>([
  ["href", "any"],
  ["xlink:href", "any"],
  ["src", "any"],
  ["srcset", "any"],
  ["imagesrcset", ["link"]],
  ["poster", ["video"]],
  ["action", ["form"]],
  ["formaction", ["button", "input"]],
  ["cite", ["blockquote", "q", "del", "ins"]],
  ["data", ["object"]],
  ["background", ["body", "table", "tr", "td", "th"]],
]);

/** Whether the attribute's value is a URL or, for `srcset` and `imagesrcset`, a list of them. */
export function isUrlAttribute(tag: string, name: string): boolean {
  const elements = urlAttributes.get(name.toLowerCase());
  return elements === "any" || (elements?.includes(tag.toLowerCase()) ?? false);
}

/** Passes each URL in the markup and its styles through `change`. All else is left as it is. */
export const rewriteHtmlUrls = (html: string, change: ChangeUrl): string => splice(html, urlEdits(html, change));

function* urlEdits(html: string, change: ChangeUrl): Generator<Edit> {
  for (const tag of scanTags(html)) {
    if (tag.closing) continue;
    for (const attribute of tag.attributes) {
      const rewrite = rewriterFor(tag, attribute.name);
      if (!rewrite) continue;
      const value = attributeValue(attribute);
      const changed = rewrite(value, change);
      if (changed !== value) yield { start: attribute.start, end: attribute.end, text: encode(changed, attribute) };
    }
    if (tag.name === "style") {
      yield { start: tag.end, end: tag.rawEnd, text: rewriteCssUrls(html.slice(tag.end, tag.rawEnd), change) };
    }
  }
}

function rewriterFor(tag: Tag, name: string): Rewrite | undefined {
  if (name === "style") return rewriteCssUrls;
  if (isUrlAttribute(tag.name, name)) return name.endsWith("srcset") ? rewriteCandidates : rewriteOne;
  const isMetaContent = tag.name === "meta" && name === "content";
  return isMetaContent && findAttribute(tag, "http-equiv")?.raw.toLowerCase() === "refresh"
    ? rewriteRefresh
    : undefined;
}

const rewriteOne: Rewrite = (value, change) => {
  const url = value.trim();
  if (!url) return value;
  const start = value.length - value.trimStart().length;
  return value.slice(0, start) + change(url) + value.slice(start + url.length);
};

/** A candidate's URL may hold commas, but no white space and no comma at either end. */
const rewriteCandidates: Rewrite = (value, change) =>
  value.replace(
    /([^\s,](?:\S*[^\s,])?)([^,]*)/g,
    (_, url: string, size: string) => change(url).replace(/\s|^,|,$/g, encodeURIComponent) + size,
  );

const rewriteRefresh: Rewrite = (value, change) => {
  const [lead, quote] = /^\s*[\d.]+[\s;,]+(?:url\s*=\s*)?(["']?)/i.exec(value) ?? [];
  if (!lead) return value;
  if (!quote) return lead + rewriteOne(value.slice(lead.length), change);
  const [url = ""] = value.slice(lead.length).split(quote, 1);
  const changed = rewriteOne(url, change).replaceAll(quote, quote === '"' ? "%22" : "%27");
  return lead + changed + value.slice(lead.length + url.length);
};

function encode(value: string, { quote }: Attribute): string {
  if (!quote && /^[^\s"'`<>=&]+$/.test(value)) return value;
  return quote === "'" ? `'${value.replace(/[&<']/g, entity)}'` : `"${value.replace(/[&<"]/g, entity)}"`;
}
