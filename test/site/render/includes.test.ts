import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const page = async (source, files = {}, config = "") =>
  (await outputsOf({ "a.html": source, ...files }, config))["a.html"];
const markdown = async (source, files = {}, config = "") =>
  (await outputsOf({ "a.md": source, ...files }, `layout = false\nminify = false\n${config}`))["a.html"];

describe("an include", () => {
  test("keeps its meaning as a fragment", async () => {
    const files = { "_d.css": "margin: 3px;", "_top.html": "<main>", "_half.js": "if (a) {" };
    const html = await page(
      "<style>p { #!INCLUDE(_d.css) }</style>#!INCLUDE(_top.html)<p>in</p></main><script>#!INCLUDE(_half.js) b() }</script>",
      files,
    );
    expect(html).toMatch(
      /^<style>p\{margin:3px\}<\/style><main><p>in<\/p><\/main><script>(a&&b\(\)|if\(a\)\{?b\(\);?\}?)<\/script>$/,
    );
  });

  test("is minified alone where its host's minifier does not see it", async () => {
    expect(await page("<script>a = `#!INCLUDE(_s.css)`</script>", { "_s.css": "a { margin: 3px }" })).toContain(
      "a{margin:3px}",
    );
  });

  test.each(["pre", "textarea"])("is not minified in %s", async (tag) => {
    const html = await page(`<${tag}>#!INCLUDE(_s.css)#!INCLUDE(_b.html)</${tag}>`, {
      "_s.css": "a {  }",
      "_b.html": "x   y",
    });
    expect(html).toBe(`<${tag}>a {  }x   y</${tag}>`);
  });

  test.each(["<code>@</code>", "<script type=text/template>@</script>", "<!-- minify:off --><script>a = `@`</script>"])(
    "keeps its bytes in %s",
    async (host) => {
      expect(await page(host.replace("@", "#!INCLUDE(_s.css)"), { "_s.css": "a { top: 0 }" })).toContain(
        "a { top: 0 }",
      );
    },
  );

  test("does not keep a style or a script from being minified by giving it a URL or data", async () => {
    const source =
      '<style>a { b: url("#!LINK(p.png)"); c: url(#!DATA_URI(p.png)) }</style><script>f( "#!LINK(p.png)" )</script>';
    const html = await page(source, { "p.png": Buffer.alloc(4000) });
    expect(html).toMatch(
      /^<style>a\{b:url\("?p\.png"?\);c:url\(data:image\/png;base64,A{5334}==\)\}<\/style><script>f\("p\.png"\)<\/script>$/,
    );
  });

  test("cannot close the script or style around it", async () => {
    const files = { "_a.js": 'a = "</script>"', "_a.css": 'a { content: "</style>" }' };
    const html = await page(
      "<script>#!INCLUDE(_a.js)</script><style>#!INCLUDE(_a.css)</style>",
      files,
      "minify = false",
    );
    expect(html).toBe('<script>a = "<\\/script>"</script><style>a { content: "<\\/style>" }</style>');
  });

  test("has its syntax errors shown in its own file", async () => {
    const { messages } = await buildSite({
      "a.html": "<p>a</p>\n<script>#!INCLUDE(_a.js)</script>",
      "_a.js": "a()\nb(;",
    });
    expect(messages).toEqual([expect.stringMatching(/^_a\.js:2:3: warning: JavaScript syntax error/)]);
  });

  test("has its own layout, which an argument overrides", async () => {
    const files = { "_b.html": "---\nlayout: _l.html\n---\nb", "_l.html": "[#!SLOT()]", "_m.html": "(#!SLOT())" };
    expect(
      await page('#!INCLUDE(_b.html)#!INCLUDE(_b.html, layout = "_m.html")#!INCLUDE(_b.html, layout = false)', files),
    ).toBe("[b](b)b");
  });

  test("that pages share still gives each its own result", async () => {
    const nav = '#!VAR(page.url) #!LINK(/a.html) #!BASE64(#!LINK(/a.html)) #!VAR((pages("/"))[0].url)';
    const out = await outputsOf({ "a.html": "#!INCLUDE(/_n.html)", "d/b.html": "#!INCLUDE(/_n.html)", "_n.html": nav });
    expect(out).toEqual({
      "a.html": `/a.html a.html ${btoa("a.html")} /d/b.html`,
      "d/b.html": `/d/b.html ../a.html ${btoa("../a.html")} /a.html`,
    });
  });

  test("leaves an XML output well-formed, with its stylesheet", async () => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><foreignObject><div xmlns="http://www.w3.org/1999/xhtml">
      <style><![CDATA[ #!INCLUDE(s.css) ]]></style>#!INCLUDE(b.md)</div></foreignObject></svg>`;
    const config = '[[target]]\npath = "a.svg"\nfiletype = "html"';
    const out = await outputsOf({
      "site.toml": config,
      "a.svg": svg,
      "s.css": "a > b { margin: 3px }",
      "b.md": "x&nbsp;<br>\n\n---\n\n- [x] y",
    });
    expect(() => new SaxesParser().write(out["a.svg"]).close()).not.toThrow();
    expect(out["a.svg"]).toMatch(/viewBox="0 0 9 9".*a>b\{margin:3px\}.*<hr\/>/s);
  });
});

describe("Markdown", () => {
  const files = {
    "_b.html": "<div>\n\n      <b>*x*</b>\n</div>",
    "_i.html": "<i>*y*</i>",
    "_t.txt": "*t* ```\n",
    "_h.md": "# H",
  };
  test.each([
    ["a\n#!INCLUDE(_b.html)\n\nb", "<p>a</p>\n<div>\n\n      <b>*x*</b>\n</div><p>b</p>\n"],
    ["a #!INCLUDE(_i.html) b", "<p>a <i>*y*</i> b</p>\n"],
    ["- a\n\n  #!INCLUDE(_b.html)", "<ul>\n<li><p>a</p>\n<div>\n\n      <b>*x*</b>\n</div></li>\n</ul>\n"],
    ["```\n#!INCLUDE(_i.html)\n#!INCLUDE(_t.txt)\n```", "<pre><code>&lt;i&gt;*y*&lt;/i&gt;\n*t* ```\n</code></pre>\n"],
    ["`#!RAW('`<b>')` #!RAW('*a*')", "<p><code>`&lt;b&gt;</code> <em>a</em></p>\n"],
    ["# H\n\n#!INCLUDE(_h.md)\n\n# H", '<h1 id="h">H</h1>\n<h1 id="h-2">H</h1>\n<h1 id="h-1">H</h1>\n'],
    ["# A *b* & #!VAR('C d')", '<h1 id="a-b--c-d">A <em>b</em> &amp; C d</h1>\n'],
    ["<#!VAR('https://x.org/_a_')>", '<p><a href="https://x.org/_a_">https://x.org/_a_</a></p>\n'],
    ["~~a~~ www.example.org", '<p><del>a</del> <a href="http://www.example.org">www.example.org</a></p>\n'],
    ["#!EACH(n in [1, 2])\n- #!VAR(n)\n#!END", "<ul>\n<li>1</li>\n<li>2</li>\n</ul>\n"],
  ])("%j", async (source, html) => {
    expect(await markdown(source, files)).toBe(html);
  });

  test("has footnotes", async () => {
    expect(await markdown("a[^1]\n\n[^1]: b")).toMatch(/href="#(footnote-1)".*id="\1">\s*<p>b/s);
  });

  test("keeps an include's footnotes apart from the page's", async () => {
    const ids = (await markdown("#!INCLUDE(_n.md)\n\na[^1]\n\n[^1]: b", { "_n.md": "c[^1]\n\n[^1]: d" })).match(
      / id="[^"]*"/g,
    );
    expect([ids.length, new Set(ids).size]).toEqual([6, 6]);
  });

  test("links from the site's root to a source", async () => {
    const out = await outputsOf({
      "site.toml": '[[target]]\npath = "s"\noutput = "."',
      "s/d/a.gmi": "=> /b.gmi",
      "s/b.gmi": "",
    });
    expect(out["d/a.html"]).toContain("href=../b.html");
  });

  test("links to the outputs of published sources", async () => {
    const others = { "d/b c.md": "---\noutput: e.html\n---", "f.gmi": "=> a.md" };
    const { out } = await buildSite({
      "a.md": "[](d/b%20c.md#x) [](/f.gmi) [](gone.md) [](https://x.org/a.md)",
      ...others,
    });
    expect(out["a.html"].match(/(?<=href=)[^>]+/g)).toEqual(["e.html#x", "f.html", "gone.md", "https://x.org/a.md"]);
    expect(out["f.html"]).toContain("href=a.html");
  });

  test("takes megabytes of Base64", async () => {
    const html = await markdown("![](#!DATA_URI(_p.png))", { "_p.png": Buffer.alloc(6_000_000) });
    expect(html.length).toBe('<p><img src="data:image/png;base64," alt=""></p>\n'.length + 8_000_000);
  });

  test("gets a minimal document unless it is one", async () => {
    const out = await outputsOf({
      "a.md": "x\n\nA & B\n---",
      "b.md": "x",
      "c.md": "#!INCLUDE(_top.html)\n\nx",
      "_top.html": "<!doctype html>",
    });
    expect(out["a.html"]).toMatch(
      /^<!doctype html><meta charset=utf-8><meta name=viewport [^>]*><title>A &amp; B<\/title>\s*<p>x/,
    );
    expect(out["b.html"]).toContain("<title>b</title>");
    expect(out["c.html"]).toMatch(/^<!doctype html>\s*<p>x<\/p>\s*$/);
  });
});

describe("components", () => {
  const files = {
    "c/Card.html": "<div>#!VAR(t ?? '-'):#!SLOT()</div>",
    "c/Ui/Dot.html": "<i>.</i>",
    "c/Header.html": "H",
  };
  const config = 'components = "c"';

  test("nest, take attributes, and leave HTML, comments and scripts alone", async () => {
    const source =
      '<Card t="a &amp; #!VAR(1)"><Card><Ui:Dot /></Card></Card><Header /><BR><!--! <Gone /> --><script type=text/x>"<Gone>"</script>';
    expect(await page(source, files, config)).toMatch(
      /^<div>a &amp; 1:<div>-:<i>\.<\/i><\/div><\/div>H<BR><!--! <Gone \/> --><script type=text\/x>"<Gone>"<\/script>$/i,
    );
  });

  test("translate their Markdown, and are text in code", async () => {
    expect(await markdown("<Card>*a*</Card>\n\n<Card>\n  b\n\n  c\n</Card>\n\n`<Gone />`", files, config)).toBe(
      "<div>-:<em>a</em></div><div>-:<p>b</p>\n<p>c</p>\n</div><p><code>&lt;Gone /&gt;</code></p>\n",
    );
  });

  test("take a whole value from a lone VAR", async () => {
    const own = { "c/List.html": "#!EACH(x in items)#!VAR(x)#!END#!IF(off)!#!END" };
    expect(await page('<List items="#!VAR([1, 2])" off="#!VAR(false)" />', own, config)).toBe("12");
  });

  test("must exist", async () => {
    const { messages, report } = await buildSite({ "a.html": "\n <Crad />", ...files }, config);
    expect([messages, report.diagnostics[0].hint]).toEqual([
      ["a.html:2:2: error: no component is named Crad"],
      "did you mean Card?",
    ]);
  });
});

describe("white space", () => {
  const poem = '<div class="poem">a   b</div><p>c   d</p>';
  const rule = ".poem { white-space: pre }";
  test.each([
    ["a linked sheet", '<link rel="stylesheet" href="s.css?v=1">', { "s.css": rule }],
    [
      "a sheet that it imports",
      '<link rel="stylesheet" href="/s.css">',
      { "s.css": '@import "d/t.min.css";', "d/t.min.css": rule },
    ],
    ["Sass", '<link rel="stylesheet" href="#!LINK(s.scss)">', { "s.scss": `$a: 1; ${rule}` }],
    [
      "a sheet that front matter moves",
      '<link rel="stylesheet" href="t.css">',
      { "s.css": `---\noutput: t.css\n---\n${rule}` },
    ],
    ["an asset", '<link rel="stylesheet" href="#!ASSET(_s.css)">', { "_s.css": '@import "_t.css";', "_t.css": rule }],
    ["an embedded sheet", '<link rel="stylesheet" href="#!DATA_URI(_s.css)">', { "_s.css": rule }],
    ["a bundle", '<link rel="stylesheet" href="#!BUNDLE(css)">#!USE(_s.css)', { "_s.css": rule }],
    ["a sheet named by a value", '<link rel="stylesheet" href="#!VAR(\'s\').css">', { "s.css": rule }],
  ])("is kept for a rule in %s", async (_, head, files) => {
    expect(await page(head + poem, files)).toMatch(/>a {3}b<.*c d/);
  });
});

test.each([
  ["a.html", "<p>One <!-- #!INCLUDE(_gone.html) --> two"],
  ["a.html", '<p>One <!--\n<a href="#!LINK(gone.md)"><img src="#!ASSET(_gone.png)"></a>\n--> two'],
  ["a.md", "One\n\n<!--\n#!WRAP(_gone.html)\n\nText\n#!END\n-->\n\ntwo"],
])("a call that is commented out in %s may name a missing file: %j", async (name, text) => {
  expect((await outputsOf({ [name]: text }))["a.html"]).toMatch(/One(?:\s|<\/?p>)*two/);
});

test.each([
  ["a.html", "<!-- a --> #!INCLUDE(_gone.html) <!-- b -->"],
  ["a.html", "<!--[if IE]>#!INCLUDE(_gone.html)<![endif]-->"],
  ["a.html", '<script>a = "<!-- #!INCLUDE(_gone.html) -->"</script>'],
  ["a.md", "`<!-- #!INCLUDE(_gone.html) -->`"],
  ["a.js", 'a = "<!-- #!INCLUDE(_gone.html) -->"'],
])("a missing file is an error in %s: %j", async (name, text) => {
  expect((await buildSite({ [name]: text })).messages).toEqual([expect.stringContaining("does not exist")]);
});

test.each(["marked", "satteri"])("a block in a quotation is not quoted again, on %s", async (engine) => {
  const out = await outputsOf(
    { "a.md": "> One\n>\n> #!WRAP(_w.html)\n> Two\n>\n> > Three\n> #!END\n", "_w.html": "<aside>#!SLOT()</aside>" },
    `markdown.engine = "${engine}"`,
  );
  expect(out["a.html"].replace(/\s/g, "")).toContain(
    "<blockquote><p>One</p><aside><p>Two</p><blockquote><p>Three</p></blockquote></aside></blockquote>",
  );
});
