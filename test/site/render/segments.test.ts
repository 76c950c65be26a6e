import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Stencil } from "../../../src/template/text/stencil.ts";
import { buildSite } from "../../support/sites.ts";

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
