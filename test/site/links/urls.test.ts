import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const SITE = 'url = "https://example.org/shop/"';
const CLEAN = `${SITE}\nclean_urls = true\nminify = false`;
const assetOf = (out, name) => out[Object.keys(out).find((path) => new RegExp(`^assets/${name}$`).test(path))];

describe("a page that clean_urls moves", () => {
  test.each([
    [
      '<script type="importmap">{"imports":{"a":"./a.js","b/":"./b/"},"scopes":{"c/":{"d":"/d.js"}}}</script>',
      '<script type="importmap">{"imports":{"a":"../a.js","b/":"../b/"},"scopes":{"../c/":{"d":"/d.js"}}}</script>',
    ],
    [
      '<script type="module">import a from "./a.js"; import "b"; import("./p/c.js"); f("./d.js")</script>',
      '<script type="module">import a from "../a.js"; import "b"; import("./c.js"); f("./d.js")</script>',
    ],
    ['<!-- <base href="/"> --><img src="a.png">', '<!-- <base href="/"> --><img src="../a.png">'],
    ['<meta property="og:image" content="a.png">', '<meta property="og:image" content="../a.png">'],
    [
      '<link rel="canonical" href="https://example.org/shop/p.html">',
      '<link rel="canonical" href="https://example.org/shop/p/">',
    ],
    [
      '<svg><use href="#a"/><rect fill="url(b.svg#c)"/></svg>',
      '<svg><use href="#a"/><rect fill="url(../b.svg#c)"/></svg>',
    ],
    [
      '<template><a href="{{a}}"><img src="b/{{ c }}.png"></a></template>',
      '<template><a href="{{a}}"><img src="../b/{{ c }}.png"></a></template>',
    ],
    ['<iframe srcdoc="<img src=a.png>"></iframe>', '<iframe srcdoc="&lt;img src=../a.png>"></iframe>'],
    [
      '#!VAR("a.png" | absolute) #!VAR("p.html#a" | absolute)',
      "https://example.org/shop/a.png https://example.org/shop/p/#a",
    ],
    [
      '#!VAR("#!LINK(a.png)" | absolute) #!VAR("#a" | absolute)',
      "https://example.org/shop/a.png https://example.org/shop/p/#a",
    ],
  ])("%s", async (source, result) => {
    expect((await outputsOf({ "p.html": source, "a.png": "" }, CLEAN))["p/index.html"]).toBe(result);
  });

  test("has the new hash of a style in its security policy", async () => {
    const page = (css) =>
      `<meta http-equiv="Content-Security-Policy" content="style-src 'sha256-${createHash("sha256").update(css).digest("base64")}'"><style>${css}</style>`;
    const out = await outputsOf({ "p.html": page("p { background: url(a.png) }") }, CLEAN);
    expect(out["p/index.html"]).toBe(page("p { background: url(../a.png) }"));
  });

  test("is followed by a web manifest", async () => {
    const out = await outputsOf({ "p.html": "", "app.webmanifest": '{"name":"p.html","start_url":"p.html?a"}' }, CLEAN);
    expect(out["app.webmanifest"]).toBe('{"name":"p.html","start_url":"p/?a"}');
  });
});

test.each([
  ["_a.webmanifest", '{"icons":[{"src":"b.png"}],"start_url":"."}', '{"icons":[{"src":"../b.png"}],"start_url":"../"}'],
  ["_a.min.js", "f()\n//# sourceMappingURL=b.map", "f()\n//# sourceMappingURL=../b.map"],
  ["_a.min.css", "a{}/*# sourceMappingURL=b.map */", "a{}/*# sourceMappingURL=../b.map */"],
  [
    "_a.js",
    'import"./b.js";import"./no.js";new URL("b.png",import.meta.url)',
    'import"../b.js";import"./no.js";new URL("../b.png",import.meta.url)',
  ],
  [
    "_a.svg",
    '<?xml-stylesheet href="b.css"?><svg fill="url(b.png)"/>',
    '<?xml-stylesheet href="../b.css"?><svg fill="url(../b.png)"/>',
  ],
])("the URLs of the asset %s lead to the same files", async (name, source, result) => {
  const files = { "p.html": `#!ASSET(${name})`, [name]: source, "b.png": "", "b.map": "", "b.js": "", "b.css": "" };
  expect(assetOf(await outputsOf(files, "minify = false"), "_a.*")).toBe(result);
});

describe("status pages", () => {
  test("have their own URLs from the site's root, if the config says where that is", async () => {
    const files = {
      "de/404.html": '<img src="a.png"><a href="#a"></a><script>import("./#!LINK(/b.js)")</script>',
      "b.js": "",
    };
    expect((await outputsOf(files, `${SITE}\nminify = false`))["de/404.html"]).toBe(
      '<img src="/shop/de/a.png"><a href="#a"></a><script>import("/shop/b.js")</script>',
    );
    expect((await outputsOf(files))["de/404.html"]).toContain("src=a.png");
  });

  test("are not the numbered pages of a series", async () => {
    const each = '---\neach: "[404]"\noutput: "list/#!VAR(item).html"\n---\n';
    const files = { "404.md": "", "500.md": "", "e/404.md": "", "e/437.md": "", "each.html": each };
    const out = await outputsOf(files, `${CLEAN}\nsitemap = true`);
    expect(out["sitemap.xml"].match(/(?<=shop\/)[^<]+/g)).toEqual(["e/404/", "e/437/", "list/404.html"]);
    expect(Object.keys(out).filter((path) => path.startsWith("e/"))).toEqual(["e/404/index.html", "e/437/index.html"]);
  });
});

test("a source that two targets publish is linked and listed within each", async () => {
  const target = (output, more = "") => `[[target]]\npath = "s"\noutput = "${output}"\n${more}\n`;
  const { out } = await buildSite({
    "site.toml": `layout = false\n${target("source", 'mode = "copy"')}${target("en")}${target("de")}`,
    "s/a.md": '[b](b.md) #!INCLUDE(_n.html) #!VAR(pages(".")[0].url) #!VAR(load("b.md").url)',
    "s/_n.html": "#!LINK(c.png)",
    "s/b.md": "",
    "s/c.png": "",
  });
  for (const lang of ["en", "de"]) {
    expect(out[`${lang}/a.html`]).toBe(`<p><a href=b.html>b</a> c.png /${lang}/b.html /${lang}/b.html</p>`);
  }
});

test("a URL in decomposed Unicode follows its file to the composed name", async () => {
  const name = "cre\u0300me.png";
  const out = await outputsOf({
    "a.html": `<img src="${encodeURI(name)}">`,
    "a.css": `a{top:url(${name})}`,
    [name]: "",
  });
  expect(out).toEqual({
    "a.html": "<img src=cr%C3%A8me.png>",
    "a.css": "a{top:url(cr%C3%A8me.png)}",
    "cr\u00e8me.png": "",
  });
});

test.each([
  ["/shop/", "docs/a.html#b", "docs/a/#b"],
  ["https://example.org/shop/docs/", "a.html", "a/"],
  ["../docs/", "a.html", "a/"],
  ["/shop/", "docs/a.png", "docs/a.png"],
  ["https://example.com/shop/", "docs/a.html", "docs/a.html"],
])("from a base of %s, %s becomes %s under clean_urls", async (base, typed, written) => {
  const page = (url) => `<base href="${base}"><a href="${url}">a</a>`;
  expect((await outputsOf({ "p.html": page(typed), "docs/a.html": "" }, CLEAN))["p/index.html"]).toBe(page(written));
});

test("speculation rules follow the pages that clean_urls moves", async () => {
  const rules = (urls) =>
    `<script type="speculationrules">{"prefetch":[{"urls":${urls},"eagerness":"moderate"}]}</script>`;
  const out = await outputsOf({ "p.html": rules('["a.html","b.pdf"]'), "a.html": "" }, CLEAN);
  expect(out["p/index.html"]).toBe(rules('["../a/","../b.pdf"]'));
});

describe("a page that its front matter moves", () => {
  const FILES = { "blog/p.png": "x", "blog/b.md": "# B", "2024/tea/own.png": "x", "index.html": "Home" };

  test.each([
    ["output: 2024/tea/", "2024/tea/index.html", "../../blog/"],
    ["directory: 2024", "2024/a.html", "../blog/"],
  ])("with %s still finds what lies beside its source", async (key, output, folder) => {
    const page = `---\n${key}\n---\n<img src="p.png"><a href="b.html#c"></a><img src="gone.png">`;
    const out = await outputsOf({ ...FILES, "blog/a.html": page }, "minify = false");
    expect(out[output]).toBe(`<img src="${folder}p.png"><a href="${folder}b.html#c"></a><img src="gone.png">`);
  });

  test("keeps a URL that works from its new place, also to a page that moved there", async () => {
    const links = '<img src="own.png"><img src="./../../blog/p.png"><a href="b.html"></a><a href="./"></a>';
    const files = {
      ...FILES,
      "blog/own.png": "y",
      "blog/index.html": "Blog",
      "c.html": "---\noutput: 2024/tea/b.html\n---\nC",
      "blog/a.html": `---\noutput: 2024/tea/\n---\n${links}`,
    };
    expect((await outputsOf(files, "minify = false"))["2024/tea/index.html"]).toBe(links);
  });

  test("is followed by links to its old address, and its content by its pictures", async () => {
    const out = await outputsOf(
      {
        ...FILES,
        "blog/a.html": '---\noutput: 2024/tea/\n---\n<img src="p.png" data-full="p.png">',
        "c.html": '<a href="blog/a.html#x"></a><a href="/blog/a.html"></a>',
        "d.html": '#!RAW(pages("blog/a.html")[0].content)',
      },
      "minify = false",
    );
    expect(out["c.html"]).toBe('<a href="2024/tea/index.html#x"></a><a href="/2024/tea/index.html"></a>');
    expect(out["d.html"]).toBe('<img src="blog/p.png" data-full="blog/p.png">');
  });

  test("is followed where clean_urls moves it on", async () => {
    const out = await outputsOf({ "a.html": "---\ndirectory: x\n---\nA", "index.html": '<a href="x/a.html">' }, CLEAN);
    expect(out["index.html"]).toBe('<a href="x/a/">');
  });
});

test("data attributes follow a move only if they name a published file", async () => {
  const page = (up) =>
    `<img data-src="${up}p.png" data-srcset="${up}p.png 1x, q.png 2x" data-bg="url(${up}p.png)" data-version="1.2" data-id="p">`;
  expect((await outputsOf({ "a.html": page(""), "p.png": "x", "p.html": "" }, CLEAN))["a/index.html"]).toBe(
    page("../"),
  );
});

test("under clean_urls, a URL that works only from the new place stays", async () => {
  const out = await outputsOf({ "a.html": '<img src="../p.png">', "p.png": "x" }, CLEAN);
  expect(out["a/index.html"]).toBe('<img src="../p.png">');
});

test.each([
  ["/shop/", "blog/b.html"],
  ["/", "shop/blog/b.html"],
  ["../img/", "../blog/b.html"],
  ["https://example.org/shop/", "blog/b.html"],
  ["https://cdn.example.org/", "https://example.org/shop/blog/b.html"],
])("LINK starts from <base href=%s>", async (base, url) => {
  const page = (first, second) => `<link href="${first}"><base href="${base}"><a href="${second}">`;
  const files = { "blog/a.html": page("#!LINK(b.html)", "#!LINK(b.html)"), "blog/b.html": "" };
  expect((await outputsOf(files, `${SITE}\nminify = false`))["blog/a.html"]).toBe(page("b.html", url));
});

test("under clean_urls, a link from the new place to another page's new place stays", async () => {
  const out = await outputsOf({ "post/a.md": "[b](../b/)", "post/b.md": "b" }, "clean_urls = true");
  expect(out["post/a/index.html"]).toContain("href=../b/>");
});
