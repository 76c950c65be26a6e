import { remember } from "../../base/memo.ts";
import { calculate, requireNumber, roundTo } from "../arithmetic.ts";
import { localeOf } from "../locales.ts";
import { itemsOf, listOf, type Value } from "../values.ts";
import { type Filter, stringOf, wholeNumberOf } from "./filter.ts";

const MOST_DECIMALS = 20;
const decimalsOf = (value: Value, user: string) => wholeNumberOf(value, user, 0, MOST_DECIMALS);

const formats = new Map<string, Intl.NumberFormat>();

const formatFor = (locale: string, decimals?: number) =>
  remember(
    formats,
    `${locale} ${decimals}`,
    () =>
      new Intl.NumberFormat(locale, {
        minimumFractionDigits: decimals ?? 0,
        maximumFractionDigits: decimals ?? MOST_DECIMALS,
        // Or -0.001 would print as -0.00.
        signDisplay: "negative",
      }),
  );

export const numberFilters: Record<string, Filter> = {
  round: {
    args: ["[decimals]"],
    apply: async (input, [decimals = 0], context) =>
      roundTo(await requireNumber(input, "round", context), decimalsOf(decimals, "round")),
  },
  floor: { args: [], apply: async (input, _, context) => Math.floor(await requireNumber(input, "floor", context)) },
  ceil: { args: [], apply: async (input, _, context) => Math.ceil(await requireNumber(input, "ceil", context)) },
  sum: {
    args: [],
    async apply(input, _, context) {
      let sum: Value = 0;
      for (const item of itemsOf(listOf(input, "sum"), context))
        if ((item ?? "") !== "") sum = await calculate("+", sum, await requireNumber(item, "sum", context), context);
      return sum;
    },
  },
  number: {
    args: ["[decimals]", "[language]"],
    async apply(input, [decimals = null, language = "en"], context) {
      const locale = localeOf(stringOf(language, "number"));
      const format = formatFor(locale, decimals === null ? undefined : decimalsOf(decimals, "number"));
      return format.format(await requireNumber(input, "number", context));
    },
  },
};
