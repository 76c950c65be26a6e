import { expect, test } from "vitest";
import { minifyCss } from "../../../src/languages/minify/css.ts";
import { minifyHtml } from "../../../src/languages/minify/html.ts";
import { toWellFormed } from "../../../src/markup/well-formed.ts";
import { options } from "./css-js-samples.ts";

const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i)).join("");
const html = (text: string) => minifyHtml(text, options());
const policy = (hashes: string) => `<meta http-equiv=content-security-policy content="${hashes}">`;

// In quadratic time each of these would take minutes, so the limit can be generous to a busy machine.
test.each<[string, () => unknown]>([
  [
    "many notes in a style with CRLF",
    () => html(`<style>${times(40_000, (i) => `a { margin: 1.23456789px ${i}px }\r\n`)}</style>`),
  ],
  [
    "many selectors that keep white space",
    () => html(`<style>${times(20_000, (i) => `.a${i} p{white-space:pre}`)}</style>${"<p>a</p>".repeat(100_000)}`),
  ],
  [
    "many hashes and scripts",
    () => html(policy(times(6000, (i) => `'sha256-${i}' `)) + times(6000, (i) => `<script>a(${i})</script>`)),
  ],
  ["comment openings in a script", () => html(`<script> a = "${"<!--".repeat(200_000)}" </script>`)],
  ["text like a placeholder", () => minifyHtml(`keep0${"q".repeat(500_000)}`, options("max"))],
  ["a long value", () => minifyCss(`a { b: ${"+ 1 ".repeat(200_000)} }`, options())],
  ["a long calculation", () => minifyCss(`a { top: calc(${"1px + 1em + ".repeat(50_000)}1px) }`, options("max"))],
  ["unclosed CDATA sections", () => toWellFormed(`<script>${"<![CDATA[".repeat(200_000)}</script>`)],
  ["unclosed comments in a doctype", () => toWellFormed(`<!DOCTYPE a [${"<!--".repeat(300_000)}`)],
])("time grows in step with %s", async (_, run) => {
  const start = process.cpuUsage();
  await run();
  expect(process.cpuUsage(start).user / 1000).toBeLessThan(20_000);
});
