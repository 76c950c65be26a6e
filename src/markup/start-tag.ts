export interface Attribute {
  name: string;
  /** Without its quotes, and with entities undecoded. Missing for a bare attribute. */
  value: string | undefined;
  quote: string;
}

export interface Tag {
  name: string;
  attributes: Attribute[];
  selfClosing: boolean;
}

/** A tag with the offsets at which it and each of its attributes end. */
interface PlacedTag extends Tag {
  attributes: (Attribute & { end: number })[];
  end: number;
}

export const voidElements = new Set(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr".split(" "),
);

const tagName = /[^\t\n\f\r />]*/y;
const attribute =
  /[\t\n\f\r /]*([^\t\n\f\r />][^\t\n\f\r />=]*)(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/y;

/** Reads the start tag whose `<` is at `start`, by HTML's rules, which accept XML too. Nothing if it never ends. */
export function readTag(text: string, start = 0): PlacedTag | undefined {
  tagName.lastIndex = start + 1;
  const name = tagName.exec(text)?.[0] ?? "";
  const attributes: PlacedTag["attributes"] = [];
  let at = start + 1 + name.length;
  attribute.lastIndex = at;
  for (let match = attribute.exec(text); match; match = attribute.exec(text)) {
    const [, name = "", double, single, bare] = match;
    const quote = double !== undefined ? '"' : single !== undefined ? "'" : "";
    at = attribute.lastIndex;
    attributes.push({ name, value: double ?? single ?? bare, quote, end: at });
  }
  const close = text.indexOf(">", at);
  if (close < 0) return undefined;
  return { name, attributes, selfClosing: close > at && text[close - 1] === "/", end: close + 1 };
}

/** The tag with no spare white space. */
export function writeTag({ name, attributes, selfClosing }: Tag): string {
  const written = attributes.map(({ name, value, quote }) =>
    value === undefined ? ` ${name}` : ` ${name}=${quote}${value}${quote}`,
  );
  // An unquoted value would take the slash for its own.
  const slash = attributes.at(-1)?.quote === "" ? " /" : "/";
  return `<${name}${written.join("")}${selfClosing ? slash : ""}>`;
}
