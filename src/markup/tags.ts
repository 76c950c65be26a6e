import { decodeHTMLAttribute } from "./entities.ts";
import { endOfRawText, rawTextElements, readToken } from "./html-tokens.ts";

export interface Attribute {
  /** The attribute's name, in lower case. */
  name: string;
  /** The value without its quotes, and with entities undecoded. */
  raw: string;
  quote: string;
  /** The value's span, quotes included. A bare attribute has an empty one after its name. */
  start: number;
  end: number;
}

export interface Tag {
  /** The tag's name, in lower case. "!" for a comment, a doctype and the like. */
  name: string;
  closing: boolean;
  attributes: Attribute[];
  start: number;
  end: number;
  /** Where the text of a `<script>`, `<style>` or the like stops. For other tags, `end`. */
  rawEnd: number;
}

const VALUE = `(?:[^\\s"'>]+|"[^"]*"|'[^']*')`;

const NO_URL = String.raw`(?![uU][rR][lL]|-[sS][eE][tT]\(|[@&])`;

/** Attributes that hold no URL and no code. */
const INERT = [
  `(?:class|id|title|dir|lang|aria-label|role|datetime|align|alt|width|height|colspan|rowspan|target|rel|open)(?:=${VALUE})?`,
  `style=(?:"(?:${NO_URL}[^"]){0,1000}"|(?:${NO_URL}[^\\s"'>]){1,1000})`,
];

const WORDS_FOR_ROBOTS = `<meta (?:name|property)="?(?:og:)?(?:description|title|type|site_name)"? content=${VALUE}>`;

/**
 * A pattern for a run of text and of tags with only inert attributes, which most of a page is. Links count as inert too
 * if their `href` starts as `links` does.
 */
export function skipping(links?: string): RegExp {
  const href = links === undefined ? [] : [`(?<=<a (?:class=[\\w-]+ )?)href=(?=["']?(?:${links}))${VALUE}`];
  const name = `(?!template|${[...rawTextElements].join("|")})[a-z][a-z\\d]*`;
  return new RegExp(`(?:[^<]+|${WORDS_FOR_ROBOTS}|</?${name}(?: (?:${[...href, ...INERT].join("|")}))*>){0,500}`, "y");
}

export const PLAIN = skipping();
export const PLAIN_AND_LINKS = skipping("");

/** The first tag from that offset on. Nothing if there is none, or if it never ends. */
function nextTag(html: string, from: number): Tag | undefined {
  let token = readToken(html, from);
  if (token.kind === "text" && token.end < html.length) token = readToken(html, token.end);
  const { offset: start, end } = token;
  if (token.kind === "text") return undefined;
  if (!("tag" in token)) return { name: "!", closing: false, attributes: [], start, end, rawEnd: end };
  if (!token.isClosed) return undefined;
  const name = token.tag.name.toLowerCase();
  const attributes = token.tag.attributes.map(({ name, value: raw = "", quote, valueStart, end }) => {
    return { name: name.toLowerCase(), raw, quote, start: valueStart - quote.length, end };
  });
  const closing = token.kind === "end";
  const isRaw = !closing && !token.tag.selfClosing && rawTextElements.has(name);
  return { name, closing, attributes, start, end, rawEnd: isRaw ? endOfRawText(html, name, end) : end };
}

function skip(html: string, from: number, run: RegExp): number {
  run.lastIndex = from;
  run.test(html);
  return run.lastIndex;
}

/** The tags of HTML in order, in a form for looking things up. Passing over the runs that `skips` matches is far quicker. */
export function* scanTags(html: string, skips?: RegExp): Generator<Tag> {
  for (let start = 0; start < html.length; ) {
    const tag = nextTag(html, skips ? skip(html, start, skips) : start);
    if (!tag) return;
    yield tag;
    start = tag.rawEnd;
  }
}

/** A tag whose attributes are plainly written, and that opens no raw text. */
const SIMPLE_TAG = new RegExp(
  `</?(?!${[...rawTextElements].join("|")})[a-z][a-z\\d]*(?: [-a-z:]+(?:=${VALUE})?){0,50}>`,
  "y",
);

/** Gives the offset and the text of each tag that `scanTags` would, with any raw text that follows it. */
export function forEachTag(html: string, skips: RegExp, visit: (text: string, start: number) => void): void {
  for (let end = 0; end < html.length; ) {
    const from = skip(html, end, skips);
    SIMPLE_TAG.lastIndex = from;
    const tag = SIMPLE_TAG.test(html) ? { start: from, rawEnd: SIMPLE_TAG.lastIndex } : nextTag(html, from);
    if (!tag) return;
    end = tag.rawEnd;
    visit(html.slice(tag.start, end), tag.start);
  }
}

/** HTML without most of its prose and links, for finding what it loads. PHP goes on past the end of its tag, so it stays whole. */
export function loadingTags(html: string): string {
  if (html.includes("<?")) return html;
  let tags = "";
  forEachTag(html, PLAIN_AND_LINKS, (text) => {
    tags += text;
  });
  return tags;
}

export const findAttribute = (tag: Tag, name: string): Attribute | undefined =>
  tag.attributes.find((attribute) => attribute.name === name);

export const attributeValue = ({ raw }: Attribute): string => decodeHTMLAttribute(raw);

/** The decoded value of a tag's attribute. */
export function valueOfAttribute(tag: Tag, name: string): string | undefined {
  const attribute = findAttribute(tag, name);
  return attribute && attributeValue(attribute);
}
