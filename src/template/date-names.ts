import { remember } from "../base/memo.ts";

type Width = "long" | "short";

/** What a language calls the parts of a date. Each takes the date as a time in UTC. */
export interface DateNames {
  month(time: number, width: Width, hasDay: boolean): string;
  weekday(time: number, width: Width): string;
  dayPeriod(time: number): string;
  ordinalDay(time: number): string;
}

export const months = "January February March April May June July August September October November December".split(
  " ",
);
const weekdays = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const cut = (name = "", width: Width) => (width === "short" ? name.slice(0, 3) : name);

/** Starting `Intl` takes longer than a small build does. */
const english: DateNames = {
  month: (time, width) => cut(months[new Date(time).getUTCMonth()], width),
  weekday: (time, width) => cut(weekdays[new Date(time).getUTCDay()], width),
  dayPeriod: (time) => (new Date(time).getUTCHours() < 12 ? "AM" : "PM"),
  ordinalDay(time) {
    const day = new Date(time).getUTCDate();
    return day + ((day < 11 || day > 13 ? ["th", "st", "nd", "rd"][day % 10] : "th") ?? "th");
  },
};

const byLocale = new Map([["en", english]]);

export const namesIn = (locale: string): DateNames => remember(byLocale, locale, () => new IntlNames(locale));

class IntlNames implements DateNames {
  readonly #formats = new Map<string, Intl.DateTimeFormat>();

  constructor(private readonly locale: string) {}

  /** Many languages inflect a month that follows a day: Polish has `marzec`, but `4 marca`. */
  month(time: number, month: Width, hasDay: boolean): string {
    const inflected = hasDay && this.#part("month", time, { month, day: "numeric" });
    // Beside a day, some languages give only the month's number.
    return inflected && /\p{L}/u.test(inflected) ? inflected : this.#format({ month }).format(time);
  }

  weekday(time: number, weekday: Width): string {
    return this.#format({ weekday }).format(time);
  }

  dayPeriod(time: number): string {
    return this.#part("dayPeriod", time, { hour: "numeric", hourCycle: "h12" });
  }

  /** `Intl` has no ordinals, but its long dates show which languages mark the day, as in `4.` or `4日`. */
  ordinalDay(time: number): string {
    const day = new Date(time).getUTCDate();
    const [language] = this.locale.split("-");
    if (language === "en") return english.ordinalDay(time);
    if (language === "fr" && day === 1) return "1er";
    const parts = this.#format({ month: "long", day: "numeric" }).formatToParts(time);
    const after = parts[parts.findIndex(({ type }) => type === "day") + 1];
    return day + (after?.type === "literal" ? after.value.replace(/[\s,].*/s, "") : "");
  }

  #part(type: Intl.DateTimeFormatPartTypes, time: number, options: Intl.DateTimeFormatOptions): string {
    const parts = this.#format(options).formatToParts(time);
    return parts.find((part) => part.type === type)?.value ?? "";
  }

  #format(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
    // The numbers beside these names are Gregorian, whatever calendar the language prefers.
    const fixed = { timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" };
    return remember(
      this.#formats,
      JSON.stringify(options),
      () => new Intl.DateTimeFormat(this.locale, { ...options, ...fixed }),
    );
  }
}
