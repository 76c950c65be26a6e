import { Cell } from "../base/data/cells.ts";
import { isNumeral } from "../base/data/numerals.ts";
import { Mistake } from "../base/diagnostic.ts";
import { isUrl, markup, type Piece, partOf, withoutUrls } from "./pieces.ts";
import type { Arithmetic } from "./tree.ts";
import { kindOf, Markup, numberOf, type ReadContext, textOf, type Value } from "./values.ts";

const DIGITS = 15;

export async function requireNumber(given: Value, user: string, context: ReadContext): Promise<number> {
  const value = kindOf(given) === "text" ? (await textOf(given, context)).trim() : given;
  const number = numberOf(given instanceof Cell ? given : value);
  if (number !== undefined && Number.isFinite(number)) return number;
  const found = typeof value === "string" ? `the text ${JSON.stringify(value.slice(0, 40))}` : kindOf(value);
  throw new Mistake(`${user} needs a number, but this is ${number === undefined ? found : "too large"}`, {
    hint: typeof value === "string" && value.endsWith("%") ? 'remove the sign with replace("%", "")' : undefined,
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
  return sides.some(holdsUrl) ? new Markup(part) : withoutUrls(pieces);
}

async function isNumeric(value: Value, context: ReadContext): Promise<boolean> {
  if (holdsUrl(value)) return false;
  if (value instanceof Markup) return isNumeral((await textOf(value, context)).trim());
  return typeof value === "number" || (kindOf(value) === "text" && isNumeral(String(value)));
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
