import { remember } from "../../source/memo.ts";
import { byText } from "../../source/paths.ts";
import { formattingOf, warnOfFormatting } from "../arithmetic.ts";
import { timeOf } from "../dates.ts";
import { localeOf } from "../locales.ts";
import { Collection, listOf, numberOf, type Value } from "../values.ts";
import { columnOf, derive, view } from "./columns.ts";
import { type Filter, optionalStringOf } from "./filter.ts";

const collators = new Map<string, Intl.Collator>();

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

/** English uses Unicode's default order, which suits the most languages. */
function byLetters(keys: Value[], locale = "en"): Compare {
  const texts = keys.map((key) => (typeof key === "object" ? "" : String(key ?? "").toLowerCase()));
  // Starting the collator takes milliseconds.
  if (locale === "en" && texts.every((text) => /^\p{ASCII}*$/u.test(text)))
    return (a, b) => byText(texts[a] ?? "", texts[b] ?? "");
  const { compare } = remember(collators, locale, () => new Intl.Collator(locale, { sensitivity: "base" }));
  const encoded = texts.map(forCollator);
  return (a, b) => compare(encoded[a] ?? "", encoded[b] ?? "");
}

/** Nothing unless all are numbers, or all are dates. A blank, such as an empty cell of a CSV file, goes last. */
function bySize(keys: Value[], zone?: string): Compare | undefined {
  for (const sizeOf of [numberOf, (key: Value) => (typeof key === "string" ? timeOf(key, zone) : undefined)]) {
    const sizes = keys.map((key) => ((key ?? "") === "" ? Number.MAX_VALUE : sizeOf(key)));
    if (!sizes.includes(undefined)) return (a, b) => (sizes[a] as number) - (sizes[b] as number);
  }
  return undefined;
}

/** Numbers and dates by size, text by its letters without case or accents, and items with no key last. */
export function sortedBy<T>(items: readonly T[], keys: Value[], locale?: string, zone?: string): T[] {
  const isMissing = (index: number) => Number((keys[index] ?? null) === null);
  const compare = bySize(keys, zone) ?? byLetters(keys, locale);
  return [...keys.keys()].sort((a, b) => isMissing(a) - isMissing(b) || compare(a, b)).map((at) => items[at] as T);
}

/** One that keeps a column of prices from sorting by size. A few cells may hold words, such as `sold out`. */
function formattedNumber(keys: Value[]): Value {
  const filled = keys.filter((key) => (key ?? "") !== "");
  const numbers = filled.filter((key) => numberOf(key) !== undefined || formattingOf(key));
  return numbers.length > filled.length / 2 ? numbers.find(formattingOf) : undefined;
}

export const sort: Filter = {
  args: ["[key]", "[language]"],
  async apply(input, [key, language], context, at) {
    const list = listOf(input, "sort");
    const column = await columnOf(list, optionalStringOf(key ?? undefined, "sort"), context, at);
    const locale = localeOf(optionalStringOf(language, "sort") ?? "en");
    const { items, values } = column;
    const formatted = derive(column, "formatted", () => formattedNumber(values));
    if (formatted) warnOfFormatting("these sort as text", formatted, context, at);
    if (items.length === 0) return list;
    return view(
      list,
      derive(column, `sort ${locale}`, () => new Collection(sortedBy(items, values, locale, context.timezone))),
    );
  },
};
