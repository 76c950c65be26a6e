import { decodeHTMLAttribute } from "entities/decode";
import type { Source } from "../../base/diagnostic.ts";
import { languageOf, typeOfPath } from "../../languages/formats.ts";
import { findReferences, type UrlSyntax, urlSyntaxOf } from "../../markup/references.ts";
import { scanTags } from "../../markup/tags.ts";

/** A whole URL in an author's file. */
export interface Mention {
  url: string;
  offset: number;
  /** A `link` is one for certain, a `likely` one may be shown as code, and a `value` is any string or setting. */
  role: "link" | "likely" | "value";
}

// In each of these, the one group that takes part is the URL.
const MARKDOWN = [
  /\]\(\s*(?:<([^<>\n]+)>|((?:[^\s()\\]|\\.|\([^\s()]*\)){1,2000}))/dg,
  /^[ \t>]*\[[^^\]\n][^\]\n]*\]:\s*(?:<([^<>\n]+)>|(\S+))/dgm,
  /(?<=^|[\s<])(https?:\/\/[^\s<>]*[^\s<>.,:;!?)])/dg,
];
const GEMTEXT = [/^=>[ \t]*(\S+)/dgm];
const TEXTILE = [/["!]:([^\s<>]*[^\s<>.,:;!?)\]])/dg, /![<>=]?([^\s!(]+)(?:\([^()\n]*\))?!/dg];
const VALUES = [/"([^"\n]+)"|'([^'\n]+)'/dg, /(?:^[ \t]*-|[\w"']:)[ \t]+([^\s"',{}[\]]+)(?=[,}]|[ \t]*$)/dgm];

const FENCE = /^[ \t>]*(`{3,}(?!.*`)|~{3,})[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))/gm;
const CODE_SPAN = /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\n)){1,1000}?(?<!`)\1(?!`)/g;

/** Spaces of the same length, so that offsets hold. */
const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** Sass also has comments that run from `//` to the end of the line. */
const withoutLineComments = (sass: string): string => sass.replace(/(?<!\S)\/\/.*/g, blank);

const certainIn = (text: string, syntax: UrlSyntax): Mention[] =>
  findReferences(text, syntax).flatMap(({ url, offset, kind }) =>
    kind === "base" ? [] : { url, offset, role: "link" },
  );

/** Undoes entities, and the backslashes of Markdown and CSS. */
const unescaped = (url: string): string => decodeHTMLAttribute(url.replace(/\\([^\w/])/g, "$1"));

function* matchesOf(patterns: RegExp[], text: string, role: Mention["role"]): Generator<Mention> {
  for (const pattern of patterns) {
    for (const match of text.matchAll(pattern)) {
      const group = match.findLastIndex((each) => each !== undefined);
      const offset = match.indices?.[group]?.[0] as number;
      yield { url: unescaped(match[group] as string), offset, role };
    }
  }
}

/** `syntax` is how links are written between the tags. */
function* inMarkup(text: string, syntax: RegExp[], role: Mention["role"]): Generator<Mention> {
  let prose = "";
  for (const tag of scanTags(text)) {
    prose += text.slice(prose.length, tag.start);
    prose +=
      (tag.name === "!" ? blank : String)(text.slice(tag.start, tag.end)) + blank(text.slice(tag.end, tag.rawEnd));
  }
  prose += text.slice(prose.length);
  yield* certainIn(text, "html");
  for (const mention of matchesOf(syntax, prose, role)) {
    // A translator leads such a link to its source's page, so it is at fault only if nothing else is.
    const namesSource = /\.(?:md|markdown|gmi|gemtext|textile)(?:[?#]|$)/i.test(mention.url);
    yield namesSource ? { ...mention, role: "likely" } : mention;
  }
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
  const syntax = languageOf(type) === "js" ? "js" : urlSyntaxOf(path);
  if (syntax === "js" || syntax === "manifest") return certainIn(text, syntax);
  if (languageOf(type) !== "css") return [...inMarkup(text, MARKDOWN, "likely")];
  const css = withoutLineComments(text);
  return [...certainIn(css, "css"), ...matchesOf(VALUES, css, "value")];
}
