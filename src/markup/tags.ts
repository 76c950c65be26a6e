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

/** A run of text and of tags with no attributes but these, which most of a page is. */
const runOf = (attributes: string) =>
  new RegExp(
    `(?:[^<]+|</?(?!template|${[...rawTextElements].join("|")})[a-z][a-z\\d]*(?: (?:${attributes})=(?:[^\\s"'>]+|"[^"]*"))*>){0,500}`,
    "y",
  );

const LOOKS = "class|id|title|dir|lang|aria-label|datetime|align";

const runs = { plain: runOf(LOOKS), "plain and links": runOf(`${LOOKS}|(?<=<a (?:class=[\\w-]+ )?)href`) };

/** The tags of HTML in order, in a form for looking things up. It `skips` most of those of one kind, which is far quicker. */
export function* scanTags(html: string, skips?: keyof typeof runs): Generator<Tag> {
  const run = skips && runs[skips];
  for (let start = 0; start < html.length; ) {
    if (run) {
      run.lastIndex = start;
      run.test(html);
      start = run.lastIndex;
    }
    const token = readToken(html, start);
    const { end } = token;
    let rawEnd = end;
    if (token.kind === "start" || token.kind === "end") {
      if (!token.isClosed) return;
      const name = token.tag.name.toLowerCase();
      const attributes = token.tag.attributes.map(({ name, value: raw = "", quote, valueStart, end }) => {
        return { name: name.toLowerCase(), raw, quote, start: valueStart - quote.length, end };
      });
      const closing = token.kind === "end";
      if (!closing && !token.tag.selfClosing && rawTextElements.has(name)) rawEnd = endOfRawText(html, name, end);
      yield { name, closing, attributes, start, end, rawEnd };
    } else if (token.kind !== "text") yield { name: "!", closing: false, attributes: [], start, end, rawEnd };
    start = rawEnd;
  }
}

/** HTML without most of its prose and links, for finding what it loads. PHP goes on past the end of its tag, so it stays whole. */
export const loadingTags = (html: string): string =>
  html.includes("<?")
    ? html
    : Array.from(scanTags(html, "plain and links"), ({ start, rawEnd }) => html.slice(start, rawEnd)).join("");

export const findAttribute = (tag: Tag, name: string): Attribute | undefined =>
  tag.attributes.find((attribute) => attribute.name === name);

export const attributeValue = ({ raw }: Attribute): string => decodeHTMLAttribute(raw);

/** The decoded value of a tag's attribute. */
export function valueOfAttribute(tag: Tag, name: string): string | undefined {
  const attribute = findAttribute(tag, name);
  return attribute && attributeValue(attribute);
}
