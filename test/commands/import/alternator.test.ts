// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal, stripped } from "../../support/imports.ts";

function convert(files) {
  const { out, sources, said } = imported("alternator", files);
  return { out: stripped(out), exact: out, sources, said };
}

const meta = (...lines) => `---\n${lines.join("\n")}\n---\n`;

test("layouts chain, and stay layouts", () => {
  const { out, sources } = convert({
    "a.html": `${meta("@layout: /.l/in.html", '@title: "A": b', "@lang:")}<i><!--@lang--> <!-- @tone --></i>`,
    ".l/in.html": `${meta("@layout: .l/out.html", "@tone: in")}<b><!-- @content -->/* @content */</b>`,
    ".l/out.html": `${meta("@tone: out", "@lang: en")}<title><!-- @title --></title><!-- @content -->`,
  });
  expect(out).toEqual({ "a.html": '<title>"A": b</title><b><i>en in</i><i>en in</i></b>' });
  expect(sources["_l/out.html"]).toContain("<title>#!RAW(title)</title>#!SLOT()");
});

test("arguments beat the includer, which beats the file, which beats its layout", () => {
  const { out } = convert({
    "a.html": `${meta("@x: a")}<!-- @include .p.html --><!-- @include .p.html @x: 1, "2": a@b @y: (3 --><!-- @y -->`,
    "b.html":
      "<!-- @include .p.html --><!-- @include .p.html @layout: false --><!-- @include .p.html @layout: .m.html -->",
    ".p.html": `${meta("@layout: .l.html", "@x: own")}<!-- @x -->|<!-- @y -->`,
    ".l.html": `${meta("@x: l", "@y: l")}[<!-- @content -->]`,
    ".m.html": "{<!-- @content -->}",
  });
  expect(out["a.html"]).toBe('[a|l][1, "2": a@b|(3]<!-- @y -->');
  expect(out["b.html"]).toBe("[own|l]own|<!-- @y -->{own|<!-- @y -->}");
});

test("finds all three comments anywhere, and keeps the others", () => {
  const { exact } = convert({
    "a.js": `${meta("@n: 1")}/* @license MIT */\n// @ts-check\nf("https://x//* @n */", <!--@m??2 ?? 3-->,\n// @n\n); // #!END`,
  });
  expect(exact["a.js"]).toBe('/* @license MIT */\n// @ts-check\nf("https://x/1", 2 ?? 3,\n1\n); // #!END');
});

test("names that mean something to webby are only variables", () => {
  const names = ["draft", "output", "each", "page", "date", "content", "a.b", "not", "my_draft", "__proto__"];
  const { out } = convert({
    "a.html": meta(...names.map((name) => `@${name}: ${name}`)) + names.map((name) => `<!-- @${name} -->`).join(),
    "2020-01-01-b.html": "<h1>H</h1><!-- @title ?? t --><!-- @date ?? d --><!-- @site ?? s --><!-- @env ?? e -->",
  });
  expect(out).toEqual({ "a.html": names.join(), "2020-01-01-b.html": "<h1>H</h1>tdse" });
});

test("Markdown never reads what is inserted", () => {
  const body = [
    "# H",
    "<!-- @plain -->",
    "A <!-- @plain --> <!-- @html --> [l](<!-- @url -->) `<!-- @plain -->` `/* @plain */`",
    "<!-- @include .t.txt -->",
    "<!-- @include .w.html -->",
    "B <!-- @include .t.txt --> <!-- @nope -->",
  ];
  const { out } = convert({
    "a.md": meta("@plain: *p*", "@html: <b>*h*</b>", "@url: /?a=1&b=2") + body.join("\n\n"),
    ".t.txt": "*t*\n\n# u",
    ".w.html": "words",
  });
  expect(out["a.html"].replaceAll("*t* #", "*t*#")).toBe(
    '<h1>H</h1>*p*<p>A *p* <b>*h*</b> <a href="/?a=1&amp;b=2">l</a> <code>&lt;!-- @plain --&gt;</code> <code>/* @plain */</code></p>' +
      "*t*# uwords<p>B *t*# u <!-- @nope --></p>",
  );
});

test("plain text has metadata and layouts too", () => {
  const { exact } = convert({
    "a.txt": `${meta("@x: 1")}x  is // @x\n`,
    "b.txt": `${meta("@layout: .in.txt", "@x: b")}/* @x */  /* @y */`,
    "c.html": `${meta("@y: c")}<!-- @include b.txt -->`,
    ".in.txt": `${meta("@layout: .out.txt", "@x: in", "@y: in")}(/* @content */)`,
    ".out.txt": `${meta("@z: out")}/* @z */[/* @content */]`,
  });
  expect(exact).toEqual({ "a.txt": "x  is 1\n", "b.txt": "out[(b  in)]", "c.html": "out[(b  c)]" });
});

test("publishes exactly what has no dot, and copies what is not rendered", () => {
  const copied = { "a.json": "{ /* @x */ }", "b.scss": "---\n", "node_modules/c.mjs": "#!X(", "_d/e.bin": "e" };
  const { exact, said } = convert({
    ...copied,
    "_x/_y.html": `${meta("@layout: frame.html", "plain: key")}y`,
    "frame.html": "[<!-- @content -->]",
    "z.min.js": "f(/* @n ?? 1 */)",
    "s/.draft.md": "<!-- @include gone.html -->",
    ".htaccess": "",
  });
  expect(exact).toEqual({ ...copied, "_x/_y.html": "[y]", "frame.html": "[<!-- @content -->]", "z.min.js": "f(1)" });
  for (const place of ["_x/_y.html:3:1", "s/.draft.md:1:1", ".htaccess"]) expect(said).toContain(place);
});

test("a value in Markdown is guarded only if Markdown would change it", () => {
  const { out, sources } = convert({
    "a.md": `${meta("@a: Tom & *Jerry*", '@b: <a href="/a_b_">Zoë</a> &amp; co.', "@c: <b>_c_</b>")}A /* @a */ /* @b */ /* @c */`,
  });
  expect(sources["pages/a.md"]).toContain("A #!VAR(a) #!RAW(b) #!MINIFY(html, #!RAW(c))");
  expect(out["a.html"]).toBe('<p>A Tom &amp; *Jerry* <a href="/a_b_">Zoë</a> &amp; co. <b>_c_</b></p>');
});

test.each([
  ["gone.html", "a.html:2:1", { "a.html": "\n<!-- @include gone.html -->" }],
  ["gone.html", "a.html:2:1", { "a.html": meta("@layout: gone.html") }],
  ["not of a type", "a.html:1:1", { "a.html": "<!-- @include b.json -->", "b.json": "1" }],
  ["names no file", "a.html:1:1", { "a.html": "<!-- @include -->" }],
  ["given twice", "a.html:1:1", { "a.html": "<!-- @include .b.html @x: 1 @x: 2 -->", ".b.html": "" }],
  ["includes form a cycle", ".b.html:1:1", { "a.html": "// @include .b.html", ".b.html": "// @include a.html" }],
  ["layouts form a cycle", "a.html:2:1", { "a.html": meta("@layout: a.html") }],
  ["would both become", "a.md", { "a.html": "", "a.md": "" }],
])("refuses with %s, and writes nothing", (message, place, files) => {
  const said = refusal("alternator", files);
  expect(said).toContain(message);
  expect(said).toContain(place);
});

test("directives in Markdown code are samples", () => {
  const body = "`// @include a.js` <!-- @x -->\n\n```\n/* @x */ <!-- @include --> <!-- #content -->\n```\n";
  const { out, said } = convert({ "a.md": meta("@x: 1") + body });
  expect(out["a.html"]).toBe(
    "<p><code>// @include a.js</code> 1</p><pre><code>/* @x */ &lt;!-- @include --&gt; &lt;!-- #content --&gt;</code></pre>",
  );
  expect(said).not.toContain("warning");
});

test("an include from outside the source stays a comment, and is named", () => {
  const { exact, said } = convert({ "a.js": "// @include ../lib/b.js\nf();\n" });
  expect(exact["a.js"]).toBe("// @include ../lib/b.js\nf();\n");
  expect(said).toMatch(/a.js:1:1.*@include ..\/lib\/b.js is not converted/);
});

test("names each file that Ink reads unlike CommonMark, and no other", () => {
  const { said } = convert({
    "table.md": `${meta("@x: 1")}# A\n\n| a | b |\n| c | d |\n`,
    "after.md": "<div>a</div>\n# B\n",
    "inside.md": "<div>\n\n*a*\n\n</div>\n\nb\n",
    "inline.md": "a\n\n<time>May</time>\n\n<time>June</time>\n",
    "list.md": "- a\n\n- b\n",
    "indent.md": "a\n\n    b\n",
    "same.md": "| a |\n|---|\n\n<div>\n<div>a</div> b\n\n</div>\n\n<hr>\n\n- a <b>b</b>\n- c\n\n<!-- @x -->\n# D\n",
  });
  expect(said.match(/^\S+(?=: warning)/gm).join(" ")).toBe(
    "after.md:1:1 indent.md:3:1 inline.md:3:1 inside.md:3:1 list.md:1:1 table.md:6:1",
  );
});

test("quotes the syntax of version 1", () => {
  const { said } = convert({
    "a.html": `${meta("#layout: !l.html")}<!-- #include !b.md --><!--#include virtual="c" -->`,
    "!l.html": "<!-- #content -->",
  });
  expect(said.match(/(?<=warning: ).*(?= is not converted)/g)).toEqual([
    "the ! of !l.html",
    "<!-- #content -->",
    "#layout: !l.html",
    "<!-- #include !b.md -->",
  ]);
});
