import { parseInline } from "marked";
import { lineEnd } from "../lines.ts";
import { matchesInCode, NO_PARAGRAPH } from "../markdown.ts";
import { alternate, block, code, type Written } from "../syntax.ts";
import { attributesOf, IAL, inline, SINGLE_FORMULA, sealed } from "./kramdown-spans.ts";

/** Stands around a fence that a tag gave, which is code even in HTML. */
export const FENCE_MARK = "\ufdd2";

// While the text is rewritten, each call is its number between two characters that no text has. `!` marks a call that
// takes its line with it.
const CALL = /\ufdd0!?(\d+|toc)\ufdd1/g;
const LONE_MARK = /^\s*\ufdd0!\d+\ufdd1\s*$/;
const TAKES_LINE = /^#!(?:SET|IF|ELSE|ELSE_IF|EACH|END|WRAP|TRANSLATE)\b/;

const ITEM = /^\s*(?:[-*+]|\d+\.)[ \t]/;
const FENCE = /^[\s>]*(?:(?:[-*+]|\d+\.) +)?(`{3,}(?=[^`]*$)|~{3,})/;
const SPAN_ELEMENT =
  /^(?:a|abbr|acronym|b|big|bdo|br|button|cite|code|del|dfn|em|i|img|input|ins|kbd|label|mark|option|q|rb|rbc|rp|rt|rtc|ruby|samp|select|small|span|strong|sub|sup|time|tt|u|var)$/i;
const HOLDS_SPANS = /^(?:p|h\d|caption|dt|legend|summary|address)$/i;
const OPENING = /^\s*<([a-z][\w-]*)(?=[\s/>])/i;
/** Only some elements let CommonMark's block start with more on the line. */
const OPENS_BLOCK =
  /^\s*<(?:!|div|p\b|pre|script|style|table|figure|blockquote|[uod]l|h\d|section|center|details|iframe|form)|^\s*<[^<>]+>\s*(?:\n|$)/i;
const BLOCK_IAL = new RegExp(`^\\s*${IAL}\\s*$`);
const FORMULA = /[ \t]*\$\$((?:(?!\$\$).)+)\$\$[ \t]*(?=\n[ \t]*\n|\s*$)/sy;
export const TOC = '<toc id="markdown-toc" toc_style="ul" numbering="off" />';
const RULE = /^[\s|:+=-]*[-=][\s|:+=-]*$/;

const isBlank = (line = "") => line.trim() === "";
const trimLines = (text: string) => text.replace(/^\s*\n/, "").trimEnd();
const indentOf = (line: string) => line.replaceAll("\t", "    ").search(/\S/);
const inlineHtml = (text: string) =>
  parseInline(text.trim(), { async: false }).replace(
    /(?<=(?:^|>)[^<]*?)(?:---?|\.\.\.)(?![^<]*<\/code>)/g,
    (mark) => ({ "--": "–", "---": "—" })[mark] ?? "…",
  );

/** The offset behind the element that opens at `start`. Nothing if it is never closed. */
function endOfElement(text: string, start: number, name: string): number | undefined {
  const tags = new RegExp(`<(/?)${name}(?=[\\s/>])(?:"[^"]*"|'[^']*'|[^>"'])*>`, "gi");
  tags.lastIndex = start;
  let depth = 0;
  for (const { 0: tag, 1: slash, index } of text.matchAll(tags)) {
    depth += slash ? -1 : tag.endsWith("/>") || /^(?:hr|link|meta|source|embed)$/i.test(name) ? 0 : 1;
    if (depth <= 0) return index + tag.length;
  }
  return undefined;
}

/** kramdown keeps an element as HTML to its end tag, and CommonMark only to a blank line. */
function element(html: string): string {
  const wanted = /<([\w-]+)([^<>]*?)\s+markdown=["']?(1|block|span)["']?([^<>]*)>/.exec(html);
  const end = wanted && endOfElement(html, wanted.index, wanted[1] as string);
  if (wanted && end) {
    const [tag, name = "", before, mode, after] = wanted;
    const inner = html.slice(wanted.index + tag.length, html.lastIndexOf("<", end - 1));
    const isSpan = mode === "span" || (mode === "1" && (HOLDS_SPANS.test(name) || SPAN_ELEMENT.test(name)));
    const indent = Math.max(0, indentOf(html.slice(html.lastIndexOf("\n", wanted.index) + 1)));
    const outdented = inner.replace(new RegExp(`^(?:\\t| {1,4}){0,${indent >> 2}} {0,${indent % 4}}`, "gm"), "");
    const converted = isSpan ? element(inlineHtml(inline(inner))) : `\n\n${trimLines(blocks(outdented))}\n\n`;
    const rest = element(`</${name}>${html.slice(end)}`);
    return element(`${html.slice(0, wanted.index)}<${name}${before}${after}>`) + converted + rest;
  }
  const parts = html.split(new RegExp(`(${FENCE_MARK}[\\s\\S]*?${FENCE_MARK}|<pre\\b[\\s\\S]*?</pre>)`, "i"));
  return parts
    .map((part, index) => {
      if (part.startsWith(FENCE_MARK)) return `\n\n${part.slice(1, -1)}\n\n${NO_PARAGRAPH}`;
      // CommonMark follows a `pre` that opens the block to its end.
      if (index % 2) return index === 1 && isBlank(parts[0]) ? part : part.replace(/\n(?=[ \t]*\n)/g, "&#10;");
      // A line of calls may come to nothing.
      return part
        .replace(/\n\s*\n/g, "\n")
        .replace(/(?<=[>\ufdd1]\n[ \t]*)(?=\ufdd0.*\ufdd0.*\ufdd1[ \t]*\n)/g, NO_PARAGRAPH);
    })
    .join("");
}

const cellsOf = (line: string) =>
  line
    .trim()
    .replace(/^\||(?<!\\)\|$/g, "")
    .match(/(?:`[^`]*`|\\.|[^|])*(?:\||$)/g)
    ?.slice(0, -1)
    .map((cell) => cell.replace(/\|$/, "")) ?? [];

/** kramdown needs no header, and lets rows differ in length. */
function table(lines: string[]): string[] {
  const ruleAt = lines.findIndex((line, index) => index > 0 && RULE.test(line));
  const rows = lines.filter((line) => !RULE.test(line)).map((line) => (LONE_MARK.test(line) ? line : cellsOf(line)));
  const width = Math.max(...rows.map((row) => (typeof row === "string" ? 0 : row.length)));
  const indent = /^\s*/.exec(lines[0] ?? "")?.[0];
  const rule = cellsOf(lines[ruleAt]?.replaceAll("+", "|") ?? "");
  const isValid =
    ruleAt === 1 && rows.length === lines.length - 1 && rule.length === width && rows[0]?.length === width;
  if (isValid && !/[+=]/.test(lines[1] ?? "") && !/`[^`]*\|[^`]*`/.test(lines.join("\n"))) return lines;
  const write = (cells: string[], filler = " ") =>
    `${indent}|${Array.from({ length: width }, (_, index) => (cells[index] ?? filler).replace(/(?<!\\)\|/g, "\\|")).join("|")}|`;
  const written = rows.map((row) => (typeof row === "string" ? row : write(row)));
  const alignments = rule.map((cell) => `${/^\s*:/.test(cell) ? ":" : ""}---${/:\s*$/.test(cell) ? ":" : ""}`);
  const aligned = write(alignments, "---");
  return [ruleAt > 0 && ruleAt < lines.length - 1 ? (written.shift() ?? "") : write([]), aligned, ...written];
}

/** A run of lines with no blank one. */
function paragraph(given: string[]): string {
  const at = given.findIndex((line) => BLOCK_IAL.test(line));
  if (at >= 0) {
    const list = BLOCK_IAL.exec(given[at] as string)?.[1] ?? "";
    const [above, below] = [given.slice(0, at), given.slice(at + 1)];
    const start = above.findLastIndex((line) => /^#+ /.test(line));
    const split = start < 0 ? 0 : start === above.length - 1 ? start : start + 1;
    const parts =
      at === 0
        ? [attributed(below, list)]
        : [paragraph(above.slice(0, split)), attributed(above.slice(split), list), paragraph(below)];
    return parts.filter(Boolean).join("\n\n");
  }
  const rows = given.filter((line) => !LONE_MARK.test(line));
  const isTable =
    rows.length > 0 &&
    rows.every((line) => line.includes("|")) &&
    (/^\s*\|/.test(rows[0] ?? "") || RULE.test(rows[1] ?? ""));
  if (isTable) return inline(table(given).join("\n"));
  if (given.some((line, index) => index > 0 && /^:[ \t]/.test(line))) {
    const entries = given.join("\n").split(/\n(?=\S)/);
    const html = entries.map((entry) =>
      /^:\s/.test(entry) ? `<dd>${inlineHtml(inline(entry.slice(1)))}</dd>` : `<dt>${inlineHtml(inline(entry))}</dt>`,
    );
    return `<dl>\n${html.join("\n")}\n</dl>`;
  }
  const lines = given.map((line, index) => {
    if (LONE_MARK.test(line)) return `${line}\n`;
    // To CommonMark, an item that is a heading ends at a line with no indent.
    if (/^[-*+] +#+ /.test(given[index - 1] ?? "") && /^[^\s#]/.test(line) && !ITEM.test(line)) return `  ${line}`;
    // A lone tag would make CommonMark take the lines below it as HTML too.
    const isLoneTag =
      /^\s*<[^<>]+>\s*$/.test(line) && given.slice(0, index).every((above) => /^\s*(?:<[^<>]+>\s*$|#)/.test(above));
    return isLoneTag && /^\s*[^<\s]/.test(given[index + 1] ?? "") ? `${line}\n` : line;
  });
  return inline(lines.join("\n"));
}

/** A block with the attributes of a `{: }` beside it. */
function attributed(lines: string[], list: string): string {
  const [first = ""] = lines;
  const attributes = attributesOf(list);
  if (/(?:^|\s)toc\b/.test(list)) return "\ufdd0!toc\ufdd1";
  if (/^#+ /.test(first)) {
    const short = list.match(/(?<=^|\s)[.#][\w-]+/g)?.filter((each) => each !== ".no_toc") ?? [];
    const heading = short.length > 0 ? `${first.replace(/[ #]+$/, "")} {${short.join(" ")}}` : first;
    return paragraph([heading, ...lines.slice(1)]);
  }
  const text = paragraph(lines);
  if (!attributes || !text || /^\s/.test(first) || (RULE.test(lines[1] ?? "") && !first.includes("|"))) return text;
  if (first.startsWith(">")) return `<blockquote${attributes}>\n\n${text.replace(/^> ?/gm, "")}\n\n</blockquote>`;
  const isPlain = !ITEM.test(first) && !/\[\^|\]\[|\](?!\()|\$|\\[([]|^\||^<dl/.test(text);
  return isPlain ? `<p${attributes}>${inlineHtml(text)}</p>` : `<div${attributes}>\n\n${text}\n\n</div>`;
}

function blocks(text: string): string {
  const out: string[] = [];
  let run: string[] = [];
  let isInList = false;
  const flush = () => {
    if (run.length > 0) out.push(paragraph(run));
    run = [];
  };
  for (let start = 0; start <= text.length; ) {
    let end = lineEnd(text, start);
    const line = text.slice(start, end);
    const indent = indentOf(line);
    const margin = isInList ? line.slice(0, line.search(/\S/)) : "";
    if (ITEM.test(line) || /^\[\^.+\]:/.test(line)) isInList ||= indent < 4;
    else if (indent === 0 && run.length === 0) isInList = false;
    const isCode =
      run.length === 0 &&
      indent >= (isInList ? 8 : 4) &&
      !(isInList && ITEM.test(line)) &&
      !line.trim().startsWith(FENCE_MARK);
    const fence = !isCode && FENCE.exec(line)?.[1];
    const name = indent < (isInList ? 8 : 4) ? OPENING.exec(line)?.[1] : undefined;
    const closed = name && !SPAN_ELEMENT.test(name) && endOfElement(text, start, name);
    const mark = line.indexOf(FENCE_MARK);
    FORMULA.lastIndex = start;
    const formula = run.length === 0 && !isCode && FORMULA.exec(text);
    let whole: string | undefined;
    if (isBlank(line) || line.trim() === "^") whole = isBlank(line) ? line : `\n${NO_PARAGRAPH}\n`;
    else if (closed || (!isCode && /^\s*<!--/.test(line) && text.includes("-->", start))) {
      const stop = closed || text.indexOf("-->", start) + 3;
      const html = closed ? element(text.slice(start, stop)) : text.slice(start, stop);
      const isAlone = isBlank(text.slice(stop, lineEnd(text, stop)));
      const gap = run.length > 0 && closed ? "\n" : "";
      end = isAlone ? lineEnd(text, stop) : stop - 1;
      const opener = OPENS_BLOCK.test(html) || !html.includes("\n") ? "" : NO_PARAGRAPH;
      const hasBlankBelow = isAlone && isBlank(text.slice(end + 1, lineEnd(text, end + 1)));
      whole = gap + html.replace(/^\s*/, `$&${opener}`) + (hasBlankBelow ? "" : "\n");
    } else if (formula) {
      end = FORMULA.lastIndex;
      const isPlain = indent === 0 && !/`|\n\s*(?:\n|[-+*>=#]+\s)/.test(formula[0]);
      whole = isPlain ? formula[0] : margin + sealed(`\\[${formula[1]?.trim()}\\]`);
    } else if (mark >= 0) {
      const stop = text.indexOf(FENCE_MARK, start + mark + 1);
      const lines = text.slice(start + mark + 1, stop).split("\n");
      if (!isBlank(line.slice(0, mark))) run.push(line.slice(0, mark));
      end = isBlank(text.slice(stop + 1, lineEnd(text, stop))) ? lineEnd(text, stop) : stop;
      whole = lines.map((each) => margin + each).join("\n");
    } else if (fence) {
      const closing = new RegExp(`\\n[ \\t>]*${fence}+[ \\t]*(?=\\n|$)`, "g");
      closing.lastIndex = end;
      // To kramdown, a fence that is never closed is text.
      if (closing.test(text)) end = closing.lastIndex;
      whole = closing.lastIndex > 0 ? text.slice(start, end) : line.replace(fence, "\\$&");
    } else if (isCode) whole = line;
    if (whole === undefined) run.push(line);
    else {
      flush();
      out.push(whole);
    }
    start = end + 1;
  }
  flush();
  return out.join("\n");
}

/** kramdown read escapes in `$…$`, which webby now keeps as typed. */
function withFormulasAsShown(text: string): string {
  const pattern = new RegExp(SINGLE_FORMULA, "g");
  const inCode = matchesInCode(text, pattern);
  return text.replace(pattern, (tex, at) => (inCode.has(at) ? tex : tex.replace(/\\([\\*_|[\]])/g, "$1")));
}

/** Rewrites what CommonMark would read otherwise than kramdown does. */
export function fromKramdown(written: Written, keepsMaths: boolean, leave: (task: string) => void): Written {
  const parts = alternate(written);
  const text = parts
    .map((part, index) => (index % 2 ? `\ufdd0${TAKES_LINE.test(part) ? "!" : ""}${index}\ufdd1` : part))
    .join("")
    .replace(
      /^\{::comment\}[\s\S]*?\{:\/(?:comment)?\}|^\{::options .*\}$|\{::nomarkdown\}|\{:\/(?:nomarkdown)?\}|^\{:\w+: .*\}$/gm,
      "",
    )
    .replace(/^(?![:\s])(.+)\n\n(?=:[ \t])/gm, "$1\n")
    .replace(/^\*\[.+?\]:.*\n?/gm, () => {
      leave("webby has no abbreviations, so write these with <abbr>");
      return "";
    });
  const withCalls = (text: string): Written =>
    text.split(CALL).map((part, index) => (index % 2 ? code(parts[Number(part)] ?? TOC) : part));
  return blocks(keepsMaths ? withFormulasAsShown(text) : text)
    .replaceAll(FENCE_MARK, "")
    .split("\ufdd5")
    .map((part, index) =>
      index % 2 ? block("ESCAPE", ["html"], withCalls(Buffer.from(part, "hex").toString())) : withCalls(part),
    );
}
