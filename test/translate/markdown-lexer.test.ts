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
  "[a b](http://c_d_)",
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

test("the shortcuts give marked's own tokens", () => {
  const options = () => marked.getDefaults();
  const property = fc.property(texts, (text) => {
    const [quick, own] = [lex(text, options()), Lexer.lex(text, options())];
    if (JSON.stringify(quick) !== JSON.stringify(own)) expect([...quick]).toEqual([...own]);
  });
  fc.assert(property, { seed: 1, numRuns: 60_000 });
});
