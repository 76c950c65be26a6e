// @module-tag slow
import { describe, expect, test } from "vitest";
import { webby } from "../../support/sites.ts";
import { exportOf, HOME, importAndBuild, runImport } from "./wordpress-blogs.ts";

const page = (slug, more = {}) => ({ type: "page", slug, title: `Page ${slug}`, ...more });
const pagesIn = (out) => Object.keys(out).filter((path) => path.endsWith(".html"));

test("a post keeps its fields, and the blog builds with an index, tags and a feed", async () => {
  const post = { title: "Tea &amp; <i>cake</i>", excerpt: "In <b>short</b>.", tags: ["C++"], categories: ["Food"] };
  const { files, out, told } = await importAndBuild([{ ...post, slug: "tea", path: "/2020/03/tea/" }, page("about")]);
  expect(told).toContain("Converted 1 post, 1 page into new, with 1 warning.");
  expect(files["posts/2020-03-04-tea.html"]).toMatchInlineSnapshot(`
    "---
    title: Tea & cake
    date: '2020-03-04T10:00:00+01:00'
    author: Ann Lée
    excerpt: In short.
    categories:
      - Food
    tags:
      - C++
    output: 2020/03/tea/
    ---
    <p>Text.</p>
    "
  `);
  expect(out["index.html"]).toMatch(/lang="?en-GB.*Ann &amp; Co.*Page about.*\/2020\/03\/tea\/.*In short\./s);
  expect(out["categories/food/index.html"]).toContain("/2020/03/tea/");
  expect(out["feed.xml"]).toContain(`${HOME}/2020/03/tea/`);
});

describe("addresses", () => {
  test("are kept, whatever their shape, under the blog's own path", async () => {
    const paths = ["/a/b/", "/%e6%97%a5%e8%a8%98/", "/2020/c.html", "/archives/12", "/index.php/d/", "/_e/"];
    const posts = paths.map((path) => ({ path, slug: "index" }));
    const { out, told } = await importAndBuild(exportOf(posts, `${HOME}/blog`));
    const outputs = ["a/b/", "日記/", "archives/12/", "index.php/d/", "_e/"].map((path) => `${path}index.html`);
    expect(pagesIn(out)).toEqual(expect.arrayContaining([...outputs, "2020/c.html"]));
    expect(out["feed.xml"]).toContain(`${HOME}/blog/2020/c.html`);
    expect(told).not.toContain("warning");
  });

  test("follow --permalink, and so do links between posts", async () => {
    const content = `<a href="http://www.old.example/b/#comment-5">b</a> <a href="/?p=3">c</a> <a href="/tag/x/">x</a>`;
    const posts = [{ slug: "a", content, tags: ["X"] }, { slug: "b" }, page("c")];
    const { out, told } = await importAndBuild(posts, ["--permalink", "/%year%/%monthnum%/%day%/%postname%/"]);
    const html = out["2020/03/04/a/index.html"];
    for (const url of ["../b/#comment-wp-5", "../../../../c/", "../../../../tags/x/"]) expect(html).toContain(url);
    expect(told).toContain("/b/ → /2020/03/04/b/");
  });

  test("that were queries come from slugs, and are reported", async () => {
    const posts = [{ slug: "a", path: "/?p=1" }, page("b", { path: "/?page_id=2" })];
    const { out, told } = await importAndBuild([...posts, page("c", { path: "/?page_id=3", parent: 2 })]);
    expect(pagesIn(out)).toEqual(expect.arrayContaining(["a/index.html", "b/c/index.html"]));
    expect(told).toContain("/?p=1 → /a/");
  });

  test("never lead outside, hold a macro or collide", async () => {
    const slugs = ["..%2f..%2fout", "%2e%2e", "%23!VAR(x)", "a%00%5c..", "é".repeat(300), "same", "SAME", "feed.xml"];
    const { out, told } = await importAndBuild(slugs.map((slug) => ({ slug, path: "/?p=1" })));
    const all = Object.values(out).join();
    for (const index of slugs.keys()) expect(all).toContain(`<h1>Post ${index + 1}</h1>`);
    expect(pagesIn(out).filter((path) => /(^|\/)\.|#/.test(path))).toEqual([]);
    expect(out["SAME-2/index.html"]).toContain("Post 7");
    expect(told).toContain("are taken or cannot be files");
  });

  test("of the templates go to pages that had them, or are reported", async () => {
    const pages = [
      page("home", { path: "/" }),
      page("tags"),
      page("404"),
      page("index"),
      page("categories"),
      page("archive"),
    ];
    const { out, told } = await importAndBuild([{ tags: ["x"] }, ...pages, page("x", { path: "/tags/x/" })]);
    expect(out["index.html"]).toMatch(/href="?\/blog\/.*all-tags\/.*<h1>Page home/s);
    expect(out["blog/index.html"]).toContain("Post 1");
    expect(out["all-posts/index.html"]).toContain("Post 1");
    for (const name of ["tags", "404", "categories", "archive"])
      expect(out[`${name}/index.html`]).toContain(`<h1>Page ${name}`);
    expect(told).toContain("/tags/x/ → /tags/x-2/");
  });
});

test("a post that opens with an h1 keeps its title", async () => {
  const { out } = await importAndBuild([{ slug: "a", content: "<h1>Part one</h1>" }]);
  expect(out["a/index.html"]).toMatch(/<h1>Post 1<.*<h1>Part one</s);
});

test("what was not public is a draft, and its comments wait", async () => {
  const hidden = [{ status: "draft" }, { status: "future" }, { status: "private" }, { password: "hunter2" }];
  const posts = hidden.map((post) => ({ ...post, content: "Secret", comments: [{ text: "Secret too" }] }));
  const { files, out, told } = await importAndBuild([...posts, { status: "trash" }, { type: "product" }]);
  expect(told).toMatch(/left out: product.*Converted 4 drafts/s);
  expect(Object.values(out).join()).not.toContain("Secret");
  expect(files["comments/post-4.toml"]).toContain('status = "waiting"');
  expect(Object.values(files).join()).not.toContain("hunter2");
});

test("approved comments are stored in threads, as text, without addresses", async () => {
  const comments = [
    { id: 1, url: "http://r.example", text: 'One\n\n<a href="http://a.example/">two</a><script>x</script> #!VAR(x)' },
    { id: 2, parent: 1, text: "Reply" },
    { id: 3, approved: "spam", text: "Pills" },
    { id: 4, approved: 0, text: "Pills" },
    { id: 5, parent: 6, type: "pingback", text: "Ping" },
    { id: 6, parent: 5, date: "soon", utc: "", text: "Circle" },
    { id: 6, parent: 3, text: "Twin" },
  ];
  const { files, out } = await importAndBuild([{ comments }]);
  const html = out["post-1/index.html"];
  expect(html).toMatch(/comment-wp-1.*two \(<a href="?http:\/\/a\.example\/.*#!VAR\(x\).*comment-replies.*Reply/s);
  for (const text of ["Ping", "Circle", "Twin"]) expect(html).toContain(text);
  expect(html).not.toMatch(/<script|<form/);
  expect(Object.values(files).join()).not.toMatch(/Pills|example\.net|192\.0\.2/);
});

test("a page that had comments shows them", async () => {
  const { out } = await importAndBuild([page("guests", { comments: [{ text: "Greetings" }] })]);
  expect(out["guests/index.html"]).toContain("Greetings");
});

test("text that looks like webby's syntax stays text", async () => {
  const content = "<pre>#!INCLUDE(/site.toml) \\#!END</pre><Note>a</Note><toc /><h2>B</h2>";
  const frontMatter = "<!-- wp:html -->a: b\n---\nc<!-- /wp:html -->";
  const { out } = await importAndBuild([{ title: "#!VAR(x)", tags: ["#!END"], content }, { content: frontMatter }]);
  expect(out["post-1/index.html"]).toMatch(/<h1>#!VAR\(x\).*#!INCLUDE\(\/site.toml\) \\#!END.*<note>a.*<h2>B<\/h2>/s);
  expect(out["post-2/index.html"]).toContain("a: b");
});

test("a <toc> in an excerpt gives the list of posts no outline", async () => {
  const { out } = await importAndBuild([{ content: "one <toc>two</toc> three" }]);
  expect(out["index.html"]).toContain("one <span>two</span> three");
});

test("broken scripts and styles, and long texts, do not stop the build", () => {
  const noise = Array.from({ length: 20_000 }, (_, index) => ((index * 2654435761) % 2 ** 32).toString(36)).join(" ");
  for (const post of [
    { content: '<script>if (</script><style>a{{</style><p style="}">x' },
    { content: noise },
    { excerpt: noise },
  ]) {
    const { project } = runImport("blog.xml", [], { "blog.xml": exportOf([post]) });
    const { status, stderr } = webby(project);
    expect(status, stderr).toBe(0);
  }
});

test("a link to an attachment's page leads to its file, and one that leads nowhere is reported", async () => {
  const content = '<a href="/post-2/">a</a> <a href="/?attachment_id=2">b</a> <a href="/author/ann/">c</a>';
  const file = `${HOME}/wp-content/uploads/a.png`;
  const { out, told } = await importAndBuild([{ content }, { type: "attachment", file }]);
  expect(out["post-1/index.html"].split(file)).toHaveLength(3);
  expect(told).toMatch(/without --uploads.*the new site lacks: \/author\/ann\//s);
});

test("--uploads brings the media, and URLs follow", async () => {
  const at = `${HOME}/wp-content/uploads/2020/03`;
  const content = `<img src="${at}/%C3%A9-30x20.png?w=9" srcset="${at}/b.png 2x"><img src="${at}/lost.png">[gallery]`;
  const attachment = { type: "attachment", status: "inherit", parent: 1, file: `${at}/b.png`, excerpt: "Bee" };
  const names = ["2020/03/é.png", "2020/03/b.png", "2020/03/_a.js", "x.php", "shop/paid.pdf"];
  const uploads = Object.fromEntries(names.map((name) => [`up/${name}`, "#!NO()"]));
  const posts = [{ content }, attachment, { meta: { _thumbnail_id: 2 } }];
  const { out, told } = await importAndBuild(posts, ["--uploads", "up"], {
    ...uploads,
    "up/shop/.htaccess": "deny from all",
  });
  const here = "../wp-content/uploads/2020/03";
  for (const text of [`${here}/%C3%A9.png"`, `${here}/b.png 2x`, `${at}/lost.png`, "<figcaption>Bee"]) {
    expect(out["post-1/index.html"]).toContain(text);
  }
  expect(out["post-3/index.html"]).toContain(`${here}/b.png`);
  expect(Object.keys(out).filter((path) => path.startsWith("wp-content"))).toHaveLength(3);
  expect(told).toMatch(/x\.php.*2020\/03\/lost\.png/s);
});

describe("an export", () => {
  test("may have white space first, control characters, split CDATA and bare ampersands", async () => {
    const xml = exportOf([{ content: "a\x0b\0 <code>]]> &lt;/item></code><!-- </item> -->" }]);
    const { out } = await importAndBuild(`\n \n${xml.replace("<![CDATA[Post 1]]>", "R&D&nbsp;&#8217;&#11;")}`);
    expect(out["post-1/index.html"]).toMatch(/<h1>R&amp;D\u00a0’.*a <code>\]\]&gt; &lt;\/item&gt;/s);
  });

  test.each([
    ["declared", (xml) => Buffer.from(xml.replace("UTF-8", "ISO-8859-1"), "latin1"), []],
    ["named", (xml) => Buffer.from(xml, "latin1"), ["--encoding", "windows-1252"]],
    ["marked", (xml) => Buffer.from(`\ufeff${xml}`, "utf16le"), []],
  ])("may have another charset: %s", (_, encode, args) => {
    const { files } = runImport("blog.xml", args, {
      "blog.xml": encode(exportOf([{ content: "café ".repeat(30_000) }])),
    });
    expect(files["posts/2020-03-04-post-1.html"]).toContain("café ".repeat(29_999));
  });

  test("loses only its bad posts", async () => {
    const xml = exportOf([{}, {}, { content: "<div>".repeat(1000) }, { date: "never", utc: "" }, {}]);
    const { out, told } = await importAndBuild(xml.replace("Post 2]]>", "Post 2]]></b>").slice(0, -90));
    expect(pagesIn(out).filter((path) => path.startsWith("post"))).toEqual(["post-1/index.html", "post-4/index.html"]);
    expect(told).toMatch(/blog\.xml:11: warning: "Post 2" is left out/);
    expect(told).toMatch(/"Post 5" is left out.*cut short.*post 3 at \/post-3\/ \(its tags nest.*no date/s);
  });

  test("with no posts gives an empty blog", async () => {
    expect((await importAndBuild([])).out["index.html"]).toContain("No posts yet");
  });
});

test.each([
  ["none.xml", [], "none.xml does not exist"],
  ["feed.xml", [], "feed.xml is not a WordPress export"],
  ["blog.xml", ["--permalink", "%yeer%/%postname%"], "unknown tag %yeer%"],
  ["blog.xml", ["--permalink", "%year%"], "needs %postname%"],
  ["blog.xml", ["--uploads", "none"], "none is not a folder"],
  ["blog.xml", ["--prefix", "a_"], "--prefix is for a database"],
  ["mysql:/ann:hunter2@127.0.0.1/blog", [], "neither a file nor a database's URL"],
])("%s %j is refused", (source, args, message) => {
  const { status, told, files } = runImport(source, args, {
    "blog.xml": exportOf([{}]),
    "feed.xml": "<rss><item/></rss>",
  });
  expect(status).not.toBe(0);
  expect(told).toContain(message);
  expect(told).not.toContain("hunter2");
  expect(files).toEqual({});
});
