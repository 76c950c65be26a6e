import type Katex from "katex";
import { TextError } from "../source/text-error.ts";

let katex: typeof Katex;

export interface FormulaOptions {
  display: boolean;
  /** What `\gdef` has defined so far. Pass the same object, at first empty, for every formula of a page. */
  macros: Record<string, string | object>;
}

/** Must be awaited before the first call of `renderFormula`. */
export async function loadFormulas(): Promise<void> {
  katex ??= (await import("katex")).default;
}

/** TeX as MathML. */
export function renderFormula(tex: string, { display, macros }: FormulaOptions): string {
  try {
    // Left to itself, `strict` prints warnings about harmless things such as accented letters.
    return katex.renderToString(tex, { output: "mathml", displayMode: display, macros, strict: "ignore" });
  } catch (error) {
    if (!(error instanceof katex.ParseError || error instanceof RangeError)) throw error;
    const reason = error instanceof katex.ParseError ? error.rawMessage : "it is nested too deeply";
    throw new TextError(`bad formula: ${reason}`, -1, "write \\$ for a dollar sign that is only text", tex);
  }
}
