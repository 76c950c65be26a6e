import { remember } from "../source/memo.ts";

type Width = "long" | "short";

/** What a language calls the parts of a date. Each takes the date as a time in UTC. */
export class DateNames {
  static readonly #byLocale = new Map<string, DateNames>();
  readonly #formats = new Map<string, Intl.DateTimeFormat>();

  private constructor(private readonly locale: string) {}

  static of(locale: string): DateNames {
    return remember(DateNames.#byLocale, locale, () => new DateNames(locale));
  }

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
    if (language === "en") return day + ((day < 11 || day > 13 ? ["th", "st", "nd", "rd"][day % 10] : "th") ?? "th");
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
