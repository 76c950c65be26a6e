import { formatDate, parseDate } from "../dates.ts";
import { localeOf } from "../locales.ts";
import { type Filter, stringOf } from "./filter.ts";

/** What `month` gives can be formatted too, as long as the format asks for no day. */
function dateOf(text: string, format: string) {
  const isMonth =
    /^\d{4}-(?:0[1-9]|1[0-2])$/.test(text) && !/\bD|DD|ddd|^iso$/.test(format.replace(/\[[^[\]]*\]/g, ""));
  return parseDate(isMonth ? `${text}-01` : text);
}

export const yearOf = (text: string): string => formatDate(dateOf(text, "YYYY"), "YYYY");
export const monthOf = (text: string): string => formatDate(dateOf(text, "YYYY-MM"), "YYYY-MM");

export const dateFilters: Record<string, Filter> = {
  date: {
    args: ["[format]", "[language]"],
    apply(input, [given = "YYYY-MM-DD", language]) {
      const [text, format] = [stringOf(input, "date"), stringOf(given, "date")];
      const locale = language === undefined ? undefined : localeOf(stringOf(language, "date"));
      return formatDate(dateOf(text, format), format, locale);
    },
  },
  year: { args: [], apply: (input) => yearOf(stringOf(input, "year")) },
  month: { args: [], apply: (input) => monthOf(stringOf(input, "month")) },
};
