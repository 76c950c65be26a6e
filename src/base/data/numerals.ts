import { Mistake } from "../diagnostic.ts";

export type DecimalMark = "." | ",";

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const CURRENCY = /^([-+]?)[A-Z]{0,2}\p{Sc}\s?|\s?\p{Sc}$/u;

// India groups all but the last three digits in twos.
const grouped = (separator: string) => String.raw`[1-9]\d{0,2}(?:${separator}\d\d\d?)*${separator}\d{3}`;
const patternFor = (mark: string, other: string) =>
  new RegExp(String.raw`^[-+]?(?:\d+|${grouped(other)}|${grouped("[\\s'’]")})(?:${mark}\d+)?(?:e[-+]?\d+)?$`, "i");
const patterns: Record<DecimalMark, RegExp> = { ".": patternFor("\\.", ","), ",": patternFor(",", "\\.") };

/** A number as people and spreadsheets write it, such as `1.249,50 €` or `($12)`, if it fits that decimal mark. */
export function readNumeral(text: string, mark: DecimalMark): number | undefined {
  if (mark === "." && PLAIN.test(text)) return Number(text);
  if (text.length > 40 || !/\d/.test(text)) return undefined;
  const bare = text.replace(/^\((.*[\p{Sc}.,].*)\)$|^−/u, "-$1").replace(CURRENCY, "$1");
  if (!patterns[mark].test(bare)) return undefined;
  return Number(bare.replace(mark === "." ? /[,\s'’]/g : /[.\s'’]/g, "").replace(",", "."));
}

export const isNumeral = (text: string): boolean => (readNumeral(text, ".") ?? readNumeral(text, ",")) !== undefined;

/** Whether its value depends on the decimal mark, as that of `1,200` does. */
export function isAmbiguous(text: string): boolean {
  if (!/[.,]\d{3}(?!\d)/.test(text)) return false;
  const [point, comma] = [readNumeral(text, "."), readNumeral(text, ",")];
  return point !== undefined && comma !== undefined && point !== comma;
}

/** The decimal mark that some of these texts show, and none contradicts. */
export function decimalMarkOf(texts: readonly string[]): DecimalMark | undefined {
  const shows = (mark: DecimalMark, other: DecimalMark) =>
    texts.some(
      (text) => /[.,]/.test(text) && readNumeral(text, mark) !== undefined && readNumeral(text, other) === undefined,
    );
  const [point, comma] = [shows(".", ","), shows(",", ".")];
  return point === comma ? undefined : point ? "." : ",";
}

export const ambiguity = (text: string): Mistake =>
  new Mistake(`the number "${text}" is ambiguous: its mark could group thousands or start decimals`, {
    hint: "write it with no thousands separator, or with more or fewer than three decimals",
  });

/** The number that text stands for. Where nothing tells the decimal mark, a point is one, and a doubtful comma is an error. */
export function numberIn(text: string, mark?: DecimalMark): number | undefined {
  if (!mark && text.includes(",") && isAmbiguous(text)) throw ambiguity(text);
  return readNumeral(text, mark ?? ".") ?? readNumeral(text, mark === "," ? "." : ",");
}
