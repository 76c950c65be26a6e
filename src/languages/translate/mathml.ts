import { TextError } from "../../base/text-error.ts";
import { toCore } from "./mathml/core.ts";
import { element, serialize } from "./mathml/element.ts";
import { buildMathml, isParseError, type Macros } from "./mathml/katex.ts";
import { FULL_WIDTH, fillsLine } from "./mathml/tables.ts";

export interface FormulaOptions {
  display: boolean;
  /** What `\gdef` has defined so far. Pass the same object, at first empty, for every formula of a page. */
  macros: Macros;
}

/** TeX as MathML Core, with inline styles for what Core cannot draw. */
export function renderFormula(tex: string, { display, macros }: FormulaOptions): string {
  try {
    const formula = toCore(buildMathml(tex, display, macros), display);
    const annotation = { ...element("annotation", [], { encoding: "application/x-tex" }), text: tex };
    const attributes = { xmlns: "http://www.w3.org/1998/Math/MathML", display: display ? "block" : undefined };
    const semantics = element("semantics", [formula, annotation], { style: fillsLine([formula]) ? FULL_WIDTH : "" });
    const math = element("math", [semantics], attributes);
    return `<span class="katex">${serialize(math)}</span>`;
  } catch (error) {
    if (!(isParseError(error) || error instanceof RangeError)) throw error;
    const reason = isParseError(error) ? error.rawMessage : "it is nested too deeply";
    const hint = reason.startsWith("Undefined control sequence")
      ? "KaTeX has no such command: correct or remove it, or define it with \\gdef"
      : "write \\$ for a dollar sign that is only text";
    throw new TextError(`bad formula: ${reason}`, -1, hint, tex);
  }
}
