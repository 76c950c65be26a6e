import type { MarkedOptions, Token } from "marked";
import { type Footnotes, LABEL } from "./footnotes.ts";
import { extend } from "./marked-extend.ts";

/** The blocks of each note, by its label. */
export type Notes = Map<string, Token[]>;

const definition = new RegExp(String.raw`^ {0,3}${LABEL}:[ \t]*`);
const nextDefinition = new RegExp(String.raw`\n(?:[ \t]*\n| {0,3}${LABEL}:)`);
const reference = new RegExp(`^${LABEL}`);

const INDENT = /^(?: {4}| {0,3}\t)/;
const FENCE = /^ {0,3}(?:`{3,}[^`]*$|~{3,})/;
/** A line that starts a block of its own, and so cannot go on with a paragraph. */
const BLOCK =
  /^ {0,3}(?:>|(?:#{1,6}|[-*+]|\d{1,9}[.)])(?:\s|$)|(?:[-*_][ \t]*){3,}$|\[[^\]]+\]:|<(?:[!?]|\/?(?:blockquote|details|div|figure|h[1-6r]|[ou]l|p|pre|script|section|style|table)(?:[\s/>]|$)))/i;

/** A note goes on over indented lines, and over any line that continues its paragraph. */
function readNote(rest: string): { text: string; length: number } {
  const lines: string[] = [];
  let [length, isInFence, isInParagraph] = [0, false, false];
  for (const { 0: line, index } of rest.matchAll(/(?<![^\n])[^\n]*/g)) {
    const isBlank = !line.trim();
    const isLazy = isInParagraph && !BLOCK.test(line) && !FENCE.test(line);
    if (index > 0 && !isBlank && !INDENT.test(line) && !isLazy) break;
    const content = line.replace(INDENT, "");
    const isFence = FENCE.test(content);
    lines.push(content);
    if (isFence) isInFence = !isInFence;
    isInParagraph = !isBlank && !isFence && !isInFence;
    if (!isBlank) length = index + line.length;
  }
  return { text: `${lines.join("\n").replace(/(?:\n[ \t]*)+$/, "")}\n`, length };
}

export function footnoteSyntax(footnotes: Footnotes, notes: Notes, options: MarkedOptions): void {
  extend(
    options,
    {
      name: "footnote",
      level: "block",
      // The search stops at the paragraph's end, which keeps a long text linear.
      start(text) {
        const next = nextDefinition.exec(text);
        return next?.[1] ? next.index + 1 : undefined;
      },
      tokenizer(source) {
        const [opening, label] = definition.exec(source) ?? [];
        if (!opening || !label) return undefined;
        const { text, length } = readNote(source.slice(opening.length));
        const { state } = this.lexer;
        const { top } = state;
        // Even in a tight list, a note is made of paragraphs.
        state.top = true;
        const tokens = this.lexer.blockTokens(text, []);
        state.top = top;
        if (!notes.has(label)) notes.set(label, tokens);
        return { type: "footnote", raw: source.slice(0, opening.length + length), tokens };
      },
      renderer: () => "",
    },
    {
      name: "footnoteMark",
      level: "inline",
      tokenizer(source) {
        const [raw, written] = (source[0] === "[" && reference.exec(source)) || [];
        if (!raw || !written) return undefined;
        const label = notes.has(written) ? written : footnotes.spelling(written);
        return notes.has(label) ? { type: "footnoteMark", raw, label } : undefined;
      },
      renderer: ({ label }) => footnotes.mark(label),
    },
  );
}
