import { lazy } from "../memo.ts";
import { type DecimalMark, decimalMarkOf, isAmbiguous, readNumeral } from "./numerals.ts";

/** A spreadsheet's cell whose meaning only the rest of its file tells, such as `FALSE` or `1.200`. It prints as typed. */
export class Cell {
  constructor(
    readonly text: string,
    /** Missing for a number whose decimal mark nothing tells. */
    readonly value: boolean | number | undefined,
  ) {}

  toString(): string {
    return this.text;
  }
}

/** Spreadsheets write these in their user's language. */
const TRUE = /^(?:true|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|sant|sann|sand|tosi|prawda|pravda|истина)$/i;
const FALSE = /^(?:false|no|falsch|faux|falso|onwaar|falskt|usann|falsk|epätosi|fałsz|nepravda|ложь)$/i;

/** In a column of other words, `No` or `False` is only a word. */
function isColumnOfTruths(texts: readonly string[]): boolean {
  const filled = texts.filter(Boolean);
  return filled.filter((text) => TRUE.test(text) || FALSE.test(text)).length * 2 >= filled.length;
}

/** Programs separate columns by semicolons where a comma is the decimal mark, but people also do where it is not. */
function markBy(delimiter: string, text: string): DecimalMark | undefined {
  if (text.includes(",")) return delimiter === ";" ? "," : delimiter === "," ? "." : undefined;
  return delimiter === ";" ? undefined : ".";
}

/** The values of a file's columns. Most stay plain text. */
export function valuesOf(columns: readonly string[][], delimiter: string): (string | Cell)[][] {
  const markOfFile = lazy(() => decimalMarkOf(columns.flat()));
  return columns.map((texts) => {
    const [holdsTruths, markOfColumn] = [lazy(() => isColumnOfTruths(texts)), lazy(() => decimalMarkOf(texts))];
    return texts.map((text) => {
      if ((TRUE.test(text) || FALSE.test(text)) && (text === "FALSE" || holdsTruths()))
        return new Cell(text, TRUE.test(text));
      if (!isAmbiguous(text)) return text;
      const mark = markOfColumn() ?? markOfFile() ?? markBy(delimiter, text);
      return new Cell(text, mark && readNumeral(text, mark));
    });
  });
}
