import { Cell } from "../base/data/cells.ts";
import { decimalMarkOf, isNumeral, numberIn } from "../base/data/numerals.ts";
import { months } from "./date-names.ts";
import { parseDate, timeOf } from "./dates.ts";
import { numberOf, type Value } from "./values.ts";

/** A kind of text that is ordered by what it stands for, and not by its letters. */
interface Scale {
  fits(text: string): boolean;
  /** It may refuse a text that fits, if that is ambiguous. */
  measure(texts: string[], values: readonly Value[], zone?: string): (number | undefined)[];
}

const withoutPercent = (text: string) => text.replace(/\s?%$/, "");

const numbers: Scale = {
  fits: (text) => isNumeral(withoutPercent(text)),
  measure(texts, values) {
    const bare = texts.map(withoutPercent);
    const mark = decimalMarkOf(bare);
    return values.map((value, at) => (typeof value === "string" ? numberIn(bare[at] ?? "", mark) : numberOf(value)));
  },
};

const MONTH = `(?:${months.map((name) => name.slice(0, 3)).join("|")})`;
/** Short forms that spreadsheets write. They are surely dates, though it may be unclear which. */
const SHORT_DATE = new RegExp(
  String.raw`^(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?-${MONTH}|${MONTH}-\d\d)(?: |$)`,
  "i",
);

/** A year or a month alone stands for its first day. */
const asDay = (text: string) =>
  text
    .replace(/^\d{4}$/, "$&-01")
    .replace(/^\d{4}-\d\d$/, "$&-01")
    .replace(/^[a-z]{3,9}\.?[- ]\d{4}$/i, "1 $&");

const dates: Scale = {
  fits: (text) => SHORT_DATE.test(text) || timeOf(asDay(text)) !== undefined,
  measure: (texts, _, zone) =>
    texts.map((text) => (SHORT_DATE.test(text) ? parseDate(text, zone).time : timeOf(asDay(text), zone))),
};

/** A time of day or a duration, or a range that starts with one. */
const TIME = /^(\d{1,3})(?=:|\s?[ap]\.?m)(?::([0-5]\d))?(?::([0-5]\d(?:\.\d+)?))?(?:\s?([ap])\.?m\.?)?(?:$|\s?[-–])/i;

const times: Scale = {
  fits: (text) => TIME.test(text),
  measure: (texts) =>
    texts.map((text) => {
      const [, hours, minutes = 0, seconds = 0, half] = TIME.exec(text) ?? [];
      const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
      return hours ? (hour * 60 + Number(minutes)) * 60 + Number(seconds) : undefined;
    }),
};

/**
 * What each value measures, as a number, a date or a time of day: whichever the most of them are. Nothing if that is a
 * smaller share of the filled ones than `least`.
 */
export function sizesOf(values: readonly Value[], least: number, zone?: string): (number | undefined)[] | undefined {
  const texts = values.map((value) =>
    typeof value === "object" && !(value instanceof Cell) ? "" : String(value ?? ""),
  );
  const filled = texts.filter(Boolean);
  let best: { scale?: Scale; count: number } = { count: 0 };
  for (const scale of [numbers, dates, times]) {
    const count = best.count < filled.length ? filled.filter(scale.fits).length : 0;
    if (count > best.count) best = { scale, count };
  }
  return best.count >= filled.length * least ? best.scale?.measure(texts, values, zone) : undefined;
}
