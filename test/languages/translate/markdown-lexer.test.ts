import fc from "fast-check";
import { Lexer, marked } from "marked";
import { expect, test } from "vitest";
import { lex } from "../../../src/languages/translate/markdown/marked-lexer.ts";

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
  "[a]",
  "[`a` b_c][a]",
  "[@a www.b.c](d)",
  "![a](b)",
  "a_b",
  "**a_b**",
  "_a_b_",
  "<http://a.b/_c_>",
  "\\[",
  "\\*",
  " https://a.b/c_d",
  "**(a)**",
  "_a:_",
  " @a",
  ". ",
  "(",
  ")",
];
const marks = [
  ..."*_`[]()!:<>&@$^~\\|-=#\"'é日\t\u00a0",
  "  \n",
  "\n\n",
  "- ",
  "1. ",
  "> ",
  "---",
  "\n=",
  "mailto:",
  "[<code>](a)",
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
  fc.constantFrom(
    "- ab",
    "- ab",
    "* ab",
    "* *a",
    "- `a",
    "1. ab",
    "2. ab",
    "",
    "",
    "  ",
    "  ab",
    "   ab",
    "  [a",
    "- [a",
    "- [x] a",
    "- (a",
    "- \\[",
    "- **[a",
    "> ",
    "- ",
    "1) ",
    "ab",
    "ab",
    "> ab",
    "- 1 a",
    "#1 a",
    "12",
    "_a",
    "é",
    "[a",
    "[a]: b",
    "- [a]: b",
    "]: b",
    "|-|",
    "=",
    "<p>",
    "    a",
  ),
  fc.oneof(fc.constant(""), texts),
);
const lines = fc.array(line, { maxLength: 6 }).map((list) => list.map((parts) => `${parts.join("")}\n`).join(""));

test.each([
  ["spans", texts],
  ["lists and paragraphs", lines],
])("the shortcuts for %s give marked's own tokens", (_, arbitrary) => {
  const options = () => marked.getDefaults();
  // Whether text is escaped is sometimes left out when it is not.
  const json = (tokens) => JSON.stringify(tokens, (key, value) => (key === "escaped" && !value ? undefined : value));
  const property = fc.property(arbitrary, fc.constantFrom("", "\n[a]: b"), (start, end) => {
    const text = start + end;
    const [quick, own] = [lex(text, options()), Lexer.lex(text, options())];
    if (json(quick) !== json(own)) expect(JSON.parse(json(quick))).toEqual(JSON.parse(json(own)));
  });
  fc.assert(property, {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 8_000),
    examples: [
      ["[a](_a_\na)", ""],
      ["\\[ **a** ][a](b)", "\n\n[a]: b"],
      ["[b][a](**c**)", "\n\n[a]: b"],
    ],
  });
});
