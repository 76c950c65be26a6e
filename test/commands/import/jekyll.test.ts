import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lazy } from "../../../src/base/memo.ts";
import { scanTags } from "../../../src/markup/tags.ts";
import { plainText } from "../../../src/markup/text.ts";
import { imported, refusal } from "../../support/imports.ts";
import { describeWith } from "../../support/programs.ts";
import { buildIn, folderWith, readTree, write } from "../../support/sites.ts";
import { blog } from "./jekyll-sites.ts";

const CONFIG = "url: https://example.org\n";
const site = (files, config = "") => imported("jekyll", { "_config.yml": CONFIG + config, ...files });
const page = (body, keys = "") => `---\n${keys}\n---\n${body}`;
const textOf = (html) => plainText(html.replace(/<title>.*<\/title>/s, "")).replace(/\s+/g, "");
const whole = lazy(() => imported("jekyll", blog));

describe("a whole blog", () => {
  test("keeps its addresses", () => {
    expect(Object.keys(whole().out).sort()).toEqual([
      "2024/01/02/first/index.html",
      "2024/01/03/hidden/index.html",
      "about/index.html",
      "css/main.css",
      "how/brew/index.html",
      "index.html",
      "lists/index.html",
      "older/2/index.html",
      "plain.html",
      "tea time/2024/01/02/second/index.html",
      "trips/2024/01/01/late/index.html",
    ]);
  });

  test("publishes nothing that Jekyll kept back, and copies a file with no front matter", () => {
    const { out, sources } = whole();
    expect(JSON.stringify(out)).not.toContain("Secret");
    expect(sources["posts/idea.md"]).toContain("draft: true");
    expect(out["plain.html"]).toBe(blog["plain.html"]);
  });

  test("ends with what it converted, and what is left to do", () => {
    expect(whole().said).toMatch(/Converted .*5 posts.*Left to do by hand.*bad Liquid.*\n {2}_drafts\/idea\.md:4\n/s);
    expect(whole().sources["import-report.txt"]).toContain("_posts/misnamed.md");
  });

  test("still colours code", () => {
    expect(whole().minified["css/main.css"]).toContain("pre .hljs-keyword");
    expect(whole().out["about/index.html"]).toContain("hljs-string");
  });

  test("takes a new post with only a title", async () => {
    const { sources } = whole();
    const project = folderWith(sources);
    expect(sources["posts/2024-01-02-first.md"]).not.toContain("output:");
    write(project, { "posts/2025-03-04-new.md": page("Fresh.", "title: New\ncategories: [Cups]") });
    const { out, messages } = await buildIn(project);
    expect(messages).toEqual([]);
    expect(out["cups/2025/03/04/new/index.html"]).toContain("Post: New");
    expect(out["index.html"]).toContain("Fresh.");
  });
});

describeWith(["jekyll"], "beside a real Jekyll", () => {
  const linksOf = (html, path) =>
    [...scanTags(html)]
      .flatMap(({ attributes }) => attributes.filter(({ name }) => name === "href"))
      .map(({ raw }) => new URL(raw, `https://example.org/notes/${path}`).href);

  test("each page has the same text and links", () => {
    const folder = folderWith(blog);
    const env = { ...process.env, JEKYLL_NO_BUNDLER_REQUIRE: "true", LANG: "C.UTF-8" };
    execFileSync("jekyll", ["build", "--quiet"], { cwd: folder, env, stdio: "pipe" });
    const theirs = readTree(join(folder, "_site"));
    const { minified } = whole();
    expect(Object.keys(minified).sort()).toEqual(
      Object.keys(theirs)
        .filter((path) => !path.endsWith(".map"))
        .sort(),
    );
    for (const path of Object.keys(theirs).filter((path) => path.endsWith(".html"))) {
      expect(textOf(minified[path]), path).toBe(textOf(theirs[path]));
      expect(linksOf(minified[path], path), path).toEqual(linksOf(theirs[path], path));
    }
  });
});

test("Liquid's values behave as they did", () => {
  const cases = {
    '{% assign a = "" %}{% if a %}true{% endif %}': "true",
    "{{ 7 | divided_by: 2 }} {{ 7 | divided_by: 2.0 }} {{ 1 | append: 2 }}": "3 3.5 12",
    "{{ page.list }} {{ page.missing }}{{ page.list | last }}": "ab b",
    "{% for page in page.list reversed %}{{ page }}{% endfor %}": "ba",
    "{% for x in page.word %}{{ x }}{% endfor %}": "one",
    "{% include set.html %}{{ inner }}": "seen",
    '{{ page.when | date: "%B %-d at %H" }} {{ page.word | date: "%Y" }}': "March 4 at 00 one",
    "{% if page.off %}on{% else %}off{% endif %}": "off",
    '{{ "<b>a</b> &lt; b" | strip_html }}': "a &lt; b",
    "{% raw %}{{ a }} #!VAR(a){% endraw %}": "{{ a }} #!VAR(a)",
  };
  const keys = "list: [a, b]\nword: one\nwhen: 2025-03-04\noff: yes\noff: no";
  const { out } = site({
    "index.html": page(Object.keys(cases).join("|"), keys),
    "_includes/set.html": '{% assign inner = "seen" %}',
  });
  expect(out["index.html"].split("|")).toEqual(Object.values(cases));
});

test("kramdown's own syntax is rewritten, but not in code", () => {
  const body =
    "Note\n{: .tip}\n\n$$\na_1 * b_2 * c\n$$\n\n`[a](b c){: .d}`\n\n```\n{: .e}\n<<\n```\n\n{::comment}\nSecret\n{:/comment}\n";
  const html = site({ "a.md": page(body) }).out["a.html"];
  for (const part of ['<p class="tip">Note</p>', "$$\na_1 * b_2 * c\n$$", "[a](b c){: .d}", "{: .e}\n&lt;&lt;"])
    expect(html).toContain(part);
  expect(html).not.toContain("Secret");
});

test("a layout from the defaults is not put around Sass, whose imports Liquid may choose", () => {
  const files = {
    "_layouts/a.html": "<html>{{ content }}",
    "_sass/skins/_dark.scss": "a { top: 0 }",
    "a.scss": page('@import "skins/{{ site.skin }}";'),
  };
  expect(site(files, "skin: dark\ndefaults: [{ values: { layout: a } }]").minified["a.css"]).toBe("a{top:0}");
});

test("YAML that only Ruby takes is read", () => {
  const keys =
    "title: ! 'A: b'\ncode: !binary |-\n  dGVh\nlist: [a,\nb]\nlong: 'c\nd'\nstyle: :plain\nmeta: !ruby/hash\n  e:\tf";
  const body = "{{ page.title }}|{{ page.list }}|{{ page.long }}|{{ page.meta.e }}|{{ page.code }}";
  expect(site({ "a.html": page(body, keys) }).out["a.html"]).toBe("A: b|ab|c d|f|tea");
});

test("a minified script with front matter is compiled", () => {
  expect(site({ "a.min.js": page('a("{{ site.url }}")') }).out["a.min.js"]).toBe('a("https://example.org")');
});

test("an excerpt ends at the site's separator, and has no table of contents", () => {
  const post = page("* list\n{:toc}\n\nOne\n\nTwo\n<!--cut-->\n\n## Three\n");
  const files = { "_posts/2024-01-02-a.md": post, "index.html": page("{{ site.posts[0].excerpt }}") };
  const { out } = site(files, "excerpt_separator: <!--cut-->");
  expect([textOf(out["index.html"]), textOf(out["2024/01/02/a.html"])]).toEqual(["OneTwo", "OneTwoThreeThree"]);
});

test("line numbers are kept", () => {
  const files = { "_layouts/a.html": "{{ content }}", "a.md": page("```\nx\ny\n```\n", "layout: a") };
  const { out } = site(files, "kramdown: { syntax_highlighter_opts: { block: { line_numbers: true } } }");
  expect(textOf(out["a.html"])).toBe("12xy");
});

test("the plugins' feed, sitemap, redirects and archives keep their addresses", () => {
  const { out } = site(
    {
      "_posts/2024-01-02-a.md": page("A", "tags: Big\nredirect_from: [/old, /older/]"),
      "_layouts/archive.html": "{{ page.title }} {{ page.posts[0].title }}",
    },
    "plugins: [jekyll-feed, jekyll-sitemap, jekyll-redirect-from, jekyll-archives]\njekyll-archives: { enabled: [tags, year] }",
  );
  const paths =
    "2024/01/02/a.html 2024/index.html feed.xml old.html older/index.html redirects.json robots.txt sitemap.xml tag/big/index.html";
  expect(Object.keys(out).sort()).toEqual(paths.split(" "));
  expect(out["tag/big/index.html"]).toBe("Big A");
});

test("a theme that is not in the folder gives way to the starter's look, around the site's own parts", () => {
  const files = {
    "index.md": page("", "layout: home"),
    "_posts/2024-01-02-a.md": page("Tea", "layout: post"),
    "_includes/footer.html": "<p>Own</p>",
  };
  const { out, said } = site(files, "theme: minima");
  expect(said).toContain("The theme minima is not in the folder");
  expect(out["index.html"]).toMatch(/rel="stylesheet".*href="\/2024\/01\/02\/a.html".*Own/s);
});

test("a plugin's tags and filters are named, and not published", () => {
  const { out, said } = site({
    "a.html": page("{% note %}In{% endnote %}\n{{ 'side' | fancy }}"),
    "_plugins/a.rb": "abort",
  });
  expect(out["a.html"]).toBe("In\nside");
  expect(said).toMatch(/\{% note %\}.*\n {2}a\.html:4\n.*fancy.*\n {2}a\.html:5\n.*\n {2}_plugins\/a\.rb/);
});

test.each([
  [{ "a.html": page("\n{% if a %}") }, /a\.html:5:1: error: bad Liquid: this if is never closed/],
  [{ "a.html": page("{{ a") }, /a\.html:4:1: error: bad Liquid/],
  [{ "a.html": page("", "a: [") }, /a\.html:2:\d+: error: bad YAML/],
  [{ "a.html": page("{% include_relative ../../outside.html %}") }, /a\.html:4:1: error: .*outside/],
  [{ "a.txt": "" }, /not a Jekyll site/],
])("a malformed source is refused: %#", (files, message) => {
  expect(refusal("jekyll", files)).toMatch(message);
});
