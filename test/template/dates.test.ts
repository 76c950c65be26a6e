import { expect, test } from "vitest";
import { formatDate } from "../../src/template/date-format.ts";
import { parseDate } from "../../src/template/dates.ts";

test.each([
  ["2025-01-15", "2025-01-15"],
  [" 2025/01/15\n", "2025-01-15"],
  ["2025-1-5", "2025-01-05"],
  ["20250115", "2025-01-15"],
  ["0099-01-15", "0099-01-15"],
  ["Jan 15 2025", "2025-01-15"],
  ["Wednesday, January 15th, 2025", "2025-01-15"],
  ["Sept. 1, 2025", "2025-09-01"],
  ["15 January 2025", "2025-01-15"],
  ["15-Jan-2025", "2025-01-15"],
  ["25/12/2025", "2025-12-25"],
  ["12/25/2025", "2025-12-25"],
  ["03.03.2025", "2025-03-03"],
  ["2024-02-29T23:30", "2024-02-29T23:30:00Z"],
  ["2025-01-15T23:30:05.5Z", "2025-01-15T23:30:05.5Z"],
  ["2008-06-26 16:09:15.185670 -06:00", "2008-06-26T16:09:15.185670-06:00"],
  ["2001-12-14 21:59:43 -5", "2001-12-14T21:59:43-05:00"],
  ["Wed, 15 Jan 2025 01:00:00 +0530", "2025-01-15T01:00:00+05:30"],
  ["15 Jan 2025 23:00 EST", "2025-01-15T23:00:00-05:00"],
  ["Wed Jan 15 2025 10:00:00 GMT+0100 (Central European Time)", "2025-01-15T10:00:00+01:00"],
  ["Jan 15, 2025 at 12:05 a.m.", "2025-01-15T00:05:00Z"],
  ["Jan 15, 2025, 3PM", "2025-01-15T15:00:00Z"],
])("%j is %s", (text, iso) => {
  const date = parseDate(text);
  expect(formatDate(date, "iso")).toBe(iso);
  expect(date.time).toBe(Date.parse(iso));
});

test.each([
  ["03/04/2025", "ambiguous", "2025-03-04 for 4 March, or 2025-04-03 for 3 April"],
  ["2025-02-29", "no such day", "2025-01-15"],
  ["2025-13-01", "no such day", "2025-01-15"],
  ["13/13/2025", "no such day", "2025-01-15"],
  ["Foo 1 2025", "no such month", "2025-01-15"],
  ["2025-01-15 24:30", "no such time", "14:30"],
  ["2025-01-15 13:00 pm", "no such time", "14:30"],
  ["2025-01-15 10:00 IST", "time zone", "+01:00"],
  ["15/1/25", "not a date", "2025-01-15"],
  ["soon", "not a date", "2025-01-15"],
])("%s is refused", (text, reason, hint) => {
  expect(() => parseDate(text)).toThrow(`"${text}"`);
  expect(() => parseDate(text)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(reason),
      hint: expect.stringContaining(hint),
      offset: 0,
    }),
  );
});

test.each([
  ["YYYY MMMM MMM MM M DD D HH:mm:ss", "2025 March Mar 03 3 05 5 23:04:09"],
  ["YYYYMMDDTHHmmss", "20250305T230409"],
  ["Day D, Monday's summer class, März", "Day 5, Monday's summer class, März"],
  ["[D is] D, HH[h]mm", "D is 5, 23h04"],
  ["YYYY年M月D日", "2025年3月5日"],
])("the format %s", (format, text) => {
  expect(formatDate(parseDate("2025-03-05 23:04:09 -06:00"), format)).toBe(text);
});

test.each([
  ["YYYY-MM-DDTHH:mm:ssZ", "2021-01-03T09:04:09-06:00"],
  ["dddd ddd Do E DDDD GGGG-[W]WW", "Sunday Sun 3rd 7 003 2020-W53"],
  ["H h:mm a, hh:mmA ss.SSS ZZ zz X", "9 9:04 am, 09:04AM 09.500 -0600 UTC-06:00 1609686249"],
  ["D de MMMM a las HH:mm", "3 de January a las 09:04"],
])("the format %s needs no language", (format, text) => {
  expect(formatDate(parseDate("2021-01-03 09:04:09.5 -06:00"), format)).toBe(text);
});

test.each([
  "Jan 2, 2006",
  "2006-01-02T15:04:05Z07:00",
  "3:04PM",
  "%e %B",
  "%F",
  "MMM d, YYYY",
  "M j, Y",
  "EEEE",
  "YYYY-mm-DD",
  "HH:MM",
  "long",
  "",
])("the format %j is refused", (format) => expect(() => formatDate(parseDate("2025-03-05"), format)).toThrow("format"));

test.each([
  ["2025-07-01", "2025-07-01 00:00 -07:00 PDT", "2025-07-01T07:00Z"],
  ["2025-01-01 10:00", "2025-01-01 10:00 -08:00 PST", "2025-01-01T18:00Z"],
  ["2025-01-01T03:00Z", "2024-12-31 19:00 -08:00 PST", "2025-01-01T03:00Z"],
  ["2025-03-09 03:30", "2025-03-09 03:30 -07:00 PDT", "2025-03-09T10:30Z"],
  ["2025-11-02 01:30", "2025-11-02 01:30 -07:00 PDT", "2025-11-02T08:30Z"],
])("in Los Angeles, %s is %s", (text, shown, utc) => {
  const date = parseDate(text, "America/Los_Angeles");
  expect([formatDate(date, "YYYY-MM-DD HH:mm Z zz"), date.time]).toEqual([shown, Date.parse(utc)]);
});
