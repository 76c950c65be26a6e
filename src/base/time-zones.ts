import { remember } from "./memo.ts";
import { quietly } from "./quietly.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

function zoneName(time: number, timeZone: string, timeZoneName: "short" | "longOffset"): string {
  const make = () => new Intl.DateTimeFormat("en", { timeZone, timeZoneName });
  const parts = remember(formats, `${timeZoneName} ${timeZone}`, make).formatToParts(time);
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
}

/** An offset is refused, as only some versions of Node take one for a zone. */
export const isTimeZone = (name: string): boolean =>
  /^[a-z]/i.test(name) && Boolean(quietly(() => zoneName(0, name, "short")));

/** A zone's short name at a time, such as `PST`, or `GMT+1` where English has none. */
export const abbreviationAt = (time: number, zone: string): string => zoneName(time, zone, "short");

/** The minutes that a zone is ahead of UTC at a time. */
export function offsetAt(time: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)/.exec(zoneName(time, zone, "longOffset")) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

const DAY = 86_400_000;

/**
 * The offset that is in force when a zone's clocks show `shown`, which is given as if in UTC. An hour that a change of
 * the clocks skips or repeats has the offset from before the change.
 */
export function offsetWhenShowing(shown: number, zone: string): number {
  const [before, after] = [offsetAt(shown - DAY, zone), offsetAt(shown + DAY, zone)];
  const fits = (offset: number) => offsetAt(shown - offset * 60_000, zone) === offset;
  return before === after || fits(before) || !fits(after) ? before : after;
}

/** The day at a time, as `YYYY-MM-DD`, in a zone or else in UTC. */
export const dayAt = (time: number, zone?: string): string =>
  new Date(time + (zone ? offsetAt(time, zone) * 60_000 : 0)).toISOString().slice(0, 10);
