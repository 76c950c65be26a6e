import { tokenize } from "./css-tokens.ts";
import { decodeHTMLAttribute } from "./entities.ts";
import { endOfRawText, rawTextElements, readToken, type SourceTag, switchesOff } from "./html-tokens.ts";
import { type ScriptState, scanScript, scriptStart } from "./js-tokens.ts";

/** What a browser gets. Every format is one of these or is translated to one. */
export type Language = "html" | "css" | "js" | "xml" | "json" | "text";

/** A script or stylesheet so far. Few hold a value, so one is tokenized only when a value must be escaped for it. */
class Code {
  constructor(
    readonly language: "css" | "js" | "json",
    private state: ScriptState = scriptStart,
    private unread = "",
  ) {}

  followedBy(text: string): Code {
    return new Code(this.language, this.state, this.unread + text);
  }

  /** What opened the string, comment, regular expression or `url(` that is still open. */
  get within(): string {
    if (this.unread) {
      this.state = { ...this.state };
      if (this.language === "css") this.state.within = openInCss(this.state.within + this.unread);
      else for (const _ of scanScript(this.unread, this.state));
      this.unread = "";
    }
    return this.state.within;
  }
}

function openInCss(css: string): string {
  // Only a token that is still open swallows the added character.
  const { type, text = "" } = tokenize(`${css}x`).at(-1) ?? {};
  return type === "string" ? text.charAt(0) : type === "comment" ? "/*" : type === "url" ? "url(" : "";
}

/** Where the next text would stand, given all the text before it. */
export interface EscapeContext {
  /** `code` is a whole file that is not markup; `raw` is the inside of a script, a style, a title or a textarea. */
  mode: "text" | "comment" | "cdata" | "tag" | "value" | "raw" | "code";
  /** The name of the last tag, with a slash in front for an end tag. */
  tag: string;
  attribute: string;
  /** What ends the attribute's value: a quote, nothing before a bare value, or a space within one. */
  quote: string;
  /** How many `pre` elements are open. */
  pre: number;
  /** The author has turned minifying off here. */
  isExempt: boolean;
  code?: Code;
  /** The token that is still open, shortened. It is tokenized again with the text that follows. */
  unclosed: string;
}

export function startOf(language: Language, isJsx = false): EscapeContext {
  const isMarkup = language === "html" || language === "xml";
  const code = isMarkup || language === "text" ? undefined : new Code(language, { ...scriptStart, isJsx });
  const mode = isMarkup ? "text" : "code";
  return { mode, tag: "", attribute: "", quote: "", pre: 0, isExempt: false, code, unclosed: "" };
}

/** Whether any text that follows would be read alike. */
export const isSameContext = (a: EscapeContext, b: EscapeContext): boolean =>
  a === b ||
  (a.mode === b.mode &&
    a.unclosed === b.unclosed &&
    a.code === b.code &&
    a.pre === b.pre &&
    a.isExempt === b.isExempt &&
    a.tag === b.tag &&
    (a.mode !== "value" || a.quote === b.quote));

const typeOf = ({ attributes }: SourceTag) => attributes.find(({ name }) => name.toLowerCase() === "type");

function codeOfElement(name: string, type = ""): Code | undefined {
  if (name === "style") return new Code("css");
  if (name !== "script" || /html|template/i.test(type)) return undefined;
  return new Code(/json|importmap|speculationrules/i.test(type) ? "json" : "js");
}

/** The text stops inside this tag. */
function enterTag(at: EscapeContext, tag: SourceTag, html: string): void {
  const [last, type] = [tag.attributes.at(-1), typeOf(tag)];
  const start = `<${at.tag}${type && type !== last ? ` ${html.slice(type.start, type.end)}` : ""}`;
  const isInValue = last?.value !== undefined && last.valueStart + last.value.length === html.length;
  const rest = last ? html.slice(last.start, isInValue && last !== type ? last.valueStart + 1 : undefined) : "";
  at.unclosed = last ? `${start} ${rest}` : start + (/[\s/]$/.exec(html.slice(-1))?.[0] ?? "");
  at.mode = isInValue ? "value" : "tag";
  if (!isInValue) return;
  at.attribute = last.name.toLowerCase();
  at.quote = last.quote || (last.value ? " " : "");
  const isScript =
    at.attribute.startsWith("on") || (at.attribute === "href" && /^\s*javascript:/i.test(last.value ?? ""));
  const language = at.attribute === "style" ? "css" : isScript ? "js" : undefined;
  at.code = language && new Code(language).followedBy(decodeHTMLAttribute(last.value ?? ""));
}

const PLAIN_TAG = String.raw`<(/?(?!pre|${[...rawTextElements].join("|")})[a-z][a-z\d]*)(?: [-a-z]+(?:="[^"]*"|='[^']*'|=[-\w./:#]+)?){0,20}>`;
/** Text, comments of words and closed tags, which change nothing but the name of the last tag. */
const PLAIN_RUN = new RegExp(`(?:[^<]*(?:<!-- [\\w ]*-->[^<]*)?${PLAIN_TAG}){1,200}`, "y");

/** Gives the offset after the token, or after a run of them. */
function readMarkup(at: EscapeContext, html: string, offset: number): number {
  PLAIN_RUN.lastIndex = offset;
  const last = PLAIN_RUN.exec(html)?.[1];
  if (last) {
    at.tag = last;
    return PLAIN_RUN.lastIndex;
  }
  const token = readToken(html, offset);
  const { kind, end, isClosed } = token;
  if (kind === "start" || kind === "end") {
    at.tag = (kind === "end" ? "/" : "") + token.tag.name.toLowerCase();
    if (!isClosed) enterTag(at, token.tag, html);
    else if (at.tag === "pre") at.pre++;
    else if (at.tag === "/pre" && at.pre > 0) at.pre--;
    // A feed's title is often a CDATA section.
    else if (rawTextElements.has(at.tag) && !token.tag.selfClosing) {
      const code = codeOfElement(at.tag, typeOf(token.tag)?.value);
      if (at.tag !== "title" || !html.startsWith("<![CDATA[", end)) Object.assign(at, { mode: "raw", code });
    }
  } else if (kind === "comment" || kind === "cdata") {
    const text = html.slice(offset, end);
    if (isClosed) at.isExempt = switchesOff(text, at.isExempt) ?? at.isExempt;
    else Object.assign(at, { mode: kind, unclosed: text.length < 20 ? text : `${text.slice(0, 9)}x${text.slice(-3)}` });
  } else if (kind === "text" && end === html.length) {
    // A value may be the name of a tag.
    const [unclosed] = /<\/?$/.exec(html.slice(Math.max(offset, end - 2))) ?? [];
    if (unclosed) Object.assign(at, { mode: "tag", unclosed });
  }
  return end;
}

/** The context after more text. */
export function advance(before: EscapeContext, text: string): EscapeContext {
  const { mode, quote, code, attribute } = before;
  if (mode === "code") return code ? { ...before, code: code.followedBy(text) } : before;
  if (mode === "value" && attribute !== "type" && quote.trim() && !text.includes(quote)) {
    return code ? { ...before, code: code.followedBy(decodeHTMLAttribute(text)) } : before;
  }
  const html = before.unclosed + text;
  const at: EscapeContext = mode === "raw" ? { ...before } : { ...before, mode: "text", code: undefined, unclosed: "" };
  for (let offset = 0; offset < html.length; ) {
    if (at.mode !== "raw") offset = readMarkup(at, html, offset);
    else {
      const end = endOfRawText(html, at.tag, offset);
      if (end === html.length) at.code = at.code?.followedBy(html.slice(offset));
      else Object.assign(at, { mode: "text", code: undefined });
      offset = end;
    }
  }
  return at;
}
