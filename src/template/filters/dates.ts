import { formatDate } from "../date-format.ts";
import { parseDate } from "../dates.ts";
import { localeOf } from "../locales.ts";
import { type Filter, stringOf } from "./filter.ts";

/** What `month` gives can be formatted too, as long as the format asks for no day. */
function dateOf(text: string, format: string, zone?: string) {
  const isMonth =
    /^\d{4}-(?:0[1-9]|1[0-2])$/.test(text) && !/\bD|DD|ddd|^iso$/.test(format.replace(/\[[^[\]]*\]/g, ""));
  return parseDate(isMonth ? `${text}-01` : text, zone);
}

export const yearOf = (text: string, zone?: string): string => formatDate(dateOf(text, "YYYY", zone), "YYYY");
export const monthOf = (text: string, zone?: string): string => formatDate(dateOf(text, "YYYY-MM", zone), "YYYY-MM");

export const dateFilters: Record<string, Filter> = {
  date: {
    args: ["[format]", "[language]"],
    apply(input, [given = "YYYY-MM-DD", language], { timezone }) {
      const [text, format] = [stringOf(input, "date"), stringOf(given, "date")];
      const locale = language === undefined ? undefined : localeOf(stringOf(language, "date"));
      return formatDate(dateOf(text, format, timezone), format, locale);
    },
  },
  year: { args: [], apply: (input, _, { timezone }) => yearOf(stringOf(input, "year"), timezone) },
  month: { args: [], apply: (input, _, { timezone }) => monthOf(stringOf(input, "month"), timezone) },
};
