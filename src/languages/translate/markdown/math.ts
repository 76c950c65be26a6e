import { TextError } from "../../../base/text-error.ts";
import { type FormulaOptions, renderFormula } from "../mathml.ts";
import { escapeCode } from "./escape.ts";
import type { MarkdownHooks } from "./types.ts";

// Inside `\text{…}` and its kin, a pair of dollar signs goes back to maths.
const words = String.raw`[^{}$\x60\n]*`;
const text = String.raw`\\(?:text[a-z]*|[hmf]box|tag\*?)\{${words}(?:\$[^$\x60\n]+\$${words})+\}`;
// Otherwise a formula holds no bare dollar sign, backtick or blank line, so a stray `$` cannot swallow much.
const body = String.raw`(?:[^$\\\x60\n]|${text}|\\[^]|\n(?![ \t]*\n)){1,20000}`;
const displayed = String.raw`\$\$(?<displayed>${body})\$\$`;
// Pandoc's rule, which leaves prices alone: no space just inside either sign, and no digit after the last.
const inline = String.raw`\$(?!\s)(?<inline>${body})(?<!\s)\$(?!\d)`;

const blockFormula = new RegExp(String.raw`^ {0,3}${displayed}[ \t]*(?:\n|$)`);
const inlineFormula = new RegExp(`^(?:${displayed}|${inline})`);

export interface Formula {
  /** As it is written, signs and all. */
  raw: string;
  tex: string;
  display: boolean;
}

function formulaOf(match: RegExpExecArray | null): Formula | undefined {
  const { displayed, inline } = match?.groups ?? {};
  const tex = (displayed ?? inline)?.trim();
  return match && tex ? { raw: match[0], tex, display: displayed !== undefined } : undefined;
}

/** Whether it is the words between a sign before one price and a sign after another, as in `$4, or about 3$`. */
const isBetweenPrices = (tex: string): boolean =>
  /^\d/.test(tex) &&
  /(?:\d[kKM]?|\b(?:US|CA|AU|NZ|HK))$/.test(tex) &&
  /\s\p{L}{2,}[\s,.:]|\p{Lo}/u.test(tex) &&
  !/[=+<>{]/.test(tex);

/** Finds and renders the formulas of one text. */
export class Formulas {
  readonly #macros: FormulaOptions["macros"] = {};

  constructor(
    private readonly text: string,
    private readonly hooks: MarkdownHooks,
    private readonly isKept: boolean,
  ) {}

  /** The formula that `rest` starts with, if it has its lines to itself. */
  block(rest: string): Formula | undefined {
    return formulaOf(blockFormula.exec(rest));
  }

  /** The formula that `rest` starts with. `before` ends with the word that comes before it. */
  inline(rest: string, before: string): Formula | undefined {
    const formula = formulaOf(inlineFormula.exec(rest));
    if (!formula || formula.display) return formula;
    // The digit that marks a price may come from a macro, as in `$low-$high`.
    const shown = (word: RegExpExecArray | null) => (word ? this.hooks.code(word[0]) : "");
    const endsInDigit = (text: string) => /\d$/.test(shown(/\w+$/.exec(text.slice(-40))));
    if (/^\d/.test(shown(/^\w+/.exec(rest.slice(formula.raw.length))))) return undefined;
    const isPrices =
      !/[\\^_]/.test(formula.tex) &&
      ((endsInDigit(before) && endsInDigit(formula.tex)) || isBetweenPrices(this.hooks.code(formula.tex)));
    return isPrices ? undefined : formula;
  }

  render({ raw, tex, display }: Formula): string {
    if (this.isKept) return escapeCode(this.hooks.code(raw.trim()));
    try {
      return renderFormula(this.hooks.code(tex), { display, macros: this.#macros });
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      // In a list or a quote, only a single line is sure to stand in the text as it does in the formula.
      const lines = tex.split("\n").map((line) => line.trim());
      const longest = lines.reduce((one, other) => (other.length > one.length ? other : one));
      throw new TextError(error.message, -1, error.hint, this.text.includes(tex) ? tex : longest);
    }
  }

  renderBlock(formula: Formula): string {
    return `<p>${this.render(formula)}</p>\n`;
  }

  /** Nothing if the fence does not parse, as it may well hold some other notation. */
  renderFence(code: string): string | undefined {
    try {
      return code.trim() ? this.renderBlock({ raw: `$$${code.trim()}$$`, tex: code.trim(), display: true }) : undefined;
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      const hint = "mend it, or give the fence another language, such as text";
      this.hooks.warn(`this math fence stays code: ${error.message}`, error.snippet ?? "", hint);
      return undefined;
    }
  }
}

/** Nothing if the text can hold no formula, as looking for them slows either engine. */
export const formulasOf = (text: string, hooks: MarkdownHooks, isKept: boolean): Formulas | undefined =>
  /\$|(?:```|~~~)[ \t]*math/.test(text) ? new Formulas(text, hooks, isKept) : undefined;
