import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSimpleYaml } from "../../src/base/data/simple-yaml.ts";
import { parseYaml } from "../../src/base/data/yaml.ts";

const atoms = [
  ..."abe01 ,.:#'\"[]{}&*!|>%@-_/\\?\t",
  "é",
  "日",
  "\u00a0",
  "\u2028",
  "\x85",
  "true",
  "True",
  "null",
  "NaN",
  ".inf",
  "2024-01-02",
  "T10:00:00Z",
  "0x1",
  "1e3",
];
const value = fc.string({ unit: fc.constantFrom(...atoms), maxLength: 5 });
const line = fc
  .tuple(
    fc.constantFrom("a", "b", "c", "true", "constructor", " a"),
    fc.oneof(
      value,
      value.map((text) => `[${text}]`),
      value.map((text) => `"${text}"`),
      value.map((text) => `'${text}'`),
    ),
  )
  .map(([key, text]) => `${key}: ${text}\n`);

test("whatever the shortcut reads, js-yaml reads the same", () => {
  let taken = 0;
  const property = fc.property(fc.string({ unit: line, minLength: 1, maxLength: 2 }), (text) => {
    const table = parseSimpleYaml(text);
    if (!table) return;
    taken++;
    // The comment keeps the shortcut out of it.
    expect(Object.entries(table)).toEqual(Object.entries(parseYaml({ path: "a", text: `# c\n${text}` })));
  });
  fc.assert(property, { seed: 1, numRuns: 40_000 });
  expect(taken).toBeGreaterThan(2000);
});

test("the shortcut reads either kind of quotes", () => {
  expect(parseSimpleYaml(`date: '2023-04-18T16:07:46Z'\ntitle: "It's 1"\n`)).toEqual({
    date: "2023-04-18T16:07:46Z",
    title: "It's 1",
  });
});
