import fc from "fast-check";
import { expect, test } from "vitest";
import { Mistake } from "../../src/base/diagnostic.ts";
import { compile } from "../../src/index.ts";
import { parse, parseWholeExpression } from "../../src/template/parse.ts";
import { folderWith } from "../support/sites.ts";

const calls = "IF EACH VAR RAW SET SLOT WRAP MINIFY ESCAPE TRANSLATE BASE64 VERBATIM ELSE_IF INCLUDE"
  .split(" ")
  .map((name) => `#!${name}(`);
const atoms = [
  ..."()[]{},.|'\"\\=\n <>/-",
  ...calls,
  "#!END",
  "#!ELSE",
  "#!END_VERBATIM",
  "#!",
  "a",
  "1",
  "md",
  "html",
  " in ",
  "??",
  " and ",
  "not ",
  "length",
  "<Card",
  "</Card>",
  "<Nope>",
];
const texts = fc.string({
  unit: fc.oneof({ arbitrary: fc.constantFrom(...atoms), weight: 9 }, fc.string({ unit: "binary", maxLength: 1 })),
  maxLength: 25,
});
const options = { seed: 11, numRuns: 5000 };

test("any text gives a tree or errors with places in it", () => {
  const components = new Map([["Card", "Card.html"]]);
  const property = fc.property(texts, fc.boolean(), (text, isMarkdown) => {
    const { errors, warnings } = parse({ path: "a", text }, 0, components, isMarkdown);
    for (const { details } of [...errors, ...warnings]) expect(details.at.offset).toBeLessThanOrEqual(text.length);
  });
  fc.assert(property, options);
});

test("any text is an expression or a mistake", () => {
  const property = fc.property(texts, (text) => {
    try {
      expect(parseWholeExpression({ path: "a", text })).toHaveProperty("kind");
    } catch (error) {
      expect(error).toBeInstanceOf(Mistake);
    }
  });
  fc.assert(property, options);
});

test("text with no call comes through unchanged", () => {
  const plain = texts.filter((text) => !/#!(?:[A-Z][A-Z\d_]*\(|ELSE|END)/.test(text));
  const property = fc.property(plain, (text) => {
    const { nodes, errors } = parse({ path: "a", text });
    expect([errors, nodes.map((node) => node.text).join("")]).toEqual([[], text]);
  });
  fc.assert(property, options);
});

test("any text compiles, or fails with messages that name the file", async () => {
  const folder = folderWith();
  const property = fc.asyncProperty(
    texts,
    fc.constantFrom("html", "md", "css", "js", "svg", "gmi"),
    async (contents, ending) => {
      const result = await compile(`${folder}/a.${ending}`, { contents, vars: { a: [1] } }).catch((error) => error);
      expect(result.diagnostics, result.stack).toBeDefined();
      for (const { path } of result.diagnostics) expect(path).toBe(`a.${ending}`);
    },
  );
  await fc.assert(property, { ...options, numRuns: 1500 });
});
