import { expect, test } from "vitest";
import { outputsOf } from "../support/sites.ts";

test("quote gives the printed form as a JSON string, with markup left alone", async () => {
  const page = `#!RAW("<a>\\"\\n" | quote) #!RAW(12 | quote) #!RAW(gone | quote ?? "none")`;
  expect(await outputsOf({ "a.html": page }, "minify = false")).toEqual({ "a.html": '"<a>\\"\\n" "12" none' });
});

test("ESCAPE(string) writes only backslash escapes", async () => {
  const out = await outputsOf({ "a.html": "#!ESCAPE(string, <'a'> & \"b\"\t\\\n)" }, "minify = false");
  expect(out["a.html"]).toBe(String.raw`<\'a\'> & \"b\"\t\\\n`);
});
