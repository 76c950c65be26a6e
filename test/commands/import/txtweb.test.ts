// @module-tag slow
import { describe, expect, test } from "vitest";
import { imported, refusal, stripped } from "../../support/imports.ts";

/** `pages` lack the doctype and the line breaks that the importer adds. `out` is exact. */
function convert(files, folders) {
  const { sources, out, said } = imported("txtweb", files, [], { folders });
  const warnings = said.split("\n").filter((line) => line.includes("warning:"));
  return { sources, out, pages: stripped(out, /^<!DOCTYPE html>|\n */g), warnings };
}

const warning = (start) => expect.stringContaining(start);

describe("the base and index layouts", () => {
  test("folders are pages, with the nearest skeleton and their own fragments", () => {
    const { sources, out, pages, warnings } = convert(
      {
        "contents/base.txt": "html > head > title > #title < < body > #main >< < <",
        "contents/title.txt": "Home: a, b",
        "contents/main.txt": "p>One<",
        "contents/404/main.txt": "p > Lost <",
        "contents/404/why/main.txt": "p > Why <",
        "contents/2025/main.txt": "h1 > Year <",
        "contents/_shop/base.txt": "div > #{offer} <",
        "contents/_shop/500/offer.txt": "b > Off <",
        "public/_a.js": "#!VAR(x)",
        "styles/a.css": "a { }",
        "css/a.css": "",
      },
      ["contents/_shop/empty"],
    );
    const page = (title, main) => `<html><head><title>${title}</title></head><body>${main}</body></html>`;
    expect(pages).toEqual({
      "index.html": page("Home: a, b", "<p>One</p>"),
      "404.html": page("#title", "<p>Lost</p>"),
      "404/why/index.html": page("#title", "<p>Why</p>"),
      "2025/index.html": page("#title", "<h1>Year</h1>"),
      "_shop/index.html": "<div>#{offer}</div>",
      "_shop/empty/index.html": "<div>#{offer}</div>",
      "_shop/500.html": "<div><b>Off</b></div>",
      "public/_a.js": "#!VAR(x)",
      "styles/a.css": "a { }",
    });
    expect(out["index.html"]).toMatch(/^<!DOCTYPE html>\n<html>/);
    expect(sources["pages/404.html"]).toBe("---\nlayout: /_layouts/base.html\n---\n<p>Lost</p>\n");
    expect(warnings).toEqual([]);
  });

  test("the index layout has its own skeleton and assets", () => {
    const assets = { "css/a.css": "a{}", "js/a.js": "a()", "public/a.txt": "a" };
    const { pages } = convert({
      "contents/index.txt": "p > #base >< <",
      "contents/base/x/.keep": "",
      "contents/a/base.txt": "A",
      "styles/a.css": "",
      ...assets,
    });
    expect(pages).toMatchObject({ "a/index.html": "<p>A</p>", "base/x/index.html": "<p></p>", ...assets });
    expect(pages).not.toHaveProperty(["styles/a.css"]);
  });

  test("fragments keep any name and any text", () => {
    const { pages, warnings } = convert({
      "contents/base.txt":
        "div title #layout > #layout >< #layout >< #a.b >< #none >< i > #empty < script > #date < #main >< <",
      "contents/layout.txt": "a &amp;\tb\n",
      "contents/a.b.txt": "#!VAR(x) \\",
      "contents/empty.txt": "",
      "contents/date.txt": 'f("x")',
      "contents/main.txt": "b > #date < #date ><",
      "contents/spare.txt": "x",
      "contents/photo.png": "x",
    });
    expect(pages).toEqual({
      "index.html":
        '<div title="#layout">a &amp; ba &amp; b#!VAR(x) \\<i></i><script>f("x")</script><b>#date</b></div>',
    });
    expect(warnings).toEqual([
      warning("contents/photo.png: warning: this is left out"),
      warning("contents/base.txt:1:51: warning: #none gives nothing"),
      warning("contents/main.txt:1:13: warning: #date gives nothing"),
      warning("contents/spare.txt: warning: this is left out"),
    ]);
  });

  test("an empty fragment is not a missing one", () => {
    const { pages } = convert({ "contents/base.txt": "p > #main <", "contents/a/main.txt": "" });
    expect(pages).toEqual({ "index.html": "<p>#main</p>", "a/index.html": "<p></p>" });
  });

  test("components become includes", () => {
    const { sources, pages } = convert({
      "contents/base.txt": 'div > _c say "hi" (x &amp; y | #1 >< _c > _ten a|b|c|d|e|f|g|h|i|j >',
      "components/_c.txt": "a title #1 > #1 #2 #10 &#169; <",
      "components/_ten.txt": "#10 #1st",
      "components/_spare.txt": "b > #1 &#38; <",
    });
    const said = "say &quot;hi&quot; (x &amp; y";
    expect(pages["index.html"]).toBe(
      `<div><a title="${said}">${said} #1 #10 &#169;</a></div><a title="#1">#1 #2 #10 &#169;</a>j ast`,
    );
    expect(sources["_includes/spare.html"]).toBe("<b>#!RAW(arg1) &#38;</b>");
  });

  test("lines break only where that cannot show", () => {
    const { out } = convert({
      "contents/base.txt": "main > p > _b > #x >< _b > < ul class row > li > a < li > b < < pre > div > c < < <",
      "contents/x.txt": "i > x <\n",
      "components/_b.txt": "b > b <\n",
      "styles/a.css": ".row > li { display: inline-block }",
    });
    expect(out["index.html"]).toBe(
      '<!DOCTYPE html>\n<main>\n  <p><b>b</b><i>x</i><b>b</b></p>\n  <ul class="row"><li>a</li><li>b</li></ul>\n  <pre><div>c</div></pre>\n</main>\n',
    );
  });

  test("an element left open stays open", () => {
    const { pages, warnings } = convert({ "contents/base.txt": "p > a" });
    expect(pages["index.html"]).toBe("<p>a");
    expect(warnings).toEqual([warning("contents/base.txt:1:1: warning: this p is never closed")]);
  });
});

describe("the pages layout", () => {
  test("its grammar", () => {
    const { out, warnings } = convert({
      "pages/a/b.txt": "//x\np id a | hidden > Hi&nbsp; |b > you < !  a->b | // gone\n|a href / \\ <\nlost",
      "pages/_c.txt": "br \\",
    });
    expect(out).toEqual({
      "a/b.html": '<p id="a" hidden="">Hi&nbsp;<b>you</b>! a->b |<a href="/" /></p>\n',
      "_c.html": "<br />",
    });
    expect(warnings).toEqual([warning("pages/a/b.txt:4:1: warning: this is left out")]);
  });

  test("components nest, and see only what they are passed", () => {
    const { pages } = convert({
      "pages/a.txt": '_ui_card t A "b" | title T | tag h2 | layout L \\ _link title x | to y \\',
      "components/_ui/_card.txt": "#tag > #t #title #tail #layout |_link to /#t/(1 \\ <",
      "components/_link.txt": "a href #to > #title <",
    });
    expect(pages["a.html"]).toBe(
      '<h2>A &quot;b&quot; T #tail L<a href="/A &quot;b&quot;/(1">#title</a></h2><a href="y">x</a>',
    );
  });

  test("a component that takes a page's sections is its layout", () => {
    const { sources, pages, warnings } = convert({
      "pages/a.txt":
        "_page title A | top @nav | main @body \\\n@nav\n_box in @x \\\n@body\np > Hi <\n@x\ni > x <\n@spare",
      "pages/b.txt": "_page top @e | main @e \\\n@e\n",
      "pages/c.txt": "hr \\ _page title C | top no | main @m \\\n@m\nb > c <",
      "components/_page.txt": "h1 > #title < div > #top hr \\ < main > _box in #main \\ <",
      "components/_box.txt": "span > #in <",
    });
    const page = (title, top, main) => `<h1>${title}</h1><div>${top}<hr /></div><main><span>${main}</span></main>`;
    expect(pages).toEqual({
      "a.html": page("A", "<span><i>x</i></span>", "<p>Hi</p>"),
      "b.html": page("#title", "", ""),
      "c.html": `<hr />${page("C", "no", "<b>c</b>")}`,
    });
    expect(sources["pages/a.html"]).toMatch(/^---\nlayout: \/_includes\/page.html\ntitle: A\n---\n/);
    expect(warnings).toEqual([warning("pages/a.txt:8:1: warning: this is left out")]);
  });

  test("embedded files stay files", () => {
    const { out, sources } = convert({
      "pages/a.txt": "style > !embed /public/a.css \\ < _note name b \\",
      "components/_note.txt": "i > !embed /notes/#name.txt \\ <",
      "public/a.css": "a > b {}",
      "notes/b.txt": "#!VAR(x)",
    });
    expect(out).toEqual({ "a.html": "<style>a > b {}</style><i>#!VAR(x)</i>", "public/a.css": "a > b {}" });
    expect(sources["pages/a.html"]).toContain("#!INCLUDE_RAW(/public/a.css)");
  });

  test("what will differ is reported", () => {
    const { warnings } = convert({
      "pages/a.txt": "pre > !embed /public/a \\ < _c more id x \\",
      "components/_c.txt": "b #more > <",
      "public/a": "a",
      "public/.env": "",
    });
    expect(warnings).toEqual([
      warning("pages/a.txt:1:7: warning: the embedded file keeps its white space"),
      warning("pages/a.txt:1:28: warning: #more stands for the name"),
      warning("public/.env: warning: this is copied"),
    ]);
  });
});

test("a title that some page lacks is renamed as a reserved name is", () => {
  const { sources, out } = imported("txtweb", {
    "contents/base.txt": "title > #title >< < main > #main >< <",
    "contents/title.txt": "Home",
    "contents/main.txt": "h1 > A <",
    "contents/b/main.txt": "h1 > B <",
  });
  expect(sources["pages/index.html"]).toContain("title_text: Home");
  expect(out["index.html"]).toContain("<title>Home</title>");
  expect(out["b/index.html"]).toContain("<title></title>");
});

test.each([
  [{ "a.txt": "" }, "this is not a txtweb project"],
  [{ "contents/a/base.txt": "" }, "contents: error: there is no skeleton at the root"],
  [{ "contents/base.txt": "p >\n _x > <" }, "base.txt:2:2: error: no component is named _x"],
  [{ "contents/base.txt": "p > a <<" }, "base.txt:1:8: error: this < has no open element"],
  [
    { "contents/base.txt": "", "components/_a.txt": "_b >", "components/_b.txt": "" },
    "_a.txt:1:1: error: a component cannot use a component",
  ],
  [{ "pages/a.txt": "", "components/a.txt": "" }, "components/a.txt: error: the names of a component"],
  [{ "pages/a.txt": "", "components/_a_b.txt": "", "components/_a/_b.txt": "" }, "are both called _a_b"],
  [{ "pages/a.txt": "_a \\", "components/_a.txt": "_a \\" }, "_a.txt:1:1: error: these components form a cycle"],
  [{ "pages/a.txt": "_a > <", "components/_a.txt": "" }, "a.txt:1:1: error: _a takes no children"],
  [{ "pages/a.txt": "_a k @x \\", "components/_a.txt": "" }, "a.txt:1:1: error: this file has no section @x"],
  [{ "pages/a.txt": "_a k @x \\\n@x\n_a k @x \\", "components/_a.txt": "" }, "a.txt:3:1: error: the section @x"],
  [{ "pages/a.txt": "@x\n@x" }, "a.txt:2:1: error: there are two sections @x"],
  [{ "pages/a.txt": "@x\np > < <" }, "a.txt:2:7: error: this < has no open element"],
  [{ "pages/a.txt": "p > !embed /public/x \\ <" }, "a.txt:1:5: error: public/x"],
  [{ "pages/a.txt": "!embed ../x \\" }, "a.txt:1:1: error: ../x is outside the project"],
])("a malformed project is refused: %#", (files, message) => {
  expect(refusal("txtweb", files)).toContain(message);
});
