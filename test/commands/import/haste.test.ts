// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";

const INDEX = ["--entry", "index.html"];
const convert = (files, flags = INDEX) => imported("haste", files, flags);
const refused = (files, flags = INDEX) => refusal("haste", files, flags);
const page = (text, others = {}) => convert({ "index.html": text, ...others }).out["index.html"];

test("publishes only the entries, each with one more newline", () => {
  const entries = ["./index.html", "_a/.b.html", "c.md", "d.php", "index.html"];
  const files = { "index.html": "i\n", "_a/.b.html": "b", "c.md": "@a=*\n{{{a}}}c*", "d.php": "d", "e.png": "" };
  const { out, said } = convert(
    files,
    entries.flatMap((entry) => ["--entry", entry]),
  );
  expect(out).toEqual({ "index.html": "i\n\n", "_a/.b.html": "b\n", "c.md": "*c*\n", "d.php": "d\n" });
  expect(said).toContain("e.png: warning: this is left out");
});

test("finds a file from the one in which the tag is written", () => {
  const others = {
    "ui/x/card.html": "[@content<t:::top/><t::near/>]",
    "ui/near.html": "near",
    "top.html": "top\n",
    "lib/app.js": "f({{{n}}}, i<n)",
    "both/css.html": "html wins",
    "both.css": "a{}",
  };
  expect(page('@n=1\n<T:UI.x.Card a=">"><t:top /></t:ui.x.card ><t:lib.app.js/><t:both.css/>', others)).toBe(
    "[top\ntop\nnear]<script>\nf(1, i<n)\n</script>html wins\n",
  );
});

test("a tag is text in comments, attributes and raw text", () => {
  const raw = "script style title textarea noscript iframe xmp noembed noframes".split(" ");
  const text = `<!-- <t:a/> --><p title="<t:a/>">${raw.map((name) => `<${name}>/*<t:a/>*/</${name}>`).join("")}`;
  expect(page(`${text}<t:a/><plaintext><t:a/>`, { "a.html": "A" })).toBe(`${text}A<plaintext><t:a/>\n`);
});

test("@content is passed on, repeated, dropped, emptied, and text in an entry", () => {
  const others = { "a.html": "<t:b>@content</t:b><t:b/><t:c>x</t:c>", "b.html": "(@content|@contents)", "c.html": "c" };
  expect(page("<t:a>@content</t:a>.", others)).toBe("(@content|@contents)(|s)c.\n");
  expect(page("<t:b> </t:b><t:b/>", others)).toBe("( | s)(|s)\n");
});

test("a body that lands in a script is not minified as HTML", () => {
  const { minified } = convert({ "index.html": "<t:a>// note\nalert(1)</t:a>", "a.html": "<script>@content</script>" });
  expect(minified["index.html"]).toBe("<script>alert(1)</script>");
});

test("reads the opening variable lines", () => {
  const lines = "@a=1\r\n@a= é=<b> \r\n@b c={{{a}}} #!END\n@e=\n\n@d=late\n";
  expect(page(`${lines}{{{a}}}|{{{b c}}}|{{{e}}}{{{ a }}}{{{d}}}|@{{{a}}}|{{{a`)).toBe(
    "\n@d=late\n é=<b> |{{{a}}} #!END||@{{{a}}}|{{{a\n",
  );
  expect(page("@media print\n@a=1\n")).toBe("@media print\n@a=1\n\n");
});

test("variables flow down only, and a body keeps its own file's", () => {
  const others = { "w.html": "@a=w\n@b=w\n{{{a}}}(@content)<t:p/>", "p.html": "{{{a}}}{{{b}}}{{{c}}}" };
  expect(page("@a=i\n@c=i\n<t:w>{{{a}}}{{{b}}}<t:p/></t:w><t:p/>", others)).toBe("w(iii)wwiii\n");
});

test("webby's own names are ordinary variables", () => {
  const names = ["page", "site", "env", "content", "title", "date", "layout", "output", "draft", "each"];
  const print = `<h1>H</h1>${names.map((name) => `{{{${name}}}}`).join("")}`;
  const files = { "a.html": `${names.map((name) => `@${name}=${name}\n`).join("")}<t:b/>`, "b.html": print };
  const { out } = convert(files, ["--entry", "a.html", "--entry", "b.html"]);
  expect(out).toEqual({ "a.html": `<h1>H</h1>${names.join("")}\n`, "b.html": "<h1>H</h1>\n" });
});

test("a tag around a whole page becomes its layout, whose variables still win", () => {
  const { sources, out } = convert({
    "index.html": "@a=page\n<t:base>{{{a}}}</t:base>\n",
    "base.html": "@a=base\n<main>{{{a}}} @content</main>\n",
  });
  expect(sources["pages/index.html"]).toBe("---\na: page\nlayout: /templates/base.html\n---\n#!RAW(a)");
  expect(out["index.html"]).toBe("<main>base page</main>\n");
});

test("a tag alone on its line keeps the white space that shows", () => {
  const text = "a\n  <t:w>\nb\n  </t:w>\nc";
  expect(page(text, { "w.html": "(@content)" })).toBe("a\n(\nb\n)\nc\n");
  expect(page(text, { "w.html": "<pre>@content</pre>" })).toBe("a\n  <pre>\nb\n  </pre>\nc\n");
});

test("tags nest up to a limit, which is reported", () => {
  const nested = (depth) => `.${"<t:w>".repeat(depth)}{{{a}}}${"</t:w>".repeat(depth)}`;
  expect(page(nested(95), { "w.html": "w@content" })).toBe(`.${"w".repeat(95)}\n`);
  expect(refused({ "index.html": nested(96), "w.html": "" })).toContain("nested past the limit");
});

test.each([
  ["<t:a>", "index.html:2:1: error: this <t:a> is never closed"],
  ["</t:a>", "index.html:2:1: error: </t:a> closes nothing"],
  ["<t:a></t:b>", "index.html:2:6: error: </t:b> does not close <t:a>"],
  ["<t:x.css/>", "index.html:2:1: error: <t:x.css> needs x/css.html or x.css"],
  ["<t::a/>", "index.html:2:1: error: ../a.html is outside the project"],
  ["<t:a/>", "a.html:1:1: error: this file uses itself: index.html → a.html → index.html"],
])("refuses %s", (text, message) => {
  expect(refused({ "index.html": `@a=1\n${text}`, "a.html": "<t:index/>" })).toContain(message);
});

test("refuses an entry that is not in the project", () => {
  expect(refused({ "a.html": "" })).toContain("index.html does not exist");
  expect(refused({ "a.html": "" }, ["--entry", "../a.html"])).toContain("is not a path inside");
});
