// The one tokenizer for HTML and XML. It builds no tree, and any text is valid input.

export interface WrittenAttribute {
  name: string;
  /** The value without its quotes, and with entities undecoded. Missing for a bare attribute. */
  value: string | undefined;
  quote: string;
}

/** A tag in its author's spelling, to be written out again. `Tag` in `tags.ts` is the form for looking things up. */
export interface WrittenTag {
  name: string;
  attributes: WrittenAttribute[];
  selfClosing: boolean;
}

/** A tag as it stands in a text. An attribute's `start` is that of its name, and `valueStart` is inside its quote. */
export interface SourceTag extends WrittenTag {
  attributes: (WrittenAttribute & { start: number; valueStart: number; end: number })[];
  end: number;
  /** False if the text stops inside the tag. */
  isClosed: boolean;
}

type HtmlToken = { offset: number; end: number; isClosed: boolean } & (
  | { kind: "text" | "cdata" | "comment" | "instruction" | "doctype" }
  | { kind: "start" | "end"; tag: SourceTag }
);

export const voidElements = new Set(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr".split(" "),
);

/** In HTML, nothing inside these elements is markup. */
export const rawTextElements = new Set("script style textarea title xmp iframe noembed noframes".split(" "));

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

const TAG_NAME = /[^\t\n\f\r />]*/y;
const ATTRIBUTE =
  /([\t\n\f\r /]*)([^\t\n\f\r />][^\t\n\f\r />=]*)(?:([\t\n\f\r ]*=[\t\n\f\r ]*)(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/y;

/** Reads a tag by HTML's rules, which accept XML too. The tag's name starts at `from`. */
function tagAt(text: string, from: number): SourceTag {
  const name = search(TAG_NAME, text, from)?.[0] ?? "";
  const attributes: SourceTag["attributes"] = [];
  let at = from + name.length;
  if (text[at] === ">") return { name, attributes, selfClosing: false, end: at + 1, isClosed: true };
  for (let match = search(ATTRIBUTE, text, at); match; match = ATTRIBUTE.exec(text)) {
    const { 1: gap = "", 2: name = "", 3: equals = "", 4: double, 5: single, 6: bare } = match;
    const quote = double !== undefined ? '"' : single !== undefined ? "'" : "";
    const start = at + gap.length;
    const valueStart = start + name.length + equals.length + quote.length;
    at = ATTRIBUTE.lastIndex;
    attributes.push({ name, value: double ?? single ?? bare, quote, start, valueStart, end: at });
  }
  const close = text.indexOf(">", at);
  const selfClosing = close > at && text[close - 1] === "/";
  return { name, attributes, selfClosing, end: close < 0 ? text.length : close + 1, isClosed: close >= 0 };
}

/** The start tag whose `<` is at `start`. Nothing if it never ends. */
export function readTag(text: string, start = 0): SourceTag | undefined {
  const tag = tagAt(text, start + 1);
  return tag.isClosed ? tag : undefined;
}

/** The tag with no spare white space. */
export function writeTag({ name, attributes, selfClosing }: WrittenTag): string {
  const written = attributes.map(({ name, value, quote }) =>
    value === undefined ? ` ${name}` : ` ${name}=${quote}${value}${quote}`,
  );
  // An unquoted value would take the slash for its own.
  const slash = attributes.at(-1)?.quote === "" ? " /" : "/";
  return `<${name}${written.join("")}${selfClosing ? slash : ""}>`;
}

/** Where the two syntaxes differ. Browsers end a comment at `<!-->` and `--!>` too, and `<?…` at its first `>`. */
const syntaxes = {
  html: { opening: /<(?:!--|!\[CDATA\[|[!?]|\/?[a-zA-Z])/g, comment: /(?<=<!--)-?>|--!?>/g, instruction: />/g },
  xml: {
    opening: /<(?:!--|!\[CDATA\[|!(?=[dD][oO][cC])|\?|\/?[a-zA-Z_\u00c0-\uffff])/g,
    comment: /-->/g,
    instruction: /\?>/g,
  },
};

export type Syntax = keyof typeof syntaxes;

const CDATA_END = /\]\]>/g;
const DOCTYPE_PART = /"[^"]*"|'[^']*'|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|[[\]>]/gs;

/** XML's may hold declarations in brackets, each with a `>` of its own. */
function endOfXmlDoctype(source: string, start: number): RegExpExecArray | null {
  let inBrackets = false;
  for (let part = search(DOCTYPE_PART, source, start); part; part = DOCTYPE_PART.exec(source)) {
    if (part[0] === "[" || part[0] === "]") inBrackets = part[0] === "[";
    else if (part[0] === ">" && !inBrackets) return part;
  }
  return null;
}

/** The token that starts at `offset`. One that is never closed runs to the end of the source. */
export function readToken(source: string, offset: number, syntax: Syntax = "html"): HtmlToken {
  const { opening, comment, instruction } = syntaxes[syntax];
  const next = search(opening, source, offset);
  if (next?.index !== offset) return { kind: "text", offset, end: next?.index ?? source.length, isClosed: true };
  const [mark] = next;
  if (mark[1] !== "!" && mark[1] !== "?") {
    const tag = tagAt(source, offset + mark.length - 1);
    return { kind: mark[1] === "/" ? "end" : "start", offset, end: tag.end, isClosed: tag.isClosed, tag };
  }
  const kind = mark === "<!--" ? "comment" : mark === "<?" ? "instruction" : mark === "<!" ? "doctype" : "cdata";
  const closer =
    kind === "doctype" && syntax === "xml"
      ? endOfXmlDoctype(source, offset)
      : search(kind === "comment" ? comment : kind === "cdata" ? CDATA_END : instruction, source, opening.lastIndex);
  return { kind, offset, end: closer ? closer.index + closer[0].length : source.length, isClosed: closer !== null };
}

const rawTextMarks = new Map(
  [...rawTextElements].map((name) => [
    name,
    new RegExp(`</${name}(?![^\\s/>])${name === "script" ? "|<script[\\s/>]|<!(?=--)|-->" : ""}`, "gi"),
  ]),
);

/** Where the text of a raw-text element stops. After `<!--` in a script, each `<script>` takes an end tag for itself. */
export function endOfRawText(html: string, name: string, start: number): number {
  const marks = rawTextMarks.get(name) as RegExp;
  let depth = 0;
  for (let mark = search(marks, html, start); mark; mark = marks.exec(html)) {
    if (mark[0] === "-->") depth = 0;
    else if (mark[0] === "<!") depth ||= 1;
    else if (mark[0][1] !== "/") depth &&= 2;
    else if (depth === 2) depth = 1;
    else return mark.index;
  }
  return html.length;
}

/** Whether HTML is a whole document and not a fragment: a doctype, `<html>`, `<head>` or `<body>` comes first. */
export function startsDocument(html: string): boolean {
  for (let offset = 0; offset < html.length; ) {
    const token = readToken(html, offset);
    const text = html.slice(offset, token.end);
    if (token.kind !== "comment" && token.kind !== "instruction" && text.trim()) {
      return /^<(?:!doctype|html|head|body)[\s>]/i.test(text);
    }
    offset = token.end;
  }
  return false;
}

/** Whether minifying is off after this comment, if it is one that switches it. */
export function switchesOff(comment: string, off: boolean): boolean | undefined {
  const word = /^<!--\s*(minify:off|minify:on|htmlmin:ignore)\s*-->$/.exec(comment)?.[1];
  return word === "htmlmin:ignore" ? !off : word ? word === "minify:off" : undefined;
}
