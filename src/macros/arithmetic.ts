import { Mistake, type Span } from "../source/diagnostic.ts";
import type { Context } from "./context.ts";
import { isUrl, markup, type Piece, partOf } from "./pieces.ts";
import type { Arithmetic } from "./tree.ts";
import { kindOf, Markup, numberOf, type ReadContext, textOf, type Value } from "./values.ts";

const DIGITS = 15;

const FORMATTED = /^[-+]?(?:\p{Sc}\s?)?[-+]?\d+(?:[.,]\d+|[\s'’]\d{3})*(?:\s?[\p{Sc}%])?$/u;

/**
 * What keeps text such as `4,50` or `$12` from being a number, as in "has a comma". A comma may be a decimal point or
 * may group thousands, so these are only text.
 */
export function formattingOf(value: Value): string | undefined {
  if (typeof value !== "string" || !FORMATTED.test(value)) return undefined;
  if (value.includes(",")) return "a comma";
  const sign = /[\p{Sc}%]/u.exec(value)?.[0];
  return sign ? `the sign ${sign}` : /[\s'’]/.test(value) ? "a thousands separator" : undefined;
}

export const FORMAT_HINT = "write numbers with a decimal point and no commas, spaces or units, such as 1234.5";

/** `effect` says what becomes of the formatted number, as in "this joins text". */
export const warnOfFormatting = (effect: string, value: Value, context: Context, at?: Span): void =>
  context.warn(`${effect}, since "${value}" has ${formattingOf(value)}`, at, FORMAT_HINT);

/** The first formatted number among values that were all meant as numbers. */
export const formattedAmong = (values: Value[]): Value =>
  values.every((value) => numberOf(value) !== undefined || formattingOf(value)) ? values.find(formattingOf) : undefined;

export async function requireNumber(given: Value, user: string, context: ReadContext): Promise<number> {
  const value = kindOf(given) === "text" ? (await textOf(given, context)).trim() : given;
  const number = numberOf(value);
  if (number !== undefined && Number.isFinite(number)) return number;
  const found = typeof value === "string" ? `the text ${JSON.stringify(value.slice(0, 40))}` : kindOf(value);
  throw new Mistake(`${user} needs a number, but this is ${number === undefined ? found : "too large"}`, {
    hint: formattingOf(value) ? FORMAT_HINT : undefined,
  });
}

/** Halves go away from zero. The point is moved as text, since multiplying would turn 1.005 into 100.49999. */
export function roundTo(number: number, decimals: number): number {
  const shift = (value: number, places: number) => {
    const [digits, exponent] = value.toExponential().split("e");
    return Number(`${digits}e${Number(exponent) + places}`);
  };
  const shifted = shift(Math.abs(number), decimals);
  return Number.isFinite(shifted) ? Math.sign(number) * shift(Math.round(shifted), -decimals) : number;
}

/** A difference is only as exact as the larger operand: in binary, 100.1 - 100 is 0.0999999999999943. */
const asExactAs = (result: number, a: number, b: number): number =>
  Number.isInteger(result) || !Number.isFinite(result)
    ? result
    : roundTo(result, DIGITS - 1 - Math.floor(Math.log10(Math.max(Math.abs(a), Math.abs(b)))));

const operations: Record<Arithmetic, (a: number, b: number) => number> = {
  "+": (a, b) => asExactAs(a + b, a, b),
  "-": (a, b) => asExactAs(a - b, a, b),
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  // In binary, 0.3 % 0.1 is just short of 0.1, and so rounds to a whole divisor.
  "%": (a, b) => asExactAs(a % b, a, a) % b,
};

const holdsUrl = (value: Value): value is Markup =>
  value instanceof Markup && value.part.language === "text" && value.part.pieces.some(isUrl);

async function join(sides: Value[], context: ReadContext): Promise<Value> {
  const pieces: Piece[] = [];
  for (const side of sides) {
    if (kindOf(side) !== "text" && typeof side !== "number")
      throw new Mistake(`+ needs numbers or text, but this is ${kindOf(side)}`);
    pieces.push(...(holdsUrl(side) ? side.part.pieces : [markup(await textOf(side, context))]));
  }
  const part = partOf("text", pieces);
  context.spend(0, part.size * 4);
  // A URL is relative to the page that prints it, so it cannot become text yet.
  return sides.some(holdsUrl) ? new Markup(part) : pieces.map((piece) => ("text" in piece ? piece.text : "")).join("");
}

async function isNumeric(value: Value, context: ReadContext): Promise<boolean> {
  if (holdsUrl(value)) return false;
  return numberOf(value instanceof Markup ? (await textOf(value, context)).trim() : value) !== undefined;
}

export async function calculate(operator: Arithmetic, left: Value, right: Value, context: ReadContext): Promise<Value> {
  if (operator === "+" && !((await isNumeric(left, context)) && (await isNumeric(right, context))))
    return join([left, right], context);
  const a = await requireNumber(left, operator, context);
  const b = await requireNumber(right, operator, context);
  if (b === 0 && (operator === "/" || operator === "%")) throw new Mistake("this divides by zero");
  const result = operations[operator](a, b);
  if (!Number.isFinite(result)) throw new Mistake(`the result of ${operator} is too large`);
  return Number.isSafeInteger(result) ? result : Number(result.toPrecision(DIGITS));
}
