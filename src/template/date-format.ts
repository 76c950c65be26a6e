import { perOwner, remember, TextCache } from "../base/memo.ts";
import { TextError } from "../base/text-error.ts";
import { abbreviationAt } from "../base/time-zones.ts";
import { type DateNames, namesIn } from "./date-names.ts";
import { pad, type WrittenDate } from "./dates.ts";

const DAY = 86_400_000;

/** The written day and hour, as if in UTC. Leaving out the seconds keeps a leap second within its day. */
const asUtc = ({ year, month, day, clock }: WrittenDate): number =>
  new Date((clock?.hour ?? 0) * 3_600_000).setUTCFullYear(year, month - 1, day);

const dayOfYear = (time: number): number => Math.round((time - new Date(time).setUTCMonth(0, 1)) / DAY) + 1;
const weekdayOf = (date: WrittenDate): number => new Date(asUtc(date)).getUTCDay() || 7;
/** An ISO week belongs to the year that has its Thursday. */
const thursdayOf = (date: WrittenDate): number => asUtc(date) + (4 - weekdayOf(date)) * DAY;
const hourOf = ({ clock }: WrittenDate): number => (clock?.hour ?? 0) % 12 || 12;

function offsetOf({ offset = 0 }: WrittenDate, separator: string): string {
  const size = Math.abs(offset);
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(size / 60))}${separator}${pad(size % 60)}`;
}

/** `hasDay` tells whether the format also prints the day of the month. */
type Token = (date: WrittenDate, names: DateNames, hasDay: boolean) => string | number;

const tokens: Record<string, Token> = {
  YYYY: ({ year }) => pad(year, 4),
  YY: ({ year }) => pad(year % 100),
  MMMM: (date, names, hasDay) => names.month(asUtc(date), "long", hasDay),
  MMM: (date, names, hasDay) => names.month(asUtc(date), "short", hasDay),
  MM: ({ month }) => pad(month),
  M: ({ month }) => month,
  DDDD: (date) => pad(dayOfYear(asUtc(date)), 3),
  DD: ({ day }) => pad(day),
  Do: (date, names) => names.ordinalDay(asUtc(date)),
  D: ({ day }) => day,
  dddd: (date, names) => names.weekday(asUtc(date), "long"),
  ddd: (date, names) => names.weekday(asUtc(date), "short"),
  E: weekdayOf,
  GGGG: (date) => pad(new Date(thursdayOf(date)).getUTCFullYear(), 4),
  WW: (date) => pad(Math.ceil(dayOfYear(thursdayOf(date)) / 7)),
  HH: ({ clock }) => pad(clock?.hour),
  H: ({ clock }) => clock?.hour ?? 0,
  hh: (date) => pad(hourOf(date)),
  h: hourOf,
  mm: ({ clock }) => pad(clock?.minute),
  ss: ({ clock }) => pad(clock?.second),
  SSS: ({ clock }) => (clock?.fraction ?? "").slice(0, 3).padEnd(3, "0"),
  A: (date, names) => names.dayPeriod(asUtc(date)),
  a: (date, names) => names.dayPeriod(asUtc(date)).toLowerCase(),
  ZZ: (date) => offsetOf(date, ""),
  Z: (date) => offsetOf(date, ":"),
  zz: (date) => (date.zone ? abbreviationAt(date.time, date.zone) : date.offset ? `UTC${offsetOf(date, ":")}` : "UTC"),
  X: ({ time }) => Math.floor(time / 1000),
};

/** The T of `YYYY-MM-DDTHH:mm` does not make a word of its neighbours. */
const TOKEN = new RegExp(`${Object.keys(tokens).join("|")}|(?<=D)T(?=H)`, "g");

const IN_TOKENS = 'write it in tokens, such as "MMM D, YYYY" or "YYYY-MM-DD HH:mm", and put other text in [brackets]';

/** What other tools' formats hold, and slips of case. Each would print as it is, or as another part of the date. */
const faults: [RegExp, string][] = [
  [/%[-_^0:]*[a-z]/i, IN_TOKENS],
  [/\b(?:yyyy|yy|dd|d(?!['’])|Y|YYY|DDD|j|EE+|2006)\b/, IN_TOKENS],
  [/(?<=[YD][-/.])mm\b|\bmm(?=[-/.][YD])/, "mm is the minute, and MM is the month"],
  [/(?<=[Hh]:)MM\b/, "MM is the month, and mm is the minute"],
];

type Writer = (date: WrittenDate) => string;

function writerFor(format: string, locale: string): Writer {
  if (format === "iso") return formatIso;
  const unquoted = format.replace(/\[[^[\]]*\]/g, " ");
  for (const [pattern, hint] of faults) {
    const [found] = pattern.exec(unquoted) ?? [];
    if (found) throw new TextError(`a date's format cannot use ${found}`, 0, hint);
  }
  const parts: (string | Token)[] = [];
  for (const [text, literal, word] of format.matchAll(/\[([^[\]]*)\]|(\p{Script=Latin}+)|./gsu)) {
    // In several languages `a` is a word, so it is a token only after an hour from 1 to 12.
    const isWord = word === "a" ? parts.slice(-7).every((part) => part !== tokens.h && part !== tokens.hh) : false;
    if (!word || isWord || word.replace(TOKEN, "") !== "") parts.push(literal ?? text);
    else for (const [name] of word.matchAll(TOKEN)) parts.push(tokens[name] ?? name);
  }
  if (parts.every((part) => typeof part === "string"))
    throw new TextError(`the format "${format}" prints no part of the date`, 0, IN_TOKENS);
  const [names, hasDay] = [namesIn(locale), /\b(?:DD?|Do)\b/.test(unquoted)];
  return (date) => parts.map((part) => (typeof part === "string" ? part : part(date, names, hasDay))).join("");
}

function formatIso(date: WrittenDate): string {
  const { clock, offset } = date;
  if (!clock) return formatDate(date, "YYYY-MM-DD");
  const zone = offset ? offsetOf(date, ":") : "Z";
  return formatDate(date, "YYYY-MM-DDTHH:mm:ss") + (clock.fraction && `.${clock.fraction}`) + zone;
}

const writers = new TextCache<Writer>(10_000);
// A list of recent posts in a layout prints the same few dates on every page.
const printed = perOwner((_: WrittenDate) => new Map<string, string>());

/** `locale` must be one that `Intl` knows. */
export function formatDate(date: WrittenDate, format: string, locale = "en"): string {
  const key = `${locale} ${format}`;
  return remember(printed(date), key, () => writers.get(key, () => writerFor(format, locale))(date));
}
