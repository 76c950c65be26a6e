import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

test.each([
  ["a()", "b()", "\n"],
  ["a();\n", "(b)()", "\n"],
  ["a()", "(b)()", "\n;"],
  ["a() // so;", "/* b */ [b].map(c)", "\n;"],
  ["a()", "// b\n`b`", "\n;"],
])("%j and %j are joined by %j", async (a, b, joint) => {
  const files = { "a.html": "#!USE(_a.js)#!USE(_b.js)#!BUNDLE(js)", "_a.js": a, "_b.js": b };
  const out = await outputsOf(files, "minify = false");
  expect(out[out["a.html"]]).toBe(a + joint + b);
});
