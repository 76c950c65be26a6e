import { TextCache } from "../base/memo.ts";
import { TextError } from "../base/text-error.ts";
import { offsetAt, offsetWhenShowing } from "../base/time-zones.ts";
import { months } from "./date-names.ts";

/** A date's fields as the author wrote them, or in the site's time zone. The machine's zone never matters. */
export interface WrittenDate {
  year: number;
  /** From 1. */
  month: number;
  day: number;
  /** Missing for a date alone. */
  clock?: Clock;
  /** Minutes ahead of UTC, if a zone is known. */
  offset?: number;
  /** The site's time zone, if it has one. */
  zone?: string;
  /** Epoch milliseconds. A date with no zone is taken as UTC. */
  time: number;
}

interface Clock {
  hour: number;
  minute: number;
  second: number;
  /** The digits after the seconds' point, or none. */
  fraction: string;
}

type Fields = Partial<Record<string, string>>;

/** The zones that RFC 2822 names, in hours. Other abbreviations mean different things in different places. */
const zones: Partial<Record<string, number>> = {
  z: 0,
  ut: 0,
  utc: 0,
  gmt: 0,
  edt: -4,
  est: -5,
  cdt: -5,
  cst: -6,
  mdt: -6,
  mst: -7,
  pdt: -7,
  pst: -8,
};

const weekday = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?`;
const day = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const monthName = String.raw`(?<name>[a-z]{3,9})\.?`;
const year = String.raw`(?<year>\d{4})`;
const clock = String.raw`(?<hour>\d\d?)(?::?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?(?: ?(?<half>[ap])\.?m\.?)?`;
const zone = String.raw`(?:(?:gmt|utc)?(?<sign>[+-])(?<hours>\d\d?)(?::?(?<minutes>[0-5]\d))?|(?<zone>[a-z]{1,3}))(?: \([^()]*\))?`;

const patterns = [
  String.raw`${year}[-/.](?<month>\d\d?)[-/.]${day}`,
  String.raw`${year}(?<month>\d\d)(?<day>\d\d)`,
  `${year}[-/ ]${monthName}[-/ ]${day}`,
  `${monthName}[-/ ]${day}(?:, ?|[-/ ])${year}`,
  String.raw`${day}(?: of |\. |[-/ ])${monthName},?[-/ ]${year}`,
  String.raw`${day}-${monthName}-(?<short>\d\d)`,
  String.raw`(?<first>\d\d?)[-/.](?<other>\d\d?)[-/.]${year}`,
].map((date) => new RegExp(`^${weekday}${date}(?:(?:t|,? (?:at )?)${clock}(?: ?${zone})?)?$`));

// A list of recent posts in a layout reads the same few dates on every page.
const parsed = new TextCache<WrittenDate>(200_000);

/** With the site's `zone`, a date that names no zone is in that one, and any other is shifted to it. */
export const parseDate = (text: string, zone?: string): WrittenDate =>
  parsed.get(`${zone} ${text}`, () => (zone ? inZone(readDate(text), zone) : readDate(text)));

/** Epoch milliseconds, or nothing for text that is not clearly a date. */
export function timeOf(text: string, zone?: string): number | undefined {
  try {
    return /\d{4}|[a-z]-\d\d/i.test(text) && text.length < 100 ? parseDate(text, zone).time : undefined;
  } catch {
    return undefined;
  }
}

function inZone(date: WrittenDate, zone: string): WrittenDate {
  const { clock, time } = date;
  if (!clock || date.offset === undefined) {
    const offset = offsetWhenShowing(time, zone);
    return { ...date, zone, offset, time: time - offset * 60_000 };
  }
  const offset = offsetAt(time, zone);
  const shown = new Date(time + offset * 60_000);
  const [year, month, day] = [shown.getUTCFullYear(), shown.getUTCMonth() + 1, shown.getUTCDate()];
  const [hour, minute, second] = [shown.getUTCHours(), shown.getUTCMinutes(), shown.getUTCSeconds()];
  return { year, month, day, clock: { ...clock, hour, minute, second }, zone, offset, time };
}

function readDate(text: string): WrittenDate {
  const tidy = text.trim().toLowerCase().replace(/\s+/g, " ");
  const fields: Fields | undefined = patterns.find((pattern) => pattern.test(tidy))?.exec(tidy)?.groups;
  if (!fields) throw notADate(text);
  const { year, month, day } = readDay(fields, text);
  const date = { year, month, day, clock: readClock(fields, text), offset: readOffset(fields, text), time: 0 };

  // `Date.UTC` would move the years below 100 into the 1900s.
  const utc = new Date(0);
  utc.setUTCFullYear(date.year, date.month - 1, date.day);
  if (utc.getUTCMonth() !== date.month - 1) throw impossible(text, "day");
  const { hour = 0, minute = 0, second = 0, fraction = "" } = date.clock ?? {};
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, "0"));
  date.time = utc.setUTCHours(hour, minute - (date.offset ?? 0), second, milliseconds);
  return date;
}

const howToWrite = "write it as year-month-day, such as 2025-01-15 or 2025-01-15 14:30 +01:00";
const notADate = (text: string) => new TextError(`"${text}" is not a date`, 0, howToWrite);
const impossible = (text: string, part: string) =>
  new TextError(`"${text}" is not a date: there is no such ${part}`, 0, howToWrite);

function readDay(fields: Fields, text: string) {
  const { name, first, other, short } = fields;
  // Spreadsheets read a year of two digits as one from 1950 to 2049.
  const year = short ? 1950 + ((Number(short) + 50) % 100) : Number(fields.year);
  if (name) {
    const month = months.findIndex((month) => month.toLowerCase().startsWith(name)) + 1;
    if (month === 0) throw impossible(text, "month");
    return { year, month, day: Number(fields.day) };
  }
  if (!first) return { year, month: Number(fields.month), day: Number(fields.day) };

  const [month, day] = [Math.min(Number(first), Number(other)), Math.max(Number(first), Number(other))];
  if (month > 0 && month < day && day <= 12) {
    const reading = (month: number, day: number) =>
      `${fields.year}-${pad(month)}-${pad(day)} for ${day} ${months[month - 1]}`;
    const hint = `write ${reading(month, day)}, or ${reading(day, month)}`;
    throw new TextError(`the date "${text}" is ambiguous: either number could be the month`, 0, hint);
  }
  return { year, month, day };
}

function readClock(fields: Fields, text: string): Clock | undefined {
  const { half, fraction = "" } = fields;
  if (!fields.hour) return undefined;
  if (!fields.minute && !half) throw notADate(text);
  const [hour, minute, second] = [Number(fields.hour), Number(fields.minute ?? 0), Number(fields.second ?? 0)];
  // Second 60 is a leap second.
  if (hour > (half ? 12 : 23) || minute > 59 || second > 60) throw impossible(text, "time");
  return { hour: half ? (hour % 12) + (half === "p" ? 12 : 0) : hour, minute, second, fraction };
}

function readOffset({ zone, sign, hours, minutes = "0" }: Fields, text: string): number | undefined {
  if (zone) {
    const known = zones[zone];
    if (known !== undefined) return known * 60;
    throw new TextError(`the time zone in "${text}" is unknown`, 0, "write it as an offset, such as +01:00");
  }
  if (!sign) return undefined;
  if (Number(hours) > 23) throw impossible(text, "time zone");
  const size = Number(hours) * 60 + Number(minutes);
  return sign === "-" && size > 0 ? -size : size;
}

export const pad = (value = 0, width = 2): string => String(value).padStart(width, "0");
