import type { Language } from "../source/file-types.ts";

/** Where the next text would land, given all the text before it. */
export interface Landing {
  /** `code` is a whole file that is not markup; `raw` is the inside of a script, a style, a title or a textarea. */
  mode: "text" | "comment" | "cdata" | "tag" | "value" | "raw" | "code";
  tag: string;
  attribute: string;
  /** Of the attribute's value: a quote, nothing before a bare value, or a space within one. */
  quote: string;
  /** The open tag's `type`. */
  type: string;
  /** How many `pre` elements are open. */
  pre: number;
  /** The author has turned minifying off here. */
  isExempt: boolean;
  code?: "css" | "js" | "json";
  /** What opened the string, comment or `url(` that the code is in. */
  within: string;
  /** The braces that are open in a template string: `$` for each that starts an expression. */
  braces: string;
}

type Step = (at: Landing, text: string, from: number) => number;

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** A slash starts a regular expression where a value may start. */
const REGEXP = /\/(?<=(?:^|[(,=:[!&|?{};>]|\breturn)\s{0,40}\/)(?:\\.|\[(?:\\.|[^\]\\\n]){0,200}\]|[^/\\\n[]){1,500}\//;
const SCRIPT_OPENERS = new RegExp(`["'\`{}]|/[*/]|${REGEXP.source}|\\\\.`, "gs");
const STYLE_OPENERS = /["']|\/\*|url\((?!\s*["'])|\\./gis;
const closers: Record<string, RegExp> = {
  '"': /\\.|["\n]/gs,
  "'": /\\.|['\n]/gs,
  "`": /\\.|`|\$\{/gs,
  "/*": /\*\//g,
  "//": /\n/g,
  "url(": /\\.|\)/gs,
};

function readCode(at: Landing, code: string): void {
  if (!at.code) return;
  for (let from = 0; ; ) {
    const found = search(closers[at.within] ?? (at.code === "css" ? STYLE_OPENERS : SCRIPT_OPENERS), code, from);
    if (!found) return;
    from = found.index + found[0].length;
    const [mark] = found;
    if (mark === "${") Object.assign(at, { within: "", braces: `${at.braces}$` });
    else if (mark === "{") at.braces &&= `${at.braces}{`;
    else if (mark === "}")
      Object.assign(at, { within: at.braces.endsWith("$") ? "`" : "", braces: at.braces.slice(0, -1) });
    else if (at.within ? mark[0] !== "\\" : mark.toLowerCase() in closers)
      at.within = at.within ? "" : mark.toLowerCase();
  }
}

function until(end: string): Step {
  return (at, text, from) => {
    const index = text.indexOf(end, from);
    if (index < 0) return text.length;
    at.mode = "text";
    return index + end.length;
  };
}

function codeOfElement({ tag, type }: Landing): Landing["code"] {
  if (tag === "style") return "css";
  if (tag !== "script") return undefined;
  if (/json|importmap|speculationrules/i.test(type)) return "json";
  return /html|template/i.test(type) ? undefined : "js";
}

const MARKUP = /<(?:!--|!\[CDATA\[|(\/?)([a-z][^\s/>]*|$))/gi;
const SWITCH = /<!--\s*(minify:off|minify:on|htmlmin:ignore)\s*-->/y;
const IN_TAG = /\/?>|=\s*(["']?)|[^\s/>=]+/g;
const BARE_END = /[\s>]/g;
const rawEnds = new Map(["script", "style", "textarea", "title"].map((tag) => [tag, new RegExp(`</${tag}`, "gi")]));

const steps: Record<Landing["mode"], Step> = {
  text(at, text, from) {
    const found = search(MARKUP, text, from);
    if (!found) return text.length;
    const [whole, slash, name] = found;
    if (name === undefined) {
      at.mode = whole === "<!--" ? "comment" : "cdata";
      const word = search(SWITCH, text, found.index)?.[1];
      if (word) at.isExempt = word === "htmlmin:ignore" ? !at.isExempt : word === "minify:off";
    } else {
      Object.assign(at, { mode: "tag", tag: slash + name.toLowerCase(), attribute: "", type: "" });
      if (at.tag === "pre") at.pre++;
      else if (at.tag === "/pre" && at.pre > 0) at.pre--;
    }
    return found.index + whole.length;
  },
  comment: until("-->"),
  cdata: until("]]>"),
  tag(at, text, from) {
    const found = search(IN_TAG, text, from);
    if (!found) return text.length;
    const [whole, quote] = found;
    if (quote !== undefined) {
      const code = at.attribute === "style" ? "css" : at.attribute.startsWith("on") ? "js" : undefined;
      Object.assign(at, { mode: "value", quote, code });
    } else if (!whole.endsWith(">")) at.attribute = whole.toLowerCase();
    else if (whole === ">" && rawEnds.has(at.tag)) Object.assign(at, { mode: "raw", code: codeOfElement(at) });
    else at.mode = "text";
    return found.index + whole.length;
  },
  value(at, text, from) {
    const isBare = at.quote.trim() === "";
    const end = isBare ? (search(BARE_END, text, from)?.index ?? -1) : text.indexOf(at.quote, from);
    const value = text.slice(from, end < 0 ? undefined : end);
    if (at.attribute === "type") at.type += value;
    if (end < 0) {
      at.quote ||= " ";
      readCode(at, value);
      return text.length;
    }
    Object.assign(at, { mode: "tag", code: undefined, within: "", braces: "" });
    return isBare ? end : end + 1;
  },
  raw(at, text, from) {
    const end = search(rawEnds.get(at.tag) as RegExp, text, from)?.index;
    if (end === undefined) return steps.code(at, text, from);
    Object.assign(at, { mode: "text", code: undefined, within: "", braces: "" });
    return end;
  },
  code(at, text, from) {
    readCode(at, text.slice(from));
    return text.length;
  },
};

const blank: Landing = {
  mode: "text",
  tag: "",
  attribute: "",
  quote: "",
  type: "",
  pre: 0,
  isExempt: false,
  code: undefined,
  within: "",
  braces: "",
};

export const beginnings: Record<Language, Landing> = {
  html: blank,
  xml: blank,
  css: { ...blank, mode: "code", code: "css" },
  js: { ...blank, mode: "code", code: "js" },
  json: { ...blank, mode: "code", code: "json" },
  text: { ...blank, mode: "code" },
};

export function advance(landing: Landing, text: string): Landing {
  const at = { ...landing };
  for (let from = 0; from < text.length; ) from = steps[at.mode](at, text, from);
  return at;
}
