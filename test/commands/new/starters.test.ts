import { join } from "node:path";
import { gzipSync } from "node:zlib";
import Parser from "rss-parser";
import { expect, test } from "vitest";
import { starters } from "../../../src/commands/new/starters.ts";
import { buildIn, folderWith, readTree, webby, write } from "../../support/sites.ts";
import { awkwardBlog, emptyBlog, filesOf, photo, URL_WITH_PATH } from "./support.ts";

async function built(files, options = {}) {
  const { out, messages } = await buildIn(folderWith(files), options);
  expect(messages).toEqual([]);
  return out;
}

test.each(starters)("%s passes check with no warning, and its first page is light and has no script", (starter) => {
  const folder = folderWith(filesOf(starter));
  expect(webby(folder, ["check"])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Checked.*none is broken\n$/),
  });
  const out = readTree(join(folder, ".webby/check"));
  expect(Object.keys(out).filter((path) => /^(?!pagefind).*\.css$/.test(path))).toEqual(["style.css"]);
  expect(gzipSync(out["index.html"]).length + gzipSync(out["style.css"]).length).toBeLessThan(14_000);
  const scripted = Object.keys(out).filter((path) => path.endsWith(".html") && out[path].includes("<script"));
  expect(scripted).toEqual(starter === "manual" ? ["search-results/index.html"] : []);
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
  expect(Object.values(out).join()).not.toMatch(/unfinished|A new p|class=comment-form/);
});

test("the blog shows a title once, wherever it was written", async () => {
  const out = await built({
    ...emptyBlog(),
    "posts/heading.md": "\n# Tea & cake\n\nText",
    "posts/key.md": "---\ntitle: Tea & cake\n---\n",
    "posts/both.md": "---\ntitle: Tea & cake\n---\n# Tea & cake",
    "posts/later.md": "---\ntitle: Tea & cake\n---\nText\n\n# Part two",
    "pages/page.html": "\n  <h1>Tea &amp; cake</h1>",
  });
  for (const path of ["posts/heading", "posts/key", "posts/both", "posts/later", "page"])
    expect(out[`${path}/index.html`].match(/>Tea &(amp;)? cake<\/h1>/g), path).toHaveLength(1);
});

test("a post has tags for link previews, its neighbours and a place in the archive", async () => {
  const out = await built({
    ...emptyBlog(),
    "posts/2023-01-01-a.md": "# Oldest",
    "posts/2024-01-01-b.md": "---\nog_image: /posts/b.jpg\n---\n# The middle\n\nIts *first* words.",
    "posts/2024-02-01-c.md": "# Newest",
    "posts/b.jpg": await photo(),
  });
  const post = out["posts/2024-01-01-b/index.html"];
  expect(post).toContain(`rel=canonical href=${URL_WITH_PATH}posts/2024-01-01-b/>`);
  expect(post).toMatch(
    /og:type content=article.*og:title content="The middle".*og:description content="Its first words."/s,
  );
  expect(post).toContain(`og:image content=${URL_WITH_PATH}assets/b.`);
  expect(post).toMatch(/rel=prev.*Newest.*rel=next.*Oldest/s);
  expect(out["archive/index.html"]).toMatch(/<h2>2024.*Newest.*The middle.*<h2>2023.*Oldest/s);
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

test("a new tag rebuilds no post of the blog but its own and the neighbours", () => {
  const posts = Array.from({ length: 20 }, (_, index) => [`posts/2020-01-${10 + index}-a.md`, "Text"]);
  const folder = folderWith({ ...filesOf("blog"), ...Object.fromEntries(posts), "posts/last.md": "Text" });
  const rebuilt = () => JSON.parse(webby(folder, ["build", "--json"]).stdout).rebuilt;
  rebuilt();
  write(folder, { "posts/last.md": "---\ntags: [new]\n---\nText" });
  // At most the post, its one neighbour, the four lists and the feed.
  expect(rebuilt()).toBeLessThanOrEqual(7);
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

test("a new page of the manual gets a title, a place in the menu, breadcrumbs, contents and neighbours", async () => {
  const out = await built({ ...filesOf("manual"), "pages/writing/more/new.md": "---\ntitle: New\n---\n## Part" });
  const page = out["writing/more/new/index.html"];
  expect(page).toMatch(/>more<.*aria-current=page>New<.*Breadcrumbs.*>Writing<.*>more<.*href=#part>.*<h1>New</s);
  expect(page).toMatch(/rel=prev.*Alerts.*rel=next.*Changing the look/s);
});

test("a picture in a project's text gets a copy, however its name is written", async () => {
  const names = ["a.jpg", "my map (1).JPG", "été, R&D (2).jpg", "a.svg.jpg"];
  const folder = folderWith({
    ...filesOf("portfolio", (path) => !path.startsWith("work/")),
    ...Object.fromEntries(await Promise.all(names.map(async (name) => [`work/trip/${name}`, await photo()]))),
    "work/trip/Plan.SVG": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
    "work/trip/index.md": `# Trip\n\n${names.map((name) => `![x](<${name}>)`).join(" ")} ![x](./Plan.SVG)`,
  });
  expect(webby(folder, ["check"]).stderr).toMatch(/^Checked.*none is broken\n$/);
  const out = readTree(join(folder, ".webby/check"));
  expect(out["work/trip/index.html"].match(/\.(webp|svg)"? alt=x/gi)).toHaveLength(5);
  // The one JPEG is the picture for link previews.
  expect(Object.keys(out).filter((path) => /\.jpg$/i.test(path))).toHaveLength(1);
  expect(Object.keys(out).filter((path) => /Plan.*webp/.test(path))).toEqual([]);
});

test("a project with no title does not stop the portfolio's build", async () => {
  const out = await built({ ...filesOf("portfolio"), "work/bare/index.md": "---\ndate: 2025-01-01\n---\n" });
  for (const path of ["index.html", "work/hills/index.html", "work/tides/index.html"])
    expect(out[path]).toContain("Untitled");
});

test("a new folder of the portfolio becomes a gallery, and its originals are not published", async () => {
  const kept = (path) => !path.startsWith("work/");
  const out = await built({
    ...filesOf("portfolio", kept),
    "work/trip/index.md": "---\ntitle: Trip\nalt: { b.jpg: A lake }\n---\n",
    "work/trip/A 1.JPG": await photo(),
    "work/trip/b.jpg": await photo(),
    "work/trip/c.Jpg": await photo(),
    "work/trip/c.dng": "raw",
    "work/trip/scans/d.psd": "layers",
    "work/unsorted.JPG": await photo(),
    "work/example.com/index.md": "# A site",
    "work/words/index.md": "# No pictures yet",
  });
  expect(out["index.html"]).toMatch(/<img.*Trip.*No pictures yet/s);
  expect(out["work/trip/index.html"]).toMatch(/<h1>Trip<.*width=900 height=600 alt="A 1".*alt="A lake"/s);
  expect(Object.keys(out).filter((path) => path.startsWith("work/"))).toEqual(
    ["example.com", "trip", "words"].map((name) => `work/${name}/index.html`),
  );
});

test("a post with no date is in the archive, and its prices are no formula", async () => {
  const out = await built({
    ...emptyBlog(),
    "posts/a.md": "# Lunch\n\nI paid $4, or about 3$.",
    "posts/m.md": "---\ndate: 2024-01-01\n---\n# Dinner",
    "posts/z.md": "---\ndate: ''\n---\n# Supper",
  });
  expect(out["archive/index.html"].match(/2024<\/h2|Undated|Lunch|Dinner|Supper/g).join()).toMatch(
    /^2024<\/h2,Dinner,Undated(?:,Lunch|,Supper){2}$/,
  );
  expect(out["posts/a/index.html"]).toContain("<p>I paid $4, or about 3$.");
});

test.each([
  ["heron.jpg", `${URL_WITH_PATH}assets/heron.`],
  ["../b/heron.jpg", `${URL_WITH_PATH}assets/heron.`],
  ["https://example.org/a.png", "https://example.org/a.png"],
])("a post's og_image may be %s", async (path, url) => {
  const files = { "posts/b/index.md": `---\nog_image: ${path}\n---\n# B`, "posts/b/heron.jpg": await photo() };
  expect((await built({ ...emptyBlog(), ...files }))["posts/b/index.html"]).toContain(`og:image content=${url}`);
});

test("a mistyped path is blamed on the config or the front matter that holds it", async () => {
  const files = filesOf("blog");
  const { messages } = await buildIn(
    folderWith({
      ...files,
      "site.toml": files["site.toml"].replace('"/pages/about.md"', '"pages/about.md", "/pages/abuot.md"'),
      "posts/a.md": "---\ntitle: A\nog_image: herron.jpg\n---\n",
    }),
  );
  expect(messages.sort()).toEqual([
    expect.stringMatching(/^posts\/a.md:3:11: error: posts\/herron.jpg does not exist/),
    expect.stringMatching(/^site.toml:13:27: error: pages\/abuot.md does not exist/),
  ]);
});

test("the manual's menu opens only the sections that lead to the page", async () => {
  const out = await built({ ...filesOf("manual"), "pages/bare/deep/a.md": "# A", "pages/bare/deep/b.md": "# B" });
  const menuOf = (path) => /<nav id=menu.*?<\/nav>/s.exec(out[path])[0];
  const namesIn = (path) => menuOf(path).match(/(?<=>)[^<>]+(?=<\/a>)/g);
  const top = ["Welcome", "Writing", "Changing the look", "Publishing", "bare"];
  expect(namesIn("index.html")).toEqual(top);
  expect(namesIn("bare/deep/b/index.html")).toEqual([...top, "deep", "A", "B"]);
  expect(namesIn("writing/index.html")).toEqual(top.toSpliced(2, 0, "Adding pages", "Formatting"));
  expect(menuOf("writing/index.html").match(/aria-current=page>\w+/g)).toEqual(["aria-current=page>Writing"]);
  expect(menuOf("index.html")).toMatch(/bare\/deep\/a\/ [^>]*>bare</);
});

test("a gallery shows GIF and TIFF files, and names those that it cannot show", async () => {
  const { out, messages } = await buildIn(
    folderWith({
      ...filesOf("portfolio", (path) => !path.startsWith("work/")),
      "work/trip/index.md": "# Trip",
      "work/trip/a.gif": await photo(300, 200, "gif"),
      "work/trip/b.TIF": await photo(300, 200, "tiff"),
      "work/trip/b.heic": "Its twin is shown",
      "work/trip/c.HEIC": "From a phone",
    }),
  );
  expect(out["work/trip/index.html"].match(/(?<=\.webp [^>]*alt=)\w/g).join("")).toBe("aabb");
  expect(messages).toEqual([expect.stringContaining("warning: work/trip/c.HEIC is not shown")]);
  expect(Object.keys(out).filter((path) => /\.(?:gif|tif|heic)$/i.test(path))).toEqual([]);
});

test("a project's text may show a picture from a sub-folder or another project", async () => {
  const paths = ["detail/d.jpg", "./detail/d.jpg", "../hills/1.svg", "/work/hills/2.svg"];
  const out = await built({
    ...filesOf("portfolio"),
    "work/trip/index.md": `# Trip\n\n${paths.map((path) => `![x](${path})`).join(" ")}`,
    "work/trip/detail/d.jpg": await photo(),
  });
  expect(out["work/trip/index.html"].match(/assets\/\S+ alt=x/g)).toHaveLength(4);
});
