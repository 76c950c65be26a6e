import { pathOfAddress } from "../../../base/addresses.ts";
import { remember } from "../../../base/memo.ts";
import { formatDate } from "../../../template/date-format.ts";
import { parseDate } from "../../../template/dates.ts";

const STYLES: Partial<Record<string, string>> = {
  date: "/:categories/:year/:month/:day/:title:output_ext",
  pretty: "/:categories/:year/:month/:day/:title/",
  ordinal: "/:categories/:year/:y_day/:title:output_ext",
  weekdate: "/:categories/:year/W:week/:short_day/:title:output_ext",
  none: "/:categories/:title:output_ext",
};

/** Jekyll's placeholders for the parts of a date, each with webby's token. */
const DATE_PARTS: Partial<Record<string, string>> = {
  ...{ year: "YYYY", short_year: "YY", month: "MM", i_month: "M", short_month: "MMM", long_month: "MMMM" },
  ...{ day: "DD", i_day: "D", y_day: "DDDD", short_day: "ddd", long_day: "dddd", w_day: "E", week: "WW" },
  ...{ w_year: "GGGG", hour: "HH", minute: "mm", second: "ss" },
};

const PLACEHOLDER = /:([a-z]+(?:_[a-z]+)*)/g;

export const patternOf = (permalink: string): string => STYLES[permalink] ?? permalink;

/** What the site's `permalink` makes the address of a page end in. */
export const suffixOf = (permalink: string): string => /(?:\/|:output_ext)$/.exec(patternOf(permalink))?.[0] ?? "";

export const slugOf = (text: string): string => joined(text, /[^\p{M}\p{L}\p{Nd}]+/gu).toLowerCase();

/** What `:title` makes of a name. */
export const prettySlugOf = (text: string): string => joined(text, /[^\p{M}\p{L}\p{Nd}._~!$&'()+,;=@]+/gu);

const joined = (text: string, gap: RegExp) => text.replace(gap, "-").replace(/^-|-$/g, "");

/** The file that a pattern leads to. `parts` has its placeholders, but for those of the date. */
export function outputOf(pattern: string, parts: Partial<Record<string, string>>, date?: string): string {
  const url = pathOfAddress(pattern).replace(PLACEHOLDER, (whole, name) => {
    const token = DATE_PARTS[name];
    return token && date ? formatDate(parseDate(date), token) : (parts[name] ?? whole);
  });
  const path = `/${url}`.replaceAll("..", "/").replaceAll("./", "").replace(/\/+/g, "/");
  const ending = parts.output_ext ?? "";
  return (path.endsWith("/") ? `${path}index${ending}` : path.endsWith(ending) ? path : path + ending).slice(1);
}

/** The same pattern as webby's `permalink`. */
export function permalinkOf(pattern: string, collection: string): string {
  const stem = "#!VAR(slug ?? (page.path | stem))";
  const calls: Partial<Record<string, string>> = { title: stem, slug: stem, name: stem, path: stem, collection };
  const ended = /(?:\/|\.html)$/.test(pattern) ? pattern : `${pattern.replace(/:output_ext$/, "")}.html`;
  const categories = "#!EACH(category in categories ?? [])#!VAR(category | lower)/#!END()";
  return ended
    .replace(/^\//, "")
    .replace(PLACEHOLDER, (whole, name) =>
      DATE_PARTS[name] ? `#!VAR(date | date("${DATE_PARTS[name]}"))` : (calls[name] ?? whole),
    )
    .replace(/"\)\)([/-])#!VAR\(date \| date\("/g, "$1")
    .replace(/:(?:slugified_)?categories\/?/, categories);
}

const clocks = new Map<string, Intl.DateTimeFormat>();
const clockOf = (timeZone: string) =>
  remember(
    clocks,
    timeZone,
    () => new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" }),
  );

/** A date as the clocks of the site's zone show it. Nothing if it is not a date. */
export function localDate(text: string, timeZone: string): string | undefined {
  try {
    const { clock, offset, time } = parseDate(text);
    // Ruby's YAML takes a time with seconds and no zone as UTC. Any other is read later, as local.
    const isLocal = !clock || (offset === undefined && !/^\d{4}-\d\d?-\d\d?[T ]+\d\d?:\d\d:\d\d/i.test(text));
    const shown = clockOf(isLocal ? "UTC" : timeZone);
    return shown.format(time).replace(" 00:00:00", "");
  } catch {
    return undefined;
  }
}
