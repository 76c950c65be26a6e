import type { Data } from "../../../../base/data/data.ts";
import type { Span } from "../../../../base/diagnostic.ts";
import type { Conversion } from "../../conversion.ts";

const STRING_OR_NUMBER = /"(?:\\.|[^"\\])*"|-?\d[\d.eE+-]*/g;

/** A double is sure to hold 15 digits, and whole numbers up to 2⁵³. */
function isTooLong(number: string): boolean {
  const digits = number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
  return Math.abs(+number) > Number.MAX_SAFE_INTEGER || (digits.length > 15 && String(+number) !== number);
}

/** Valid JSON, in which a number that would lose digits becomes text. */
export function readJson(json: string, conversion: Conversion, at?: Span): Data {
  const exact = json.replace(STRING_OR_NUMBER, (token) => {
    if (token.startsWith('"') || !isTooLong(token)) return token;
    const hint = "it prints the same, but in quotes inside a printed array or object";
    conversion.warn(`${token} is kept as text, as a number cannot hold it`, at, hint);
    return `"${token}"`;
  });
  return JSON.parse(exact);
}
