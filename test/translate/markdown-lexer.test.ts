import fc from "fast-check";
import { Lexer, marked } from "marked";
import { expect, test } from "vitest";
import { lex } from "../../src/translate/markdown-lexer.ts";

const spans = [
  "a",
  "b c",
  " ",
  " ",
  "\n",
  "*a*",
  "**a b**",
  "_a_",
  "__a__",
  "`a`",
  "`*`",
  "[a](b)",
  "[a b](http://c_d_&,)",
  ". ",
  "(",
  ")",
];
const marks = [
  ..."*_`[]()!:<>&@~\\|-=#\"'é日\t\u00a0",
  "  \n",
  "\n\n",
  "- ",
  "1. ",
  "> ",
  "---",
  "|-|",
  "www.a.b",
  "http://a.b",
  "a@b.c",
  "&#42;",
  "<a>",
  "<code>",
  "[a]: b\n",
];
const texts = fc.string({
  unit: fc.oneof({ arbitrary: fc.constantFrom(...spans), weight: 3 }, fc.constantFrom(...marks)),
  maxLength: 14,
});

const line = fc.tuple(
  fc.constantFrom("- ab", "- ab", "* ab", "* *a", "- `a", "1. ab", "2. ab", "", "", "  ", "> ", "- ", "1) "),
  fc.oneof(fc.constant(""), texts),
);
const lines = fc.array(line, { maxLength: 6 }).map((list) => list.map((parts) => `${parts.join("")}\n`).join(""));

test.each([
  ["spans", texts],
  ["lists", lines],
])("the shortcuts for %s give marked's own tokens", (_, arbitrary) => {
  const options = () => marked.getDefaults();
  const property = fc.property(arbitrary, (text) => {
    const [quick, own] = [lex(text, options()), Lexer.lex(text, options())];
    if (JSON.stringify(quick) !== JSON.stringify(own)) expect([...quick]).toEqual([...own]);
  });
  fc.assert(property, { seed: 1, numRuns: 40_000 });
});
