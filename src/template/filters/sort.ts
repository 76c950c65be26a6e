import { Cell } from "../../base/data/cells.ts";
import { lazy, remember } from "../../base/memo.ts";
import { byText } from "../../base/paths.ts";
import { localeOf } from "../locales.ts";
import { sizesOf } from "../sizes.ts";
import { Collection, listOf, type Value } from "../values.ts";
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
  const texts = keys.map((key) =>
    typeof key === "object" && !(key instanceof Cell) ? "" : String(key ?? "").toLowerCase(),
  );
  // Starting the collator takes milliseconds.
  if (locale === "en" && texts.every((text) => /^\p{ASCII}*$/u.test(text)))
    return (a, b) => byText(texts[a] ?? "", texts[b] ?? "");
  const { compare } = remember(collators, locale, () => new Intl.Collator(locale, { sensitivity: "base" }));
  const encoded = texts.map(forCollator);
  return (a, b) => compare(encoded[a] ?? "", encoded[b] ?? "");
}

/**
 * Numbers, dates and times by size, and text by its letters without case or accents. Among sizes, a word such as
 * `sold out` and then an empty cell go after them. Items with no key go last.
 */
export function sortedBy<T>(items: readonly T[], keys: Value[], locale?: string, zone?: string): T[] {
  const [sizes, letters] = [sizesOf(keys, 1 / 2, zone), lazy(() => byLetters(keys, locale))];
  const ranks = keys.map((key, at) =>
    (key ?? null) === null ? 3 : sizes?.[at] !== undefined ? 0 : sizes && key === "" ? 2 : 1,
  );
  const compare: Compare = (a, b) =>
    (ranks[a] as number) - (ranks[b] as number) ||
    (ranks[a] === 0 ? (sizes?.[a] as number) - (sizes?.[b] as number) : letters()(a, b));
  return [...keys.keys()].sort(compare).map((at) => items[at] as T);
}

export const sort: Filter = {
  args: ["[key]", "[language]"],
  async apply(input, [key, language], context, at) {
    const list = listOf(input, "sort");
    const column = await columnOf(list, optionalStringOf(key ?? undefined, "sort"), context, at);
    const locale = localeOf(optionalStringOf(language, "sort") ?? "en");
    const { items, values } = column;
    if (items.length === 0) return list;
    return view(
      list,
      derive(column, `sort ${locale}`, () => new Collection(sortedBy(items, values, locale, context.timezone))),
    );
  },
};
