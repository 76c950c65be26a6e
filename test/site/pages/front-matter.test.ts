import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const toml = (keys, body = "") => `+++\n${keys}\n+++\n${body}`;
const yaml = (keys, body = "") => `---\n${keys}\n---\n${body}`;

describe("TOML front matter", () => {
  test("gives variables, with dates and numbers as typed", async () => {
    const keys = "date = 2024-05-06 23:30:00-07:00\nday = 2024-05-06\nv = 1.10\nn = 2\n[extra]\nlist = [2024-01-02]";
    const body = "#!VAR(date)|#!VAR(day)|#!VAR(v)|#!IF(n == 2)3#!END()|#!VAR(extra.list[0])";
    const out = await outputsOf({ "a.html": toml(keys, body).replaceAll("\n", "\r\n") });
    expect(out["a.html"]).toBe("2024-05-06 23:30:00-07:00|2024-05-06|1.10|3|2024-01-02");
  });

  test("steers the build", async () => {
    const out = await outputsOf({
      "a.md": toml('title = "Beans"\nfilename = "b"', "x"),
      "c.md": toml("draft = true"),
      "d.md": toml('layout = "none"', "d"),
    });
    expect(out).toEqual({
      "b.html": expect.stringContaining("<title>Beans"),
      "d.html": expect.stringMatching(/^<p>d/),
    });
  });

  test.each([
    [toml("a = 1\ntitle = Beans"), /^a.md:3:9: error: bad TOML/, "quotes"],
    [toml("a = 1\ndraft: true"), /^a.md:3:\d+: error: bad TOML/, "key = value"],
    [toml("a = 1\ndate = 2025-02-30"), /^a.md:3:1: error: .*no such day/, "year-month-day"],
    [toml("a = 1\nlayout = 3"), /^a.md:3:1: error: layout must be/, ""],
    [toml("a = 1", "\n#!INCLUDE(gone)"), /^a.md:5:1: error: gone does not exist/, ""],
  ])("%j has an error at its line", async (text, message, hint) => {
    const { messages, report } = await buildSite({ "a.md": text });
    expect(messages).toEqual([expect.stringMatching(message)]);
    expect(report.diagnostics[0].hint ?? "").toContain(hint);
  });
});

test.each(['"false"', "'False'", "no", "off"])("draft: %s is published", async (value) => {
  expect(await outputsOf({ "a.html": yaml(`draft: ${value}`, "a") })).toEqual({ "a.html": "a" });
});

test.each([
  ["---\ntitle: a\ndraft: true\n----\nx", "1:1", "end it with a line of exactly ---"],
  ["---\ntitle: a\ndraft: true\n--\nx", "1:1", "end it"],
  ["---\n# a comment\nmine: a\n ---\nx", "1:1", "end it"],
  ["---\ndraft: true\n...\nx\n\n---\ny", "1:1", "end it"],
  ["---\ndraft: true\n+++\nx", "1:1", "end it"],
  ["+++\ndraft = true\n++++\nx", "1:1", "end it with a line of exactly +++"],
  ["+++\ndraft = true\n---\nx", "1:1", "end it"],
  ["----\ndraft: true\n----\nx", "1:1", "YAML goes between"],
  ["—\ndraft: true\n—\nx", "1:1", "YAML goes between"],
  ["---\u00a0\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  [" ---\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  ["---yaml\ndraft: true\n---\nx", "1:1", "YAML goes between"],
  ['---json\n{"draft": true}\n---\nx', "1:1", "YAML goes between"],
  ["---js\n{\n  draft: true\n}\n---\nx", "1:1", "YAML goes between"],
  [';;;\n{"title": "a", "draft": true}\n;;;\nx', "1:1", "YAML goes between"],
  ["***\ndraft: true\n***\nx", "1:1", "between two lines"],
  ["===\ntitle: a\ndraft: true\n===\nx", "1:1", "between two lines"],
  [toml("draft: true"), "1:1", "YAML goes between"],
  [yaml("draft = true"), "1:1", "TOML goes between"],
  [yaml("draft:true"), "1:1", "a space"],
  [yaml("draft：true"), "1:1", "a colon"],
  [`<!-- mine -->\n${yaml("title: a")}`, "1:1", "first of the file"],
  [`# Plan\n\n${yaml("draft: true")}`, "1:1", "first of the file"],
  ["title: a\ndate: 2024-01-01\n---\nx", "1:1", "between two lines"],
  ["Title: a\nStatus: draft\n\nx", "1:1", "between two lines"],
  [yaml("title: a", "draft: true\n\nx"), "4:1", "move it into"],
  ["---draft: true\n---\nx", "1:1", "a line of its own"],
  ['{\n  "draft": true,\n}\nx', "1:1", "correct the JSON"],
  [';;;\n"draft": true\n;;;\n', "1:1", "goes between"],
  [yaml("title: a", "published: no # later\n"), "4:1", "move it into"],
  [toml("[menu.main]\ndraft = true"), "2:2", "above the first table"],
  [yaml("expiryDate: soon"), "2:13", "year-month-day"],
  [yaml("page: 2"), "2:7", "another name"],
  [toml("vars = 2"), "2:1", "another name"],
  [yaml("permalink: /:year/:title/"), "2:12", "write the address out"],
  [yaml("Title: Learning #rust"), "2:17", "'Learning #rust'"],
  [yaml('redirect_to: "javascript:go()"'), "2:14", "https://"],
])("%j is an error, and is not published", async (text, place, hint) => {
  const { messages, report, out } = await buildSite({ "a.md": text });
  expect([out, messages]).toEqual([{}, [expect.stringContaining(`a.md:${place}: error: `)]]);
  expect(report.diagnostics[0].hint).toContain(hint);
});

test.each([
  "+++\nGood news\n+++\nkept",
  "+++ Latest: kept +++\n",
  "---\nkept\n---\n",
  "----\nNote: kept\n\n----\n",
  "Date: kept\n---\n",
  yaml("title: a", "Note: kept\n\n---\n\nMore"),
  "kept\n\n---\nAuthor: me\n",
  "```\n---\ndraft: true\n---\n```\nkept",
  "kept\n\n    ---\n    draft: true\n    ---\n",
  yaml("published: false\ndraft: false", "kept"),
  yaml("published: 2024-01-01\nDraft: false\nTitle: a\ntitle: b", "kept"),
])("%j is published with no warning", async (text) => {
  expect((await outputsOf({ "a.md": text }))["a.html"]).toContain("kept");
});

test("a quoted value may go on in a line with no indent, unless that looks like a key", async () => {
  const build = (next) => buildSite({ "a.html": `---\nnote: "one\n${next}"\n---\n#!VAR(note)` });
  expect((await build("two")).out).toEqual({ "a.html": "one two" });
  expect((await build("size: 5")).messages).toEqual([expect.stringContaining("bad YAML")]);
});

test.each([
  "\n \n---\ntitle: Oak\n---\n",
  "\u200b---\nTITLE: Oak\n---\n",
  '\n+++\nTitle = "Oak"\n+++\n',
  '+++title="Oak"\n+++\n',
  '{\n  "params": {\n    "a": 1\n  },\n  "title": "Oak"\n}\n',
  '{"title": "Oak"}\n',
  "+++\n+++\n#!SET(title = 'Oak')",
])("%j is read", async (text) => {
  expect(await outputsOf({ "a.html": `${text}#!VAR(title)` })).toEqual({ "a.html": "Oak" });
});

test.each([
  ["tags: a", "tags", ["a"]],
  ["Tags: a b, c,", "tags", ["a b", "c"]],
  ["categories: 2024", "categories", [2024]],
  ['categories: ["a, b"]', "categories", ["a, b"]],
  ['tags: [\n  "a]", # [\nb\n]\nx: |\n  y: [\n  ]', "[tags, x]", [["a]", "b"], "y: [\n]\n"]],
  ["a:\n  b: {\n  c: [\n1\n]\n}\nd: 2", "[a, d]", [{ b: { c: [1] } }, 2]],
  ["title: Ann's diary #12", "title", "Ann's diary #12"],
  ["title: #1 fan\ncolour: #fa0\nl:\n- Track #4", "[title, colour, l]", ["#1 fan", "#fa0", ["Track #4"]]],
  ["title: A # 12\nn: 3 #4 is too many\nk: v #old", "[title, n, k]", ["A", 3, "v"]],
  ['x: |\n  title: A #b\ntitle: "B" #1\nl: #1 first\n- a', "[x, title, l]", ["title: A #b\n", "B", ["a"]]],
])("%j gives its values", async (keys, expression, value) => {
  const out = await outputsOf({ "a.json": yaml(keys, `#!RAW(${expression} | json)`) });
  expect(JSON.parse(out["a.json"])).toEqual(value);
});

test.each([
  ["b/a.md", "Permalink: /about/", "about/index.html", "about/index.html"],
  ["b/a.md", "permalink: /about", "about.html", "about/index.html"],
  ["b/a.md", "output: v1.2", "v1.2.html", "v1.2/index.html"],
  ["b/a.md", "permalink: x.html\nslug: y", "x.html", "x.html"],
  ["b/a.css", "output: x", "x", "x"],
  ["b/a.md", "slug: tea", "b/tea.html", "b/tea/index.html"],
  ["b/a.md", "slug: /tea", "tea.html", "tea/index.html"],
  ["b/a.md", "slug: tea\ndirectory: c", "c/tea.html", "c/tea/index.html"],
  ["b/a.md", "slug:", "b/a.html", "b/a/index.html"],
  ["b/a/index.md", "slug: tea", "b/tea/index.html", "b/tea/index.html"],
  ["index.md", "slug: home", "index.html", "index.html"],
  ["404.md", "slug: lost", "404.html", "404.html"],
])("%s with %j is published as %s, or as %s with clean URLs", async (source, keys, plain, clean) => {
  const files = { [source]: yaml(keys) };
  expect(Object.keys(await outputsOf(files))).toEqual([plain]);
  expect(Object.keys(await outputsOf(files, "clean_urls = true"))).toEqual([clean]);
});

test.each([
  ["p/#!VAR(title | slug)/", "p/tea/index.html"],
  ["#!VAR(slug)/page.html", "tea/page.html"],
])("a slug ends the permalink %s, unless that places it itself", async (pattern, output) => {
  const out = await outputsOf({ "a.md": yaml("title: Oak\nslug: tea") }, `permalink = "${pattern}"`);
  expect(Object.keys(out)).toEqual([output]);
});

test("aliases need no config, and a note's other names are none", async () => {
  const files = { "a.md": yaml("Aliases: [/b/, c/d, e.html, Why tea?, TCP/IP, tea]\nredirect_from: f") };
  expect(Object.keys(await outputsOf(files))).toEqual([
    "a.html",
    "b/index.html",
    "c/d/index.html",
    "e.html",
    "f/index.html",
  ]);
  expect(Object.keys(await outputsOf(files, "aliases = false"))).toEqual(["a.html"]);
});

test.each([
  ["https://example.com/?a&b", "https://example.com/?a&amp;b"],
  ["/b.html#c", "../b/#c"],
  ["b.md", "../b/"],
])("redirect_to: %s sends the browser on, and stays out of the sitemap", async (to, url) => {
  const config = 'clean_urls = true\nsitemap = true\nurl = "https://example.org/site/"';
  const out = await outputsOf({ "a.md": yaml(`redirect_to: ${to}`), "b.md": "B" }, config);
  expect(out["a/index.html"]).toContain(`content="0;url=${url}"`);
  expect(out["sitemap.xml"].match(/(?<=<loc>)[^<]*/g)).toEqual(["https://example.org/site/b/"]);
});

test("URLs follow a folder's index that its slug moves", async () => {
  const files = {
    "b/a/index.html": yaml("slug: tea", '<img src="p.png">'),
    "b/a/p.png": "p",
    "c.html": '<a href="b/a/">',
  };
  expect(await outputsOf(files, "minify = false\nclean_urls = true")).toMatchObject({
    "b/tea/index.html": '<img src="../a/p.png">',
    "c/index.html": '<a href="../b/tea/">',
  });
});

test("a permalink is an address, so its escapes are decoded", async () => {
  expect(Object.keys(await outputsOf({ "a.md": yaml("permalink: /caf%C3%A9%20bar/") }))).toEqual([
    "café bar/index.html",
  ]);
});

test("redirect_to may be a list, whose first address counts", async () => {
  const out = await outputsOf({ "a.md": yaml("redirect_to:\n  - https://example.org/b") });
  expect(out["a.html"]).toContain("url=https://example.org/b");
});

test.each(["html_document", "blogdown::html_page", "{md_document: {variant: gfm}}"])(
  "R Markdown's output: %s names a format, and moves no page",
  async (format) => {
    expect(Object.keys(await outputsOf({ "a.md": yaml(`output: ${format}`) }))).toEqual(["a.html"]);
  },
);

test("a heading in a template is not the title", async () => {
  const out = await outputsOf({ "a.html": "<template><h1>Row</h1></template><h1>Shop</h1>[#!VAR(title)]" });
  expect(out["a.html"]).toContain("[Shop]");
});
