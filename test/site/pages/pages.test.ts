import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const post = (title, date, tags = "", body = `About ${title}.`) =>
  `---\ntitle: ${title}\ndate: ${date}\ntags: [${tags}]\n---\n${body}\n`;
const blog = {
  "blog/a.md": post("Ant", "2024-01-01", "x, y"),
  "blog/b.md": post("Bee & Co", "March 1, 2024", "x"),
  "blog/2024-02-01-c.md": "---\ntags: [y]\n---\n# Cat\n\n![](cat.png) [a](a.md)",
  "blog/draft.md": "---\ndraft: yes\n---",
  "blog/undated.html": "<h1>#!VAR('U' | lower)</h1>",
  "blog/index.html": "",
};
const listed = async (template, files = blog, config = "") =>
  (await outputsOf({ ...files, "list.html": template }, config))["list.html"];

describe("front matter", () => {
  test.each([
    ["---\n---\nx", { "a.html": "x" }],
    ["---\njust text\n---\nx", { "a.html": "---\njust text\n---\nx" }],
    ["---\na: 1\n---\nabove\n\n---\nbelow", { "a.html": "above\n\n---\nbelow" }],
    ["---\nv: 1.10\n--- |\n  #!VAR(v)\n   b\n", { "a.html": "1.10\n b\n" }],
    [
      "---\nfilename: b\nv: 1\nw: 2\n---\ndirectory: d\nextension: txt\nv: 3\n---\n#!VAR(v)#!VAR(w)",
      { "b.html": "12", "d/b.txt": "32" },
    ],
    ['---\nn: X Y\noutput: "d/#!VAR(n | slug)/"\n---\nx', { "d/x-y/index.html": "x" }],
    [
      "---\nfilter: [markdown, outline]\nlayout: none\n---\n## A",
      { "a.html": '<h2 id="a"><span class="heading-num">1</span>A</h2>\n' },
    ],
    ["---\ndraft: true\n---\nx", {}],
  ])("%j", async (source, expected) => {
    expect(await outputsOf({ "a.html": source }, "minify = false")).toEqual(expected);
  });

  test.each([
    ["---\ntitle: Part 1: start\n---", /^a.md:2:\d+: error: bad YAML/],
    ["---\noutput: #!VAR(a).html\n---", /^a.md:2:9: error: YAML would drop this value/],
    ['---\noutput: "#!VAR(nope).html"\n---', /^a.md:2:9: error: nope is not defined/],
    ["---\noutput: ../b.html\n---", /^a.md:2:9: error: the output ..\/b.html is outside/],
    ["---\nlayout: _gone.html\n---", /^a.md:2:9: error: _gone.html does not exist/],
    ["---\nlayout: _l.html\n---", /^_l.html:2:9: error: these layouts form a cycle/],
    ["---\nfilter: erb\n---", /^a.md:2:9: error: no translator is named erb/],
    ["---\ndate: 03/04/2025\n---", /^a.md:2:7: error: the date "03\/04\/2025" is ambiguous/],
    ["---\neach: pages('gone')\noutput: x.html\n---", /^a.md:2:7: error: gone does not exist/],
    ["---\neach: 1 2\noutput: x.html\n---", /^a.md:2:7: error: expected the end/],
    ["---\neach: '[1, 2]'\noutput: x.html\n---", /error: the items 1 and 2 are both bound for x.html/],
  ])("%j is an error", async (source, message) => {
    const { messages, out } = await buildSite({ "a.md": source, "_l.html": "---\nlayout: _l.html\n---" });
    expect([messages, out]).toEqual([[expect.stringMatching(message)], {}]);
  });

  test("drafts are built on request", async () => {
    expect(await outputsOf({ "a.html": "---\ndraft: true\n---\nx" }, "", { drafts: true })).toEqual({ "a.html": "x" });
  });
});

describe("layouts", () => {
  test("chain, and see what the page set", async () => {
    const out = await outputsOf({
      "a.md": "---\nlayout: _post.html\n---\n# Hi\n#!SET(side)\n*N*\n#!END\n",
      "_post.html": "---\nlayout: _base.html\n---\n<article>#!SLOT()</article>",
      "_base.html": "<title>#!VAR(title)</title>#!SLOT(side)#!SLOT(foot, none)#!SLOT()",
    });
    expect(out["a.html"]).toBe("<title>Hi</title><p><em>N</em></p>\nnone<article><h1 id=hi>Hi</h1>\n</article>");
  });

  test("from the config wrap only HTML fragments", async () => {
    const files = {
      "l.html": "[#!SLOT()]",
      "a.html": "#!INCLUDE(_b.html)",
      "_b.html": "b",
      "c.html": "<!doctype html>c",
      "d.css": "d{top:0}",
      "e.html": "---\nlayout: false\n---\ne",
    };
    expect(await outputsOf(files, 'layout = "l.html"')).toEqual({
      "l.html": "[]",
      "a.html": "[b]",
      "c.html": "<!doctype html>c",
      "d.css": "d{top:0}",
      "e.html": "e",
    });
  });

  test("are the weakest source of variables", async () => {
    const out = await outputsOf(
      {
        "site.toml": 'vars = { b = 2, c = 2, d = 2, title = 2 }\n[[target]]\npath = "."\nvars = { c = 3, d = 3 }',
        "_l.html": "---\na: 1\nb: 1\n---\n#!SLOT()#!VAR([a, b, c, d, title, e, f] | join(''))",
        "a.html": "---\nlayout: _l.html\ne: 6\nf: 6\n---\n<h1>5</h1>#!SET(f = 7)#!VAR(a):",
      },
      "",
      { vars: { d: 4, title: 4, e: 4 } },
    );
    expect(out["a.html"]).toBe("<h1>5</h1>1:1234567");
  });

  test("number headings once, and leave a second table of contents alone", async () => {
    const files = {
      "a.html": "---\nlayout: _l.html\noutline: true\n---\n<h2>A</h2>",
      "_l.html": "<toc />#!SLOT()",
      "b.html": "<toc /><h2>A</h2><toc />",
      "_m.html": "#!SLOT()",
    };
    const out = await outputsOf(files, 'minify = false\nlayout = "_m.html"');
    expect(out["a.html"]).toBe(
      '<ol><li><a href="#h1">A</a></li></ol><h2 id="h1"><span class="heading-num">1</span>A</h2>',
    );
    expect(out["b.html"]).toBe(`${out["a.html"]}<toc />`);
  });

  test("warn when they drop the page, and name it", async () => {
    const { messages, report } = await buildSite({ "a.html": "a", "_l.html": "l" }, 'layout = "_l.html"');
    expect(messages).toEqual(["_l.html: warning: this layout leaves out what it wraps"]);
    expect(report.diagnostics[0].includedFrom).toEqual([{ path: "a.html", line: 1, column: 1 }]);
  });

  test("take a title from an included heading", async () => {
    const out = await outputsOf(
      { "a.md": "#!INCLUDE(_r.md)", "_r.md": "# R", "_l.html": "#!VAR(title)#!IF(content)#!END" },
      'layout = "_l.html"',
    );
    expect(out["a.html"]).toBe("R");
  });
});

describe("pages()", () => {
  test("lists newest first, without drafts or the index", async () => {
    expect(
      await listed("#!EACH(p in pages('blog'))#!VAR(p.title) #!VAR(p.url);#!END", blog, 'url = "https://x.org/me"'),
    ).toBe("Bee &amp; Co /me/blog/b.html;Cat /me/blog/2024-02-01-c.html;Ant /me/blog/a.html;u /me/blog/undated.html;");
  });

  test("keeps the calling page on request", async () => {
    expect(await listed("#!EACH(p in pages('/', true))#!VAR(p.url == page.url) #!END", { "a.html": "" })).toBe(
      "false true",
    );
  });

  test("takes a glob, and filters", async () => {
    expect(
      await listed("#!EACH(p in pages('/blog/*.md') | where('tags', 'y') | sort('title'))#!VAR(p.path) #!END"),
    ).toBe("/blog/a.md /blog/2024-02-01-c.md");
  });

  test("moves the URLs in content that is shown elsewhere", async () => {
    const html = await listed("#!RAW(load('blog/2024-02-01-c.md').excerpt)", blog, "clean_urls = false");
    expect(html).toBe('<p><img src=blog/cat.png alt=""> <a href=blog/a.html>a</a></p>');
  });

  test("lets posts list each other, without the caller", async () => {
    const body = (name) => `${name}\n\n#!EACH(p in pages('.'))\n#!RAW(p.excerpt)\n#!END`;
    const out = await outputsOf({ "a.md": body("A"), "b.md": body("B") }, "layout = false");
    expect(out["a.html"].replace(/\s/g, "")).toBe("<p>A</p><p>B</p>");
  });

  test("refuses pages that show each other's content", async () => {
    const { messages } = await buildSite({
      "a.html": "#!RAW(load('b.html').content)",
      "b.html": "#!RAW(load('a.html').content)",
    });
    expect(messages).toEqual([
      expect.stringMatching(/^b.html:1:1: .*show each other's content: a.html → b.html → a.html$/),
      expect.stringMatching(/^a.html:1:1/),
    ]);
  });

  test("gives tag pages and pagination", async () => {
    const out = await outputsOf({
      ...blog,
      "tags.html":
        '---\neach: pages("blog") | group("tags")\noutput: "tags/#!VAR(item.key).html"\n---\n#!VAR(item.items | length)',
      "list.html":
        '---\neach: pages("blog") | chunk(2)\noutput: "p#!VAR(loop.index)/"\n---\n#!VAR([loop.previous ?? 0, item[0].title, loop.next ?? 0] | join)',
    });
    expect(out).toMatchObject({
      "tags/x.html": "2",
      "tags/y.html": "2",
      "p1/index.html": "0, Bee &amp; Co, /p2/",
      "p2/index.html": "/p1/, Ant, 0",
    });
  });
});

describe("URLs", () => {
  test("follow pages that clean_urls moves", async () => {
    const links =
      '<a href="b.html#x"></a><a href="/b.html"></a><img src="i.png"><a href="#top"></a><a href="#!LINK(b.md)"></a><a href="#!VAR(\'#!LINK(index.html)\')"></a>';
    const out = await outputsOf(
      { "a.html": links, "index.html": links, "404.html": links, "b.md": "b" },
      "clean_urls = true\nminify = false",
    );
    const urls = (path) => out[path].match(/(?<==")[^"]*/g);
    expect(urls("a/index.html")).toEqual(["../b/#x", "/b/", "../i.png", "#top", "../b/", "../"]);
    expect(urls("index.html")).toEqual(["b/#x", "/b/", "i.png", "#top", "b/", "./"]);
    expect(urls("404.html").slice(-2)).toEqual(["/b/", "/"]);
  });

  test("are given in full by absolute", async () => {
    const files = { "d/a.html": "#!VAR(page.url | absolute) #!VAR('#!LINK(/i.png)' | absolute)", "i.png": "" };
    expect((await outputsOf(files, 'url = "https://x.org/me/"\nclean_urls = true'))["d/a/index.html"]).toBe(
      "https://x.org/me/d/a/ https://x.org/me/i.png",
    );
  });

  test("are encoded, whichever Unicode form names the file", async () => {
    const out = await outputsOf({ "a.html": "#!LINK(é #1.png)", "e\u0301 #1.png": "" });
    expect(out).toEqual({ "a.html": "%C3%A9%20%231.png", "é #1.png": "" });
  });

  test("of sources with no output are errors", async () => {
    const { messages } = await buildSite({ "a.html": "#!LINK(_b.md)\n#!LINK(c.md)", "_b.md": "" });
    expect(messages).toEqual([
      "a.html:1:1: error: _b.md has no output to link to",
      "a.html:2:1: error: c.md does not exist",
    ]);
  });

  test("in an asset lead to the same files", async () => {
    const out = await outputsOf({
      "d/a.html": "#!ASSET(/_css/s.scss)",
      "_css/s.scss": "a { b: url(../img/p.png); c: url(own.png?v) }",
      "_css/own.png": "own",
      "img/p.png": "p",
    });
    expect(out["d/a.html"]).toMatch(/^\.\.\/assets\/s\.[\da-f]{10}\.css$/);
    const [, own] = /^a\{b:url\(\.\.\/img\/p\.png\);c:url\((own\.\w+\.png)\?v\)\}$/.exec(out[out["d/a.html"].slice(3)]);
    expect(out[`assets/${own}`]).toBe("own");
  });

  test("of equal bundles are equal, and a bundle holds each file once, in order of first use", async () => {
    const page = (uses) => `#!BUNDLE(css) #!BUNDLE(js)${uses.map((name) => `#!USE(_${name})`).join("")}`;
    const files = {
      "_a.css": "a { top: 0 }",
      "_b.css": "#!USE(_c.css)\n@import 'https://x.org/y';b { top: 0 }",
      "_c.css": "c { top: 0 }",
      "_a.js": "a() // x",
      "_b.js": "[b]()",
    };
    const uses = ["a.css", "a.js", "b.css", "b.js"];
    const out = await outputsOf({ ...files, "a.html": page(uses), "b.html": page([...uses, "a.css"]) });
    const [css, js] = out["a.html"].split(" ").map((path) => out[path]);
    expect(out["b.html"]).toBe(out["a.html"]);
    expect(css).toMatch(/^@import ?['"]https:\/\/x.org\/y['"];a\{top:0\}c\{top:0\}b\{top:0\}$/);
    expect(js).toMatch(/^a\(\);?\n?;\[b\]\(\);?$/);
  });

  test("warn of a USE with no bundle", async () => {
    const { messages } = await buildSite({ "a.html": "#!USE(_a.css)", "_a.css": "" });
    expect(messages).toEqual(["a.html:1:1: warning: _a.css is used, but the page has no bundle for it"]);
  });
});

test("the heading above footnotes needs no stylesheet to hide it, and is no title", async () => {
  const out = await outputsOf({ "note.md": "a[^1]\n\n[^1]: b\n" });
  expect(out["note.html"]).toContain("<title>note</title>");
  expect(out["note.html"]).toMatch(/<h2 hidden [^>]*>Footnotes/);
});

test("an include that a heading also uses still gets its links followed", async () => {
  const files = { "a.md": "# A #!INCLUDE(_link.md)\n\ntext", "_link.md": "[b](b.md)", "b.md": "b" };
  expect((await outputsOf(files))["a.html"]).toContain("href=b.html");
});

test("a page that no target publishes is shown under each loader's own variables", async () => {
  const target = (name) => `[[target]]\npath = "${name}.html"\nvars = { who = "${name}" }\n`;
  const page = "#!RAW(load('note.md').content)";
  const files = { "site.toml": target("a") + target("b"), "a.html": page, "b.html": page, "note.md": "#!VAR(who)" };
  const out = await outputsOf(files);
  expect([out["a.html"], out["b.html"]]).toEqual([expect.stringContaining("<p>a"), expect.stringContaining("<p>b")]);
});

test("an excerpt that holds an asset which lists that excerpt is an error", async () => {
  const list = "#!EACH(post in pages('/blog'))#!VAR(post.excerpt)#!END";
  const { messages } = await buildSite({ "a.html": list, "_all.html": list, "blog/p.md": "[x](#!ASSET(/_all.html))" });
  expect(messages).toContainEqual(expect.stringMatching(/^_all.html:1:\d+: error: this is part of the excerpt that/));
});

test("HTML that goes into an XML output stays well-formed, even if the file counts as text", async () => {
  const config = '[[target]]\npath = "a.xml"\nfiletype = "text"\n';
  const files = { "site.toml": config, "a.xml": "<a>#!INCLUDE(b.html)</a>", "b.html": '<p id="b"><c d="e"/></p>' };
  expect(await outputsOf(files)).toEqual({ "a.xml": '<a><p id="b"><c d="e"/></p></a>' });
});
