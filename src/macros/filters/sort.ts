import { lazy } from "../../source/memo.ts";
import { byText } from "../../source/paths.ts";
import { formattingOf, warnOfFormatting } from "../arithmetic.ts";
import { timeOf } from "../dates.ts";
import { Collection, listOf, numberOf, type Value } from "../values.ts";
import { columnOf, derive, view } from "./columns.ts";
import { type Filter, optionalStringOf } from "./filter.ts";

/** English uses Unicode's default order, which suits the most languages. With none given it would be the machine's. */
const collator = lazy(() => new Intl.Collator("en", { sensitivity: "base" }));

/**
 * The collator has its own order for punctuation. Writing all but letters as their code points keeps the order of
 * ASCII, so that one accented title does not move the others. U+FFFF sorts after every letter.
 */
const forCollator = (text: string): string =>
  text.replace(/[^\p{L}\p{M}]/gu, (mark) => {
    const code = String(mark.codePointAt(0));
    return mark < "a" ? code.padStart(2, "0") : `\uffff${code.padStart(7, "0")}`;
  });

type Compare = (a: number, b: number) => number;

function byLetters(keys: Value[]): Compare {
  const texts = keys.map((key) => (typeof key === "object" ? "" : String(key ?? "").toLowerCase()));
  // Starting the collator takes milliseconds.
  if (texts.every((text) => /^\p{ASCII}*$/u.test(text))) return (a, b) => byText(texts[a] ?? "", texts[b] ?? "");
  const [encoded, { compare }] = [texts.map(forCollator), collator()];
  return (a, b) => compare(encoded[a] ?? "", encoded[b] ?? "");
}

/** Nothing unless all are numbers, or all are dates. A blank, such as an empty cell of a CSV file, goes last. */
function bySize(keys: Value[]): Compare | undefined {
  for (const sizeOf of [numberOf, (key: Value) => (typeof key === "string" ? timeOf(key) : undefined)]) {
    const sizes = keys.map((key) => ((key ?? "") === "" ? Number.MAX_VALUE : sizeOf(key)));
    if (!sizes.includes(undefined)) return (a, b) => (sizes[a] as number) - (sizes[b] as number);
  }
  return undefined;
}

/** Numbers and dates by size, text by its letters without case or accents, and items with no key last. */
export function sortedBy<T>(items: readonly T[], keys: Value[]): T[] {
  const isMissing = (index: number) => Number((keys[index] ?? null) === null);
  const compare = bySize(keys) ?? byLetters(keys);
  return [...keys.keys()].sort((a, b) => isMissing(a) - isMissing(b) || compare(a, b)).map((at) => items[at] as T);
}

/** One that keeps a column of prices from sorting by size. A few cells may hold words, such as `sold out`. */
function formattedNumber(keys: Value[]): Value {
  const filled = keys.filter((key) => (key ?? "") !== "");
  const numbers = filled.filter((key) => numberOf(key) !== undefined || formattingOf(key));
  return numbers.length > filled.length / 2 ? numbers.find(formattingOf) : undefined;
}

export const sort: Filter = {
  args: ["[key]"],
  async apply(input, [key], context, at) {
    const list = listOf(input, "sort");
    const column = await columnOf(list, optionalStringOf(key, "sort"), context, at);
    const { items, values } = column;
    const formatted = derive(column, "formatted", () => formattedNumber(values));
    if (formatted) warnOfFormatting("these sort as text", formatted, context, at);
    if (items.length === 0) return list;
    return view(
      list,
      derive(column, "sort", () => new Collection(sortedBy(items, values))),
    );
  },
};
