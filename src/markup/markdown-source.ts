// What must be known of Markdown before it is translated: where its code, comments and list items are.

import { lazy } from "../base/memo.ts";

/** Fenced code, an escaped mark, and a code span. They need the `m` flag. */
export const MARKDOWN_CODE = [
  /^[ \t>]*(?:[-*+] |\d+[.)] )?(?<fence>`{3,}(?!.*`)|~{3,})[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t]*$|(?![\s\S]))/,
  /\\[\\`<{!]/,
  /(?<!`)(?<ticks>`+)(?!`)(?:.|\n(?!\s*\n))*?(?<!`)\k<ticks>(?!`)/,
];

/** Only a comment that starts its line may hold blank lines. */
export const MARKDOWN_COMMENT = /(?<=^[ \t>]*)<!--[\s\S]*?(?:-->|(?![\s\S]))|<!--(?:(?!<!--).|\n(?!\s*\n))*?-->/;

export const anyOf = (patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join("|"), "gm");

const columnsOf = (lead: string): number =>
  [...lead].reduce((at, character) => (character === "\t" ? at + 4 - (at % 4) : at + 1), 0);

/** The column at which the text of a line starts. */
export const indentOf = (line: string): number => columnsOf(/^[ \t]*/.exec(line)?.[0] ?? "");

/** The column at which the list item or footnote has its text that holds a line indented so far below `lines`, or 0. */
export function itemIndent(lines: readonly string[], indent: number): number {
  for (let at = lines.length - 1, most = indent; at >= 0 && most > 0; at--) {
    const line = lines[at] as string;
    if (line.trim() === "") continue;
    const [marker] = /^[ \t]*(?:[-*+]|\d{1,9}[.)])[ \t]+/.exec(line) ?? [];
    if (marker && indentOf(line) < most) return columnsOf(marker);
    if (/^\[\^[^\]]+\]:/.test(line)) return 4;
    // A line that goes on with a paragraph need not be indented.
    if (marker || !lines[at - 1]?.trim()) most = Math.min(most, indentOf(line));
  }
  return 0;
}

/** Whether `offset` is in an indented code block: after a blank line, and four columns past its list item's text. */
export function isIndentedCode(text: string, offset: number): boolean {
  const lines = text.slice(Math.max(0, offset - 4000), offset + 1).split("\n");
  const indent = indentOf(lines.pop() as string);
  if (indent < 4) return false;
  const least = itemIndent(lines, indent) + 4;
  const above = lines.findLastIndex((line) => line.trim() !== "" && indentOf(line) < least);
  return indent >= least && (above < 0 || lines[above + 1]?.trim() === "");
}

const codeAndComments = lazy(() => anyOf([...MARKDOWN_CODE, MARKDOWN_COMMENT]));

/** Where the HTML comments stand that are not shown as code. */
export const commentsIn = (text: string): { start: number; end: number }[] =>
  [...text.matchAll(codeAndComments())]
    .filter(({ 0: match, index }) => match.startsWith("<!--") && !isIndentedCode(text, index))
    .map(({ 0: match, index }) => ({ start: index, end: index + match.length }));
