import { decodeHTMLAttribute } from "entities/decode";
import { findAttribute, scanTags } from "../markup/tags.ts";
import { isUrlAttribute } from "../markup/urls.ts";
import type { Source } from "../source/diagnostic.ts";
import { languageOf, typeOfPath } from "../source/file-types.ts";

/** A whole URL in an author's file. */
export interface Mention {
  url: string;
  offset: number;
  /** A `link` is one for certain, a `likely` one may be shown as code, and a `value` is any string or setting. */
  role: "link" | "likely" | "value";
}

// In each of these, the one group that takes part is the URL.
const CSS = [/(?:\burl\(|@import)\s*(?:"([^"\n]+)"|'([^'\n]+)')/dgi, /\burl\(\s*((?:[^\s"'()\\]|\\.){1,2000})\s*\)/dgi];
const MARKDOWN = [
  /\]\(\s*(?:<([^<>\n]+)>|((?:[^\s()\\]|\\.|\([^\s()]*\)){1,2000}))/dg,
  /^[ \t>]*\[[^^\]\n][^\]\n]*\]:\s*(?:<([^<>\n]+)>|(\S+))/dgm,
  /(?<=^|[\s<])(https?:\/\/[^\s<>]*[^\s<>.,:;!?)])/dg,
];
const GEMTEXT = [/^=>[ \t]*(\S+)/dgm];
const TEXTILE = [/["!]:([^\s<>]*[^\s<>.,:;!?)\]])/dg, /![<>=]?([^\s!(]+)(?:\([^()\n]*\))?!/dg];
const VALUES = [/"([^"\n]+)"|'([^'\n]+)'/dg, /(?:^[ \t]*-|[\w"']:)[ \t]+([^\s"',{}[\]]+)(?=[,}]|[ \t]*$)/dgm];
const WHOLE = [/(\S(?:.*\S)?)/dgs];
const CANDIDATES = [/([^\s,](?:\S*[^\s,])?)[^,]*/dg];
const REFRESH = [/^\s*[\d.]+[\s;,]+(?:url\s*=\s*)?["']?([^\s"';,](?:[^"']*[^\s"'])?)/dgi];

const FENCE = /^[ \t>]*(`{3,}(?!.*`)|~{3,})[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))/gm;
const CODE_SPAN = /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\n)){1,1000}?(?<!`)\1(?!`)/g;
const STRING_OR_COMMENT = /"[^"\n]*"|'[^'\n]*'|url\([^()\n]*\)|(\/\*[\s\S]*?(?:\*\/|$)|(?<!\S)\/\/.*)/gi;

/** Of the same length, so that offsets hold. */
const blank = (text: string): string => text.replace(/[^\n]/g, " ");

const withoutCssComments = (css: string): string =>
  css.replace(STRING_OR_COMMENT, (text, comment) => (comment ? blank(text) : text));

/** Undoes entities, and the backslashes of Markdown and CSS. */
const unescaped = (url: string): string => decodeHTMLAttribute(url.replace(/\\([^\w/])/g, "$1"));

function* matchesOf(patterns: RegExp[], text: string, role: Mention["role"], start = 0): Generator<Mention> {
  for (const pattern of patterns) {
    for (const match of text.matchAll(pattern)) {
      const group = match.findLastIndex((each) => each !== undefined);
      const offset = start + (match.indices?.[group]?.[0] as number);
      yield { url: unescaped(match[group] as string), offset, role };
    }
  }
}

/** `syntax` is how links are written between the tags. */
function* inMarkup(text: string, syntax: RegExp[], role: Mention["role"]): Generator<Mention> {
  let prose = "";
  for (const tag of scanTags(text)) {
    const raw = text.slice(tag.end, tag.rawEnd);
    prose += text.slice(prose.length, tag.start);
    prose += (tag.name === "!" ? blank : String)(text.slice(tag.start, tag.end)) + blank(raw);
    if (tag.name === "style") yield* matchesOf(CSS, withoutCssComments(raw), "link", tag.end);
    if (text.startsWith("<?xml-stylesheet", tag.start)) {
      yield* matchesOf(VALUES, text.slice(tag.start, tag.end), "likely", tag.start);
    }
    for (const { name, raw, start, quote } of tag.name === "base" ? [] : tag.attributes) {
      const find = (patterns: RegExp[], as: Mention["role"]) => matchesOf(patterns, raw, as, start + quote.length);
      if (name === "style") yield* find(CSS, "link");
      else if (name === "content" && findAttribute(tag, "http-equiv")) yield* find(REFRESH, "link");
      else if (isUrlAttribute(tag.name, name)) yield* find(name.endsWith("srcset") ? CANDIDATES : WHOLE, "link");
    }
  }
  prose += text.slice(prose.length);
  yield* matchesOf(syntax, prose, role);
  yield* matchesOf(VALUES, prose, "value");
}

/** Indented lines may be code or the inside of a list, and only a parser could tell. */
function* inMarkdown(text: string): Generator<Mention> {
  const indented = new Uint8Array(text.length);
  for (const { 0: line, index } of text.matchAll(/^(?: {4}|\t).*/gm)) indented.fill(1, index, index + line.length);
  for (const mention of inMarkup(text.replace(FENCE, blank).replace(CODE_SPAN, blank), MARKDOWN, "link")) {
    yield indented[mention.offset] && mention.role === "link" ? { ...mention, role: "likely" } : mention;
  }
}

/** All that could be a URL in a source. It is read before macros and translators, so this goes by its looks. */
export function mentionsIn({ path, text }: Source): Mention[] {
  const type = typeOfPath(path) ?? "text";
  if (type === "markdown") return [...inMarkdown(text)];
  if (type === "gemtext") return [...matchesOf(GEMTEXT, text.replace(FENCE, blank), "link")];
  if (type === "textile") return [...inMarkup(text, TEXTILE, "likely")];
  if (type === "js") return [];
  if (languageOf(type) !== "css") return [...inMarkup(text, MARKDOWN, "likely")];
  const css = withoutCssComments(text);
  return [...matchesOf(CSS, css, "link"), ...matchesOf(VALUES, css, "value")];
}
