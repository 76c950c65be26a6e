import fc from "fast-check";
import { expect, test } from "vitest";
import { minifyJson } from "../../../src/languages/minify/json.ts";

const levels = { html: true, css: true, js: true, xml: true, json: true };

test("numbers, escapes, and repeated keys stay as written", () => {
  const json = '{ "2": 1.50e+3,\r\n\t"1": [ 12345678901234567891, -0 ], "1": "a  \\u00e9\\"" }\n';
  const text = '{"2":1.50e+3,"1":[12345678901234567891,-0],"1":"a  \\u00e9\\""}';
  expect(minifyJson(json, { levels })).toEqual({ text, notes: [] });
});

test.each([
  ["[1, ]", "expected a value", 4],
  ["[1 2]", "expected , or ]", 3],
  ["{ a: 1 }", "expected a key or }", 2],
  ['{ "a": 1', "expected , or }", 8],
  ['[ "a\nb" ]', "this string is not valid", 2],
  ["1 // a", "expected the end", 2],
])("%j is left, with a warning unless it is a fragment", (text, reason, offset) => {
  const notes = [{ severity: "warning", message: `invalid JSON: ${reason}`, offset }];
  expect(minifyJson(text, { levels })).toEqual({ text, notes });
  expect(minifyJson(text, { levels, fragment: true })).toEqual({ text, notes: [] });
});

test("any value comes out as JSON.stringify writes it", () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    expect(minifyJson(JSON.stringify(value, null, 2), { levels })).toEqual({ text: JSON.stringify(value), notes: [] });
  });
  fc.assert(property, { seed: 1 });
});

test("deep nesting and long strings are minified", () => {
  const json = `${"[ ".repeat(100_000)}"${"\\n".repeat(1_000_000)}"${"]".repeat(100_000)}`;
  expect(minifyJson(json, { levels }).text === json.replaceAll(" ", "")).toBe(true);
});
