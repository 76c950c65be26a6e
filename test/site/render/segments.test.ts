import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Stencil } from "../../../src/template/text/stencil.ts";
import { buildSite, outputsOf } from "../../support/sites.ts";

const LAYOUT = `<!doctype html>
<title>#!VAR(title)</title>
<link rel="stylesheet" href="/#!VAR(sheet).css"><link rel="stylesheet" href="near.css">
<meta name="description" content="#!VAR(words)">
<script type="application/ld+json">{"name": "#!VAR(words)"}</script>
<body class="#!VAR(kind)">
  #!SET(twice)<i title="#!VAR(words)">#!VAR(title)</i>#!END
  #!INCLUDE(/_part.html, inner = twice) #!SLOT(twice)
  <a href="#!VAR(start)#!VAR(end)">a</a> <a href=#!VAR(bare)>b</a> <img src="#!LINK(/#!VAR(picture).png)">
  <pre>#!VAR(words)</pre>
  #!IF(kind == "x")<b>a  #!RAW(raw)</b>#!ELSE<u>a  #!RAW(raw)</u>#!END
  <main>#!SLOT()</main>
`;

const texts = ["one", "two words", 'a"b', "<&>", "", " ", "\nline", "'sha256-x'"];
/** The first of each is that of the page that gives the stencil. */
const choices = {
  title: texts,
  words: texts,
  bare: texts,
  start: ["java", "/", "https://example.org/", "../"],
  end: ["x", "script:alert(1)", "old.html", "a b"],
  kind: ["x", "y"],
  raw: ["a  b", "<br >"],
  sheet: ["plain", "spaced"],
  picture: ["a", "b"],
  folder: ["plain", "spaced"],
  body: ["Text", "[a](../old.html)", "<div>a\n  b</div>", "<!-- c -->\n<p>a</p>\n<!-- d -->", "# H\n\n<i>a</i>"],
};
const model = Object.fromEntries(Object.entries(choices).map(([key, [first]]) => [key, first]));
const change = fc.oneof(
  ...Object.entries(choices).map(([key, all]) => fc.constantFrom(...all.map((each) => [key, each]))),
);

test.each([true, false])("a page is the same in another's stencil as in its own (clean_urls = %s)", async (isClean) => {
  const changes = fc.sample(fc.array(change, { minLength: 1, maxLength: 2 }), { seed: 26, numRuns: 400 });
  const pages = changes.map((each, index) => (index < 10 ? model : { ...model, ...Object.fromEntries(each) }));
  async function built(layoutOf) {
    const files = { "_part.html": "<p>#!SLOT(inner)</p>", "a.png": "", "b.png": "" };
    files["old.html"] = "---\npermalink: /new/\n---\n<p>Moved</p>";
    files["plain.css"] = files["plain/near.css"] = "a{top:0}";
    files["spaced.css"] = files["spaced/near.css"] = "div,b{white-space:pre}";
    for (const [index, { body, folder, ...keys }] of pages.entries()) {
      const matter = JSON.stringify({ ...keys, layout: `/${layoutOf(index)}` });
      files[layoutOf(index)] = LAYOUT;
      files[`${folder}/${1000 + index}.md`] = `---\n${matter}\n---\n${body}\n`;
    }
    const spy = vi.spyOn(Stencil, "of");
    const { out } = await buildSite(files, `url = "https://example.org/"\nclean_urls = ${isClean}\n`, { jobs: 1 });
    const stencils = spy.mock.calls.length;
    spy.mockRestore();
    return { out, stencils };
  }
  const [shared, own] = [await built((index) => `_${index % 10}.html`), await built((index) => `_${index}.html`)];
  expect(Object.keys(own.out).length).toBeGreaterThan(pages.length);
  expect(shared.out).toEqual(own.out);
  expect(shared.stencils).toBeLessThan(own.stencils / 2);
});

test("a URL in a hole follows its page", async () => {
  const files = {
    "_l.html": '<a href="/#!VAR(to)">x</a><main>#!SLOT()</main>',
    "a.md": "---\nto: a.html\n---\nA",
    "b.md": "---\nto: b.html\npermalink: /new/\n---\nB",
  };
  const { out } = await buildSite(files, 'layout = "_l.html"\n');
  expect([out["a.html"], out["new/index.html"]].map((html) => /href=([^>]*)/.exec(html)[1])).toEqual([
    "/a.html",
    "/new/index.html",
  ]);
});

test("pages that differ only in values have one stencil", async () => {
  const files = {
    "_l.html": '<title>#!VAR(title)</title><a href="#!VAR(page.url)">#!VAR(title)</a><main>#!SLOT()</main>',
  };
  for (const name of ["a", "b c", "d&e"]) files[`${name[0]}.md`] = `---\ntitle: ${name}\n---\nText\n`;
  const spy = vi.spyOn(Stencil, "of");
  const { out } = await buildSite(files, 'layout = "_l.html"\n');
  expect(out["d.html"]).toBe("<title>d&amp;e</title><a href=/d.html>d&amp;e</a><main><p>Text</p>\n</main>");
  expect(spy).toHaveBeenCalledOnce();
});

test("a filter sees a body as its translator wrote it", async () => {
  const files = {
    "_l.html": `#!RAW(content | replace('<a href="http', '<a rel="external" href="http'))<i title='#!SLOT()'></i>`,
    "a.md": `[It's "x"](https://example.org)\n`,
  };
  const { out } = await buildSite(files, 'layout = "_l.html"\n');
  expect(out["a.html"]).toContain("<a rel=external href=https://example.org>It&#39;s &quot;x&quot;</a>");
  expect(out["a.html"]).toContain(`title='<p><a href="https://example.org">It&#39;s &quot;x&quot;</a></p>`);
});

const MOVED = { "old.html": "---\ntitle: Old\npermalink: /new.html\n---\n<p>Moved</p>" };

test.each([
  '<script type="application/ld+json">{"name": "#!VAR(title)"}</script>',
  '<script src="a.js"></script>',
  "<textarea>#!VAR(title)</textarea>",
  '<iframe src="a.txt"></iframe>',
])("the links of a body and of its layout follow their pages after %s", async (element) => {
  const files = { ...MOVED, "a.md": "# A\n\n[x](old.html)", "b.md": "# B" };
  const layout = `${element}<a href="#!VAR(title == 'B' and 'old.html' or '#')">y</a><main>#!SLOT()</main>`;
  const out = await outputsOf({ ...files, "_l.html": layout }, 'layout = "_l.html"\n');
  expect([out["a.html"], out["b.html"]].map((html) => html.match(/href=\w+.html/g))).toEqual([
    ["href=new.html"],
    ["href=new.html"],
  ]);
});

test("a value may name the site's own host", async () => {
  const page = (host) => `---\nhost: ${host}\n---\nText`;
  const files = { ...MOVED, "a.md": page("other.org"), "b.md": page("example.org") };
  const layout = "<a href=\"https://#!VAR(host ?? 'x')/old.html\">x</a><main>#!SLOT()</main>";
  const out = await outputsOf({ ...files, "_l.html": layout }, 'url = "https://example.org/"\nlayout = "_l.html"\n');
  expect(out["b.html"]).toContain("https://example.org/new.html");
});

test("a link of dots follows the index that it names", async () => {
  const files = { "x/index.html": "---\npermalink: /y/\n---\n<p>Moved</p>", "x/a.html": '<a href=".">up</a>' };
  expect((await outputsOf(files))["x/a.html"]).toBe("<a href=../y/index.html>up</a>");
});

test.each([
  '#!SET(one = "#!LINK(/#!VAR(x).txt)")#!SET(two = x == y and one or "#!LINK(/#!VAR(y).txt)")<i a="#!VAR(one)" b="#!VAR(two)"></i>',
  "<p hidden>#!MINIFY(css, a { mask-image: url(#!LINK(/#!VAR(x).txt)) })</p>",
])("each page has its own URLs in %s", async (markup) => {
  const pairs = ["11", "22", "34"];
  async function last(pages) {
    const files = { "_l.html": `${markup}<main>#!SLOT()</main>`, "1.txt": "", "2.txt": "", "3.txt": "", "4.txt": "" };
    for (const [x, y] of pages) files[`p${x}.md`] = `---\nx: ${x}\ny: ${y}\n---\nText`;
    return (await outputsOf(files, 'layout = "_l.html"\nbrowsers = "safari 12"\n'))["p3.html"];
  }
  expect(await last(pairs)).toBe(await last(pairs.slice(-1)));
});

test("a body that its layout does not show has no effects", async () => {
  const files = { "_l.html": "<p>#!IF(content)Hidden#!END</p>", "a.md": "[x](missing.md)" };
  expect((await outputsOf(files, 'layout = "_l.html"\n'))["a.html"]).toBe("<p>Hidden</p>");
});

test("a body's script is found from the layout's base", async () => {
  const files = {
    "_l.html": '<base href="/lib/"><main>#!SLOT()</main>',
    "a.html": '<div id="x">a\n  b</div><script src="a.js"></script>\n',
    "lib/a.js": 'document.getElementById("x").style.whiteSpace = "pre"',
  };
  expect((await outputsOf(files, 'layout = "_l.html"\n'))["a.html"]).toContain("a\n  b");
});

test.each([
  ["marked", "It&#39;s"],
  ["satteri", "It's"],
])("with %s, a layout reads the quotes that the engine wrote, and embeds the body minified", async (engine, shown) => {
  const files = { "_l.html": "<pre>#!SLOT()</pre>#!BASE64(#!SLOT())", "a.md": "[It's](https://a.b)" };
  const out = await outputsOf(files, `layout = "_l.html"\nmarkdown.engine = "${engine}"\n`);
  expect(out["a.html"]).toContain(`>${shown}</a>`);
  expect(atob(out["a.html"].split("</pre>")[1])).toBe("<p><a href=https://a.b>It's</a></p>\n");
});

test.each([
  ["layout", "<!-- #!BUNDLE(js) -->\n<main>#!SLOT()</main>", "<p>a</p>"],
  ["body", "<main>#!SLOT()</main>", "<p>a</p><!-- #!BUNDLE(js) --><p>b</p>"],
])("a bundle that only a comment in the %s names is published", async (_, layout, body) => {
  const files = { "_l.html": layout, "a.html": `#!USE(_a.js)\n${body}\n`, "_a.js": "go()" };
  expect(Object.keys(await outputsOf(files, 'layout = "_l.html"\n')).join()).toMatch(/bundle\.\w+\.js/);
});
