import { decodeHTMLAttribute } from "entities/decode";
import { readTag } from "./start-tag.ts";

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
  const opening = /<(\/?)[a-z]|<!--(?:-?>|.*?(?:--!?>|$))|<!\[CDATA\[.*?(?:\]\]>|$)|<[!?][^>]*>?/gis;
  for (let match = opening.exec(html); match; match = opening.exec(html)) {
    const { 1: slash, index: start } = match;
    if (slash === undefined) {
      yield { name: "!", closing: false, attributes: [], start, end: opening.lastIndex, rawEnd: opening.lastIndex };
      continue;
    }
    const tag = readTag(html, start + slash.length);
    if (!tag) return;
    const name = tag.name.toLowerCase();
    const attributes = tag.attributes.map(({ name, value: raw = "", quote, end }) => {
      return { name: name.toLowerCase(), raw, quote, start: end - raw.length - 2 * quote.length, end };
    });
    const rawEnd = !slash && !tag.selfClosing && rawText.test(name) ? endOfRawText(html, name, tag.end) : tag.end;
    yield { name, closing: slash === "/", attributes, start, end: tag.end, rawEnd };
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
