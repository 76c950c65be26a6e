import fc from "fast-check";
import { marked } from "marked";
import { expect, test } from "vitest";
import { compact, escapedQuotesIn, loosen } from "../../../src/languages/minify/html/compact.ts";

const spans = [
  ...["a", " ", "\n\n", '"', "'", "=", "a=b", "&", "`x=\"y\" z='w'`", "\n- [x] ", "\n7. ", '\n```a=b\nc="d"\n```\n'],
  ...["[a](b)", "[a](b?c=d)", '[a](b "c=")', "[a](b 'c \"d\"')", "![](b)", "![a=b c](d)", "\n|a|\n|:-|\n|b|\n"],
];

test("what marked wrote comes back whole from its compact form", () => {
  const texts = fc.sample(fc.array(fc.constantFrom(...spans), { maxLength: 8 }), { seed: 26, numRuns: 2000 });
  const pages = texts.map((parts) => marked.parse(parts.join("")));
  expect(pages.filter((html) => compact(html) !== html).length).toBeGreaterThan(1000);
  for (const html of pages) expect(loosen(compact(html), escapedQuotesIn(html))).toBe(html);
});
