import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { buildSite, outputsOf } from "../support/sites.ts";

test.each([
  ["a.js", 'f({ "#!LINK(b.html)": 1 }["#!LINK(b.html)"], () => {})', 'f({"b.html":1}["b.html"]'],
  ["a.scss", 'a[href="#!LINK(b.html)"] { top: 0 }', '[href="b.html"]'],
  ["a.css", 'a[href="#!LINK(b.html)"] { top: 0 }', '[href="b.html"]'],
  ["a.textile", 'It is 2#!VAR("px") by 3 x #!VAR(4).', "2px by 3 x 4."],
])("%s keeps the quotes and the words that the real text needs", async (name, source, result) => {
  for (const minify of ["true", '"max"']) {
    const { "b.html": _, ...out } = await outputsOf({ [name]: source, "b.html": "" }, `minify = ${minify}`);
    expect(Object.values(out)[0]).toContain(result);
  }
});

test("a placeholder that a translator changed is an error, and reaches no output", async () => {
  const { messages, out } = await buildSite({
    "a.scss": 'a { content: to-upper-case("#!ASSET(_b.png)") }',
    "_b.png": "",
  });
  expect([messages, out]).toEqual([[expect.stringContaining("the result of a macro was changed")], {}]);
});

test.each(["<!-->", "<!--->", "<!-- a --!>", "<script><!--<script></script>--></script>", "<xmp><!--</xmp>"])(
  "a value stays in its attribute after %s",
  async (before) => {
    const out = await outputsOf(
      { "a.html": `${before}<a title="#!VAR(v)">` },
      `minify = false\nvars = { v = 'a" b="c' }`,
    );
    expect(out["a.html"]).toBe(`${before}<a title="a&quot; b=&quot;c">`);
  },
);

test.each([
  'if (a) /"/.test(a);',
  'while (!a) /* b */ /["/]/.test(a);',
  'a = typeof /"/;',
  'a = 1 + /"/.lastIndex;',
  "a = (a) / 2; a = a++ / 2; a = '/';",
  "a = `\"'`;",
])("a list stays in its string after %s", async (before) => {
  const out = await outputsOf(
    { "a.js": `var a = 1; ${before} "#!VAR(l)"` },
    'minify = false\nvars = { l = ["+x()+"] }',
  );
  expect(runInNewContext(out["a.js"])).toBe('["+x()+"]');
});

test("a value cannot end a regular expression", async () => {
  const out = await outputsOf({ "a.js": '/^#!VAR(v)$/.test("a/b")' }, 'vars = { v = "a/b" }');
  expect(runInNewContext(out["a.js"])).toBe(true);
});

test.each([
  ["total = 1;", false],
  ['"use strict"; var total = 1;', true],
])('a bundle is strict only if all its files are: "use strict", then %s', async (second, isStrict) => {
  const files = { "_a.js": '"use strict"; var a;', "_b.js": `${second} (function () { return !this })()` };
  const out = await outputsOf({ ...files, "a.html": "#!BUNDLE(js)#!USE(_a.js)#!USE(_b.js)" });
  expect(runInNewContext(out[out["a.html"]])).toBe(isStrict);
});

test("an included SVG loses its prolog in HTML, and keeps what its entities stood for", async () => {
  const svg = '<?xml version="1.0"?>\n<!DOCTYPE svg [\n<!ENTITY ink "teal">\n]>\n<svg fill="&ink;">&amp;</svg>';
  const out = await outputsOf({ "a.html": "<p>#!INCLUDE(_a.svg)</p>", "_a.svg": svg }, "minify = false");
  expect(out["a.html"]).toBe('<p><svg fill="teal">&amp;</svg></p>');
});

test("an include in the layout sees the title that the body's include gave", async () => {
  const files = { "a.html": "#!INCLUDE(_h.html)", "_h.html": "<h1>Hi</h1>#!INCLUDE(_t.html)" };
  const parts = { "_t.html": '#!VAR(page.title ?? "none")', "_l.html": "#!INCLUDE(_t.html)#!SLOT()" };
  expect((await outputsOf({ ...files, ...parts }, 'layout = "_l.html"'))["a.html"]).toBe("Hi<h1>Hi</h1>none");
});
