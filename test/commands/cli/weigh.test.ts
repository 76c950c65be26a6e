import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { chart } from "../../../src/commands/cli/bars.ts";
import { Weigher } from "../../../src/features/weight/weigh/weigh.ts";
import { buildIn, buildSite, folderWith, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";

/** Weighs `a/p.html` in a site that has every file which any of the texts names. */
function weigh(texts, url = "https://example.org/me/") {
  const names = Object.values(texts).flatMap((text) => text.match(/\w+\.(?:png|mp4|woff2?|eot|ttf|js|css)\b/g) ?? []);
  const all = { ...Object.fromEntries(names.map((name) => [`a/${name}`, "x"])), ...texts };
  const sizes = new Map(Object.entries(all).map(([path, text]) => [path, text.length]));
  return new Weigher({ url, base: "/me/" }, { sizes, read: (path) => Buffer.from(all[path]) }).weigh("a/p.html");
}

test.each([
  ['<img src=y1.png srcset="n1.png 1x, n2.png 2x"><img src="./y1.png?v=2"><img srcset="y2.png 1x,n3.png 2x">', 2],
  ["<picture><source srcset=n.png><img src=y.png></picture>", 1],
  [
    "<img src=/me/a/y1.png><img src=https://example.org/me/a/y2.png><img src=/a/n1.png><img src=//example.net/me/a/n2.png>",
    2,
  ],
  [
    "<a href=n1.png></a><link rel=icon href=n2.png><link rel=prefetch href=n3.js><link rel=preload as=font href=y.woff2>",
    1,
  ],
  [
    "<template><img src=n1.png></template><noscript><img src=n2.png></noscript><script nomodule src=n.js></script><img src=y.png>",
    1,
  ],
  ["<video src=n1.mp4 poster=y1.png></video><video autoplay><source src=y2.mp4><source src=n2.mp4></video>", 2],
  ["<base href=/me/><img src=a/y.png><img src=n.png>", 1],
  [
    '<style>.on{background:url(y1.png)}.off{background:url(n.png)}</style><p class=on style="background:url(y2.png)">',
    2,
  ],
])("of %s, a browser loads the files named y", (html, count) => {
  const names = weigh({ "a/p.html": html }).files.map(({ path }) => path.slice(2, 3));
  expect(names.sort().join("")).toBe(`p${"y".repeat(count)}`);
});

test("stylesheets, scripts and frames are followed, each once", () => {
  const texts = {
    "a/p.html":
      '<link rel=stylesheet href=../s.css><script type=module src=m.js></script><iframe src=f.html></iframe><p class=on>Tea<img src="//cdn.example/x.png">',
    "a/f.html": "<img src=framed.png><iframe src=p.html></iframe>",
    "a/m.js": 'import "./n.js"; document.body.className = "loaded"',
    "a/n.js": 'import "./m.js"',
    "s.css": `@import "a/t.css"; .on { font-family: "My Face" } .off { font-family: Unused }
      @media screen { .loaded { background: image-set(url(a/bg.png) 1x, url(a/big.png) 2x) } }`,
    "a/t.css": `@import "../s.css";
      @font-face { font-family: My Face; src: url(f.eot); src: local(F), url(f.eot?#x) format("embedded-opentype"), url(f.woff2), url(f.ttf) }
      @font-face { font-family: My Face; src: url(cyrillic.woff2); unicode-range: U+4?? }
      @font-face { font-family: Unused; src: url(unused.woff2) }`,
  };
  const { files, bytes, remote } = weigh(texts);
  expect(Object.fromEntries(files.map(({ path, kind }) => [path, kind]))).toEqual({
    "a/p.html": "html",
    "a/f.html": "html",
    "s.css": "css",
    "a/t.css": "css",
    "a/m.js": "scripts",
    "a/n.js": "scripts",
    "a/bg.png": "images",
    "a/framed.png": "images",
    "a/f.woff2": "fonts",
  });
  expect(bytes).toBe(Object.values(texts).reduce((sum, text) => sum + gzipSync(text, { level: 9 }).length, 3));
  expect(remote).toEqual(["https://cdn.example/x.png"]);
});

const photo = Buffer.alloc(30_000);
const SITE = { "tea.md": "![](p.png)", "index.md": "Home", "p.png": photo };

test("the command lists pages or a page's files, even over their budget, and leaves the output folder alone", () => {
  const folder = folderWith({ "site.toml": `page_budget = "1 kB"\nclean_urls = true\n${WHOLE_FOLDER}`, ...SITE });
  const { stdout, status } = webby(folder, ["weigh"], { env: { COLUMNS: "40" } });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^tea\/index.html +30.1 kB {2}░+\nindex.html +1\d\d B {2}▏\n/),
  ]);
  expect(stdout).toContain("hint: images = true");
  expect(stdout.split("\n").filter((line) => line.length >= 40)).toEqual([]);
  expect(webby(folder, ["weigh", "tea.md"]).stdout).toMatch(/^tea\/index.html: 30.1 kB in 2 files\n\np.png +30 kB/);

  const { pages, hints } = JSON.parse(webby(folder, ["weigh", "--json", "/tea/", "webby/tea/index.html"]).stdout);
  expect(pages).toMatchObject([{ path: "tea/index.html", source: "tea.md", kinds: { images: 30_000 } }]);
  expect(hints).toMatchObject([{ key: "images", bytes: 30_000 }]);
  expect(webby(folder, ["weigh", "tae.md"])).toMatchObject({ status: 2, stderr: expect.stringContaining("tea.md?") });
  expect(existsSync(`${folder}/webby`)).toBe(false);
});

test("bars line up after wide characters, and a long path keeps its end", () => {
  const bars = ["日記.html", "a/very/long/path/to/the/page.html"].map((label) => ({
    label,
    parts: { css: 10, fonts: 30 },
  }));
  expect(chart(bars, { columns: 33, hasColour: false })).toEqual([
    "日記.html         40 B  ▓▓▚▚▚▚▚▚",
    "…e/page.html      40 B  ▓▓▚▚▚▚▚▚",
  ]);
});

test("page_budget fails a heavier page, unless its target lifts it", async () => {
  const files = { ...SITE, "big/a.md": "![](../p.png)" };
  const { report, messages } = await buildSite(
    files,
    'page_budget = "20 kB"\n[[target]]\npath = "big"\npage_budget = false',
  );
  expect(messages).toEqual([
    "tea.md: error: tea.html weighs 30.1 kB with all that it loads, over its page_budget of 20 kB",
  ]);
  expect(report.diagnostics.at(-1).hint).toMatch(/^its heaviest files: p.png \(30 kB\), tea.html/);
});

test("page_budget weighs what purge leaves, and what other steps write", async () => {
  const css = `.unused{content:"${randomBytes(9000).toString("hex")}"}`;
  const files = { "a.html": "<link rel=stylesheet href=a.css>", "a.css": css };
  expect((await buildSite(files, "page_budget = 5000")).messages).toHaveLength(1);
  expect((await buildSite(files, "page_budget = 5000\npurge = true")).messages).toEqual([]);
  const { report } = await buildSite(
    { "a.html": "<script src=pagefind/pagefind.js></script>A" },
    "page_budget = 5000\nsearch = true",
  );
  expect(report.diagnostics[0].hint).toContain("pagefind/pagefind.js");
});

test("page_budget sees a copied file change, even to one of the same size", async () => {
  const config = `page_budget = 5000\n${WHOLE_FOLDER}`;
  const folder = folderWith({
    "site.toml": config,
    "a.html": "<script src=a.min.js></script>",
    "a.min.js": "a".repeat(18_000),
  });
  expect((await buildIn(folder)).report.ok).toBe(true);
  write(folder, { "a.min.js": randomBytes(9000).toString("hex") });
  expect([(await buildIn(folder)).report.ok, (await buildIn(folder)).report.ok]).toEqual([false, false]);
});
