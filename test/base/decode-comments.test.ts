import { expect, test } from "vitest";
import { decode } from "../../src/base/decode.ts";

test("a page of many comments is decoded, with a declaration or without", () => {
  const comments = '<!-- <meta charset="koi8-r"> -->\n'.repeat(100);
  const textOf = (text) => decode(Buffer.from(text, "latin1"), "a.html", { type: "html" }).text;
  expect(textOf(comments)).toBe(comments);
  expect(textOf(`${comments}<meta charset="latin1">é`)).toBe(`${comments}<meta charset="utf-8">é`);
});
