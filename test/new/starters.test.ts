import { gzipSync } from "node:zlib";
import mime from "mime";
import Parser from "rss-parser";
import { expect, onTestFinished, test } from "vitest";
import { describeWith, launchChromium } from "../support/programs.ts";
import { buildIn, folderWith, webby, write } from "../support/sites.ts";
import { awkwardBlog, emptyBlog, filesOf, URL_WITH_PATH } from "./support.ts";

async function built(files, options = {}) {
  const { out, messages } = await buildIn(folderWith(files), options);
  expect(messages).toEqual([]);
  return out;
}

test.each(["minimal", "blog"])("the first page of %s is under 14 kB gzipped, with its styles", async (starter) => {
  const out = await built(filesOf(starter));
  const [, sheet] = /rel=stylesheet href=([^\s>]+)/.exec(out["index.html"]);
  expect(gzipSync(out["index.html"]).length + gzipSync(out[sheet]).length).toBeLessThan(14_000);
  expect(Object.values(out).join()).not.toContain("<script");
});

test("the blog has pages of posts, tags, a feed, a sitemap, contents, code and maths, but no draft", async () => {
  const out = await built(filesOf("blog"));
  expect(out["index.html"]).toContain("<code>webby serve</code>");
  expect(out["page/2/index.html"]).toContain("Publishing");
  expect(out["tags/markdown/index.html"]).toContain("Code and maths");
  expect((await new Parser().parseString(out["feed.xml"])).items).toHaveLength(6);
  expect(out["sitemap.xml"]).toContain(`${URL_WITH_PATH}about/`);
  expect(out["posts/writing/index.html"]).toContain("<ol class=toc>");
  expect(out["posts/code-and-maths/index.html"]).toMatch(/hljs-keyword.*<math/s);
  expect(Object.values(out).join()).not.toMatch(/unfinished|A new p|comment-form/);
});

test("the blog builds with no posts", async () => {
  expect((await built(emptyBlog()))["index.html"]).toContain("No posts yet");
});

test("the blog links to its tags only if a published post has one", async () => {
  const post = (keys) => `---\n${keys}\n---\nText`;
  const files = {
    ...emptyBlog(),
    "posts/a.md": post("tags: []\ncategories: [News]"),
    "posts/b.md": post("tags: [x]\ndraft: true"),
  };
  const without = await built(files);
  expect(without["index.html"] + without["posts/a/index.html"]).not.toMatch(/Tags|Tagged/);
  const out = await built({ ...files, "posts/b.md": post("tags: [x]") });
  for (const path of ["index.html", "posts/b/index.html", "tags/index.html"]) expect(out[path]).toContain(">Tags</a>");
});

test("a new tag rebuilds no other post of the blog", () => {
  const folder = folderWith(filesOf("blog"));
  const rebuilt = () => JSON.parse(webby(folder, ["build", "--json"]).stdout).rebuilt;
  rebuilt();
  write(folder, { "posts/new.md": "---\ntags: [new]\n---\nText" });
  // The post, the three lists and the feed.
  expect(rebuilt()).toBe(5);
});

test("the blog keeps tags apart, text as text, and shows authors, categories and comments", async () => {
  const out = await built(awkwardBlog());
  expect(Object.keys(out).filter((path) => /^tags\/.+\//.test(path))).toHaveLength(10);
  expect(out["tags/css/index.html"].match(/<li>/g)).toHaveLength(3);
  expect(out["index.html"]).toContain("On the &lt;b&gt; tag");
  expect(out["2020/wide/index.html"]).toMatch(/The editors.*categories\/news\/.*comment-replies.*<form/s);
  expect(out["posts/bare/index.html"]).toContain("<h1>Untitled</h1>");
  expect(out["posts/nulls/index.html"]).not.toContain("Comments");
});

test("with no mailbox, stored comments show and no form does", async () => {
  const config = emptyBlog()["site.toml"].replace("show_comments = false", "show_comments = true");
  const { out, messages } = await buildIn(folderWith({ ...awkwardBlog(), "site.toml": `${config}[comments]\n` }));
  expect(messages).toEqual(["site.toml: warning: pages have no comment form until [comments] has an address"]);
  expect(out["2020/wide/index.html"]).toContain("comment-replies");
  expect(out["2020/wide/index.html"]).not.toContain("<form");
  expect(out["posts/c/index.html"]).not.toContain("Comments");
});

describeWith(["chromium"], "in Chromium, under a path and 360 px wide", () => {
  test.each([
    ["minimal", () => filesOf("minimal")],
    ["blog", () => filesOf("blog")],
    ["an empty blog", emptyBlog],
    ["an awkward blog", awkwardBlog],
  ])("every page of %s fits, has one h1, and refers only to what exists", { timeout: 120_000 }, async (_, files) => {
    const out = await built(files(), { drafts: true });
    const pathOf = (url) =>
      decodeURIComponent(url.replace(URL_WITH_PATH, "").replace(/#.*/, "")).replace(/(^|\/)$/, "$1index.html");
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 360, height: 640 } });
    await page.route("**", (route) => {
      const path = pathOf(route.request().url()).replace("no/such/page", "404.html");
      return route.fulfill({ body: out[path] ?? "", contentType: mime.getType(path) ?? "text/plain" });
    });
    for (const path of Object.keys(out).filter((each) => each.endsWith(".html"))) {
      await page.goto(URL_WITH_PATH + path.replace("404.html", "no/such/page"));
      const { urls, ...seen } = await page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        headings: document.querySelectorAll("h1").length,
        urls: Array.from(document.querySelectorAll("[href], [src]"), (element) => element.href ?? element.src),
      }));
      const broken = urls.filter((url) => !(pathOf(url) in out) && !url.endsWith("page#main"));
      expect({ ...seen, broken }, path).toEqual({ width: 360, headings: 1, broken: [] });
    }
  });
});
