import { decodeHTMLAttribute } from "entities/decode";

export interface Attribute {
  /** In lower case. */
  name: string;
  /** The value without its quotes, and with entities undecoded. */
  raw: string;
  quote: string;
  /** The value's span, quotes included. A bare attribute has an empty one after its name. */
  start: number;
  end: number;
}

export interface Tag {
  /** In lower case. "!" for a comment, a doctype and the like. */
  name: string;
  closing: boolean;
  attributes: Attribute[];
  start: number;
  end: number;
  /** Where the text of a `<script>`, `<style>` or the like stops. For other tags, `end`. */
  rawEnd: number;
}

const rawText = /^(?:script|style|textarea|title|xmp|iframe|noembed|noframes)$/;

/** The tags of HTML in order, without building a tree. */
export function* scanTags(html: string): Generator<Tag> {
  const opening = /<(\/?)([a-z][^\s/>]*)|<!--(?:-?>|.*?(?:--!?>|$))|<!\[CDATA\[.*?(?:\]\]>|$)|<[!?][^>]*>?/gis;
  const attribute = /[\s/]*([^\s/>][^\s/>=]*)(?:\s*=\s*("[^"]*"?|'[^']*'?|[^\s>]*))?/y;
  for (let match = opening.exec(html); match; match = opening.exec(html)) {
    const name = match[2]?.toLowerCase() ?? "!";
    const closing = match[1] === "/";
    const attributes: Attribute[] = [];
    let end = opening.lastIndex;
    let selfClosing = false;
    if (match[2]) {
      attribute.lastIndex = end;
      for (let found = attribute.exec(html); found; found = attribute.exec(html)) {
        const [, name = "", value = ""] = found;
        const quote = /^["']/.exec(value)?.[0] ?? "";
        end = attribute.lastIndex;
        const raw = quote ? value.slice(1, -1) : value;
        attributes.push({ name: name.toLowerCase(), raw, quote, start: end - value.length, end });
      }
      const close = html.indexOf(">", end);
      if (close < 0) return;
      selfClosing = close > end && html[close - 1] === "/";
      end = close + 1;
    }
    const rawEnd = !closing && !selfClosing && rawText.test(name) ? endOfRawText(html, name, end) : end;
    yield { name, closing, attributes, start: match.index, end, rawEnd };
    opening.lastIndex = rawEnd;
  }
}

/** After `<!--` in a script, each `<script>` takes an end tag for itself. */
function endOfRawText(html: string, name: string, start: number): number {
  const marks = new RegExp(`</${name}[\\s/>]${name === "script" ? "|<script[\\s/>]|<!(?=--)|-->" : ""}`, "gi");
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(html); mark; mark = marks.exec(html)) {
    if (mark[0] === "-->") depth = 0;
    else if (mark[0] === "<!") depth ||= 1;
    else if (mark[0][1] !== "/") depth &&= 2;
    else if (depth === 2) depth = 1;
    else return mark.index;
  }
  return html.length;
}

export const findAttribute = (tag: Tag, name: string): Attribute | undefined =>
  tag.attributes.find((attribute) => attribute.name === name);

export const attributeValue = ({ raw }: Attribute): string => decodeHTMLAttribute(raw);
