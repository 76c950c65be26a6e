import { expect, test } from "vitest";
import { keepsSpace, scanSheet } from "../../../src/languages/minify/spacing.ts";

test.each([
  ["a, b:is(c, d) { white-space: pre } e { white-space: nowrap }", ["a", "b:is(c,d)"]],
  ["@layer a { @media print { b > c { WHITE-SPACE : Pre-Wrap !important } } }", ["b>c"]],
  ["a, b { c, > d, &.e { white-space: pre-line } }", ["a c", "b c", "a>d", "b>d", "a.e", "b.e"]],
  ["a b { c & { white-space-collapse: preserve } }", ["c :is(a b)"]],
  ["a { @supports (top: 0) { white-space: var(--b) } }", ["a"]],
  ["@scope (.a) to (.b) { c, :scope > d { white-space: break-spaces } }", [".a c", ".a>d"]],
  ["@keyframes a { 50% { white-space: pre } }", ["*"]],
  ["<![CDATA[ .a\\:b { *zoom: 1; white\\-space: pre } ]]>", [".a\\:b"]],
  ['/* a { white-space: pre } */ b { content: "white-space: pre" }', []],
  [`${"a, b { ".repeat(60)}white-space: pre`, expect.arrayContaining([expect.stringMatching(/^\*/)])],
  [`${"a { ".repeat(50_000)}white-space: pre`, ["*"]],
])("selectors that keep white space, %#", (css, selectors) => {
  expect(scanSheet(css).selectors).toEqual(selectors);
});

test("imports in every spelling", () => {
  const css = `@import "a.css"; @IMPORT url( b.css ) print; @import url('c\\2e css') layer(d); /* @import "e"; */`;
  expect(scanSheet(css).imports).toEqual(["a.css", "b.css", "c.css"]);
});

test.each([
  ["color: red; white-space: pre", true],
  ["white-space: var(--a)", true],
  ["white-space: preserve nowrap", true],
  ["white-space: nowrap !important", false],
  ["--white-space: pre", false],
])("keepsSpace(%j)", (declarations, expected) => {
  expect(keepsSpace(declarations)).toBe(expected);
});
