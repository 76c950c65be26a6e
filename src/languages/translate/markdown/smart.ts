import { type Edit, splice } from "../../../markup/splice.ts";
import type { Quotes } from "./quotes.ts";

/** A stretch of a block's text. One that cannot be written to is only context. */
export interface Run {
  text: string;
  /** The same text, with a letter in place of each mark that must stay as it is. */
  masked?: string;
  write?(text: string): void;
}

/** Code, a formula or an address counts as a word. */
export const WORD: Run = { text: "x" };
const SPACE: Run = { text: " " };

/** Text without one of these has nothing to change. */
export const MARK = /["']|--|\.\.\./;
const marks = /\b(?:https?:\/\/|www\.)[^\s"]*[^\s"'.]|-{2,}|\.{3,}|["']/g;
const replacements: Partial<Record<string, string>> = { "--": "–", "---": "—", "...": "…" };
const shortenedWord = /^(?:\d\d(?:s|(?![\w']))|(?:tis|twas|til|em)\b(?!')|n')/i;
const literalElement = /^<(\/?)(?:code|kbd|samp|tt|pre|script|style|textarea|math)[\s>]/i;

/** No space comes before an opening quote in Chinese and Japanese, or after an elision such as `l'`. */
const unspaced = /(?:[\u3000-\u30ff\u3400-\u9fff\uff01-\uff5e]|\p{L}['’])$/u;
const startOfWords = /^(?:\.\.\.|\.\w|[^\s.,;:!?)\]}，。、；：！？）])/;

/** Collects the runs of one block, since a quote's direction may depend on text beyond an emphasis or a link. */
export class Punctuation {
  readonly #runs: Run[] = [];
  #isLiteral = false;

  add(run: Run): void {
    if (run.text) this.#runs.push(this.#isLiteral && run.write ? WORD : run);
  }

  addLineBreak(): void {
    this.add(SPACE);
  }

  /** A tag that the author wrote. */
  addTag(html: string): void {
    const tag = literalElement.exec(html);
    if (tag) this.#isLiteral = !tag[1];
    if (/^<br\b/i.test(html)) this.addLineBreak();
  }

  /** Curls the quotes, and joins dashes and ellipses. */
  write(quotes: Quotes): void {
    const whole = ` ${this.#runs.map(({ text }) => text).join("")} `;
    const curl = curler(whole, quotes);
    let start = 1;
    for (const { text, masked = text, write } of this.#runs) {
      const edits: Edit[] = [];
      for (let found = write && marks.exec(masked); found; found = marks.exec(masked)) {
        const { 0: mark, index } = found;
        const changed = mark === '"' || mark === "'" ? curl(start + index) : replacements[mark];
        if (changed) edits.push({ start: index, end: index + mark.length, text: changed });
      }
      if (edits.length > 0) write?.(splice(text, edits));
      start += text.length;
    }
  }
}

/** Gives the mark for each straight quote of the text, when asked for them in order. */
function curler(text: string, [open, close, innerOpen, innerClose]: Quotes): (at: number) => string {
  const isOpen = { double: false, single: false };
  let lastOpened = -1;
  return (at) => {
    const kind = text[at] === '"' ? "double" : "single";
    const [previous, next] = [text.charAt(at - 1), text.slice(at + 1, at + 6)];
    const isAtStart =
      lastOpened === at - 1 ||
      /[\s([{/=–—-]/.test(previous) ||
      (open === "“" ? "“‘" : "„‚").includes(previous) ||
      (!isOpen[kind] && previous !== text[at] && unspaced.test(text.slice(Math.max(0, at - 2), at)));
    // Punctuation may be quoted too, as in `the dots "."`.
    const opensMarks =
      !isOpen[kind] && /[\s([{]/.test(previous) && (kind === "double" ? /^\S/ : /^[^\s\p{L}\p{N}']+'/u).test(next);
    if (isAtStart && (opensMarks || startOfWords.test(next)) && !(kind === "single" && shortenedWord.test(next))) {
      [isOpen[kind], lastOpened] = [true, at];
      return kind === "double" ? open : innerOpen;
    }
    const isInWord = /\p{L}/u.test(previous) && /^[\p{Ll}\p{Lu}]/u.test(next);
    if (kind === "single" && (!isOpen.single || isAtStart || isInWord)) return "’";
    const isInches = !isOpen[kind] && /\d/.test(previous);
    isOpen[kind] = false;
    return isInches ? "”" : kind === "double" ? close : innerClose;
  };
}
