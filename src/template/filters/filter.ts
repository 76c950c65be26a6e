import { Cell } from "../../base/data/cells.ts";
import { Mistake, type Span } from "../../base/diagnostic.ts";
import type { Maybe } from "../../base/promises.ts";
import type { MacroContext } from "../context.ts";
import { kindOf, Markup, numberOf, textOf, type Value } from "../values.ts";

export interface Filter<Context = MacroContext> {
  /** How it is written, for messages. An argument in brackets may be left out. */
  args: string[];
  /** The plugin that it comes from. */
  plugin?: string;
  /** `at` is the filter's place, for a warning. An error is given the place of the call by whoever catches it. */
  apply(input: Value, args: Value[], context: Context, at?: Span): Maybe<Value>;
}

// Each of these checks an input or an argument. `user` is the filter or function that an error should name.

export function wholeNumberOf(value: Value, user: string, least = -Infinity, most = Infinity): number {
  const number = numberOf(value);
  if (number !== undefined && Number.isInteger(number) && number >= least && number <= most) return number;
  const range = Number.isFinite(least) ? ` from ${least} ${Number.isFinite(most) ? `to ${most}` : "up"}` : "";
  throw new Mistake(`${user} needs a whole number${range}`);
}

export function stringOf(value: Value, user: string): string {
  if (typeof value === "string" || typeof value === "number" || value instanceof Cell) return String(value);
  throw new Mistake(`${user} needs text, but this is ${kindOf(value)}`);
}

export const optionalStringOf = (value: Value, user: string): string | undefined =>
  value === undefined ? undefined : stringOf(value, user);

/** Also takes markup, and null, which is what an empty key in front matter gives. */
export async function textInput(value: Value, user: string, context: MacroContext): Promise<string> {
  const text = value instanceof Markup || value === null ? await textOf(value, context) : stringOf(value, user);
  context.spend(0, text.length * 4);
  return text;
}
