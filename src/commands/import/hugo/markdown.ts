import { slug } from "github-slugger";
import { splice } from "../../../markup/splice.ts";
import type { Conversion } from "../conversion.ts";
import { toText, valueAt } from "../data.ts";
import { probeAt, probeMarkdown } from "../markdown.ts";
import { alternate, code, type Written } from "../syntax.ts";
import { isSmart } from "./config.ts";
import { numbering } from "./line-numbers.ts";
import type { Placed } from "./places.ts";

/** A tag that webby would take for a component, and another tool's tag that it would warn of. */
const MISTAKEN = /(?<!\\)(?:<\/?[A-Z][\w:-]*(?=[\s/>])|\{\{|\{%|!\[\[)/g;
const HEADING = /^ {0,3}#{1,6}[ \t]+([^\n{}<&[\\]*[^\s{}<&[\\#])[ \t]*$/gm;
const FENCED = /^([ \t]*)(`{3,}|~{3,})([^`\n]*)\n(?:.*\n)*?[ \t]*\2[`~]*[ \t]*$/gm;
/** Hugo's typographer also takes three dots of a longer run, and `<<` and `>>`. */
const TYPOGRAPHY = /\.{4,}|(?<![<\\])<<(?![<A-Za-z/])|(?<=[^\s>"'\w/\\-] ?|\w )>>(?!>)/g;
/** These stand for a call of the body, and around a call that is added here. */
const [CALL, OWN] = ["\ufffc", "\ufff9"];

const ID_STYLES: Partial<Record<string, (text: string) => string>> = {
  github: (text) => text.replace(/[^\p{L}\p{Nd}_ -]/gu, "").replaceAll(" ", "-"),
  "github-ascii": (text) =>
    text
      .normalize("NFD")
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  blackfriday: (text) => text.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "",
};

type Change = (match: RegExpExecArray, isHtml: boolean) => string;

/** Replaces the matches that the Markdown parser finds outside code. */
function outsideCode(text: string, matches: RegExpExecArray[], change: Change): string {
  const probes = matches.map(({ 0: whole, index }) =>
    probeAt(index + whole.length, (word) => (whole === "<<" ? ` ${word}` : word)),
  );
  const found = probeMarkdown(text, probes);
  const edits = matches.flatMap((match, index) => {
    const { setting, token } = found[index] ?? {};
    if (!setting || setting === "code" || /^\s*<(?:script|style)/i.test(token?.raw ?? "")) return [];
    const isHtml = setting === "block" || setting === "tag";
    return { start: match.index, end: match.index + match[0].length, text: change(match, isHtml) };
  });
  return splice(text, edits);
}

/** Rewrites what webby would read otherwise than Hugo did. */
export function adapted(body: Written, { path, language: { config } }: Placed, conversion: Conversion): Written {
  const isMarkdown = path.endsWith(".md");
  const idStyle = toText(valueAt(config, "markup.goldmark.parser.autoheadingidtype")) || "github";
  const parts = alternate(body);
  let text = parts
    .map((part, index) => (index % 2 ? CALL : part.replace(/[\ufffc\ufff9]/g, (mark) => `&#${mark.charCodeAt(0)};`)))
    .join("");
  if (isMarkdown) {
    text = outsideCode(text, [...text.matchAll(MISTAKEN)], ([whole], isHtml) => {
      if (!whole.startsWith("<")) return isHtml ? `&#${whole.charCodeAt(0)};${whole.slice(1)}` : `\\${whole}`;
      // To a browser, the case of a tag's name means nothing.
      return isHtml ? whole.toLowerCase() : `&lt;${whole.slice(1)}`;
    });
    const typeset = (text: string) => text.replaceAll("...", "…").replace("<<", "«").replace(">>", "»");
    if (isSmart(config))
      text = outsideCode(text, [...text.matchAll(TYPOGRAPHY)], ([whole], isHtml) => (isHtml ? whole : typeset(whole)));
    text = text.replace(FENCED, (whole, indent, _, options) => {
      const opening = numbering(config, conversion, options);
      return opening ? `${indent}${OWN}${opening}${OWN}\n${whole}\n${indent}${OWN}#!END${OWN}` : whole;
    });
    const idOf = (heading = "") => (ID_STYLES[idStyle] ?? slug)(heading.toLowerCase());
    const seen = new Set<string>();
    const renamed = [...text.matchAll(HEADING)].filter(
      ([, heading = ""]) => !heading.includes(CALL) && idOf(heading) !== slug(heading),
    );
    text = outsideCode(text, renamed, ([whole, heading]) => {
      const id = idOf(heading);
      return id && !seen.has(id) && seen.add(id) ? `${whole.trimEnd()} {#${id}}` : whole;
    });
  } else
    text = text.replace(/<(script|style)\b[\s\S]*?<\/\1>|<\/?[A-Z]\w*/g, (whole, raw) =>
      raw ? whole : whole.toLowerCase(),
    );
  const withOwn = (part: string) => part.split(OWN).map((each, index) => (index % 2 ? code(each) : each));
  return text.split(CALL).map((part, index) => [index ? code(parts[2 * index - 1] as string) : "", withOwn(part)]);
}
