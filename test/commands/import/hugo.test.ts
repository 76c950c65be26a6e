import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lazy } from "../../../src/base/memo.ts";
import { plainText } from "../../../src/markup/text.ts";
import { imported, refusal } from "../../support/imports.ts";
import { describeWith } from "../../support/programs.ts";
import { folderWith, readTree, webby, write } from "../../support/sites.ts";

const CONFIG = 'baseURL = "https://example.org/notes/"\ntitle = "Notes"\n';
const page = (keys, body = "") => `---\n${keys}\n---\n${body}\n`;
const site = (files, config = "") => imported("hugo", { "hugo.toml": CONFIG + config, ...files });
const textOf = (html) => plainText(html).replace(/\s+/g, "");

const blog = {
  "config.toml": `${CONFIG}paginate = 2
[pagination]
pagerSize = 2
[Permalinks]
posts = "/:year/:month/:slug/"
[markup.goldmark.renderer]
unsafe = true
[[menu.main]]
name = "Writing"
url = "/posts/"`,
  "content/_index.md": page("title: Home", "Welcome"),
  "content/About Me.md":
    '+++\nTitle = "About"\nlayout = "wide"\nprivate = true\naliases = ["/me"]\n+++\nA List<String> #!VAR(x)',
  "content/posts/_index.md": page("title: Posts", "All *posts*"),
  "content/posts/a.md": page(
    "title: Green Tea\ndate: 2024-01-02\ntags: [Node.js, Big Pot]",
    '[Next]({{< relref "b#top" >}}) `{{</* x */>}}`',
  ),
  "content/posts/b/index.md": page(
    "title: B\nslug: bee\ndate: 2024-02-29T23:30:00-05:00\ntags: [Big Pot]",
    '{{< figure src="pot.svg" caption="A *pot*" >}}\n\n{{< note kind="tip" >}}\nMind the *steam*.\n{{< /note >}}',
  ),
  "content/posts/d.md": page("title: Pots++ - & pans?\ndate: 2023-01-02"),
  "content/posts/b/pot.svg": '<svg xmlns="http://www.w3.org/2000/svg">  <!-- pot --></svg>',
  "content/posts/b/part.md": "Secret part",
  "content/posts/c.md": page(
    "title: C\nurl: /old/c.html\ndate: 2024-03-01\ncategories: [Code]",
    '{{< highlight go >}}\na := "<B>"\n{{< /highlight >}}\n\n{{< raw >}}\n<p>*as* "typed"\n\n    here</p>\n{{< /raw >}}\n\n{{< aside >}}Secret aside{{< /aside >}}',
  ),
  "content/posts/draft/index.md": page("title: Secret draft\ndate: 2024-01-01\ndraft: true\ntags: [secret]"),
  "content/posts/draft/plan.txt": "Secret plan",
  "content/posts/later.md": page("title: Secret future\ndate: 2999-01-01"),
  "content/posts/gone.md": page("title: Secret expired\ndate: 2020-01-01\nexpiryDate: 2021-01-01"),
  "layouts/shortcodes/note.html":
    '{{- $kind := .Get "kind" | default "note" -}}\n<div class="{{ $kind }}"><p>{{ with .Get "title" }}{{ . }}{{ else }}{{ printf "A %s:" (upper $kind) }}{{ end }}</p>{{ .Inner | markdownify }}</div>',
  "layouts/shortcodes/raw.html": "{{ .Inner }}",
  "layouts/shortcodes/aside.html": "{{ if false }}{{ .Inner }}{{ end }}<!-- {{ .Inner }} -->",
  "static/.well-known/me.txt": "me",
};
const whole = lazy(() => imported("hugo", blog));

describe("a whole blog", () => {
  test("keeps its addresses, and a bundle's bytes", () => {
    const { out } = whole();
    const paths = `2024/01/green-tea/index.html 2024/02/bee/index.html 2023/01/pots-pans/index.html old/c.html about-me/index.html me/index.html
      posts/page/1/index.html posts/page/2/index.html posts/index.xml tags/node.js/index.xml tags/big-pot/page/1/index.html`;
    expect(Object.keys(out)).toEqual(expect.arrayContaining(paths.split(/\s+/)));
    expect(out["2024/02/bee/pot.svg"]).toBe(blog["content/posts/b/pot.svg"]);
  });

  test("publishes nothing that Hugo kept back", () => {
    expect(JSON.stringify(whole().out)).not.toMatch(/secret/i);
    expect(whole().sources["content/posts/draft/index.md"]).toContain("draft: true");
  });

  test("converts shortcodes", () => {
    const { out } = whole();
    expect(out["2024/01/green-tea/index.html"]).toMatch(/href="[./]*02\/bee\/#top".*\{\{&lt; x &gt;\}\}/);
    expect(out["2024/02/bee/index.html"]).toMatch(/src="pot.svg".*<em>pot<\/em>.*class="tip"><p>A TIP:.*<em>steam/s);
    expect(out["old/c.html"]).toContain('<p>*as* "typed"\n\n    here</p>');
  });

  test("has no broken link, and takes a new post", () => {
    const { project } = imported("hugo", blog);
    write(project, { "content/posts/new.md": page("title: New One\ndate: 2025-03-04\ntags: [Node.js]", "Fresh") });
    expect(webby(project, ["--quiet"])).toMatchObject({ status: 0, stderr: "" });
    expect(readTree(join(project, "webby"))["tags/node.js/index.html"]).toContain("/notes/2025/03/new-one/");
    expect(webby(project, ["check"])).toMatchObject({ status: 0, stderr: expect.not.stringContaining("warning") });
  });
});

describeWith(["hugo"], "beside a real Hugo", () => {
  test("each file is there, and each page has its text", () => {
    const main = "<main>{{ .Content }}</main>";
    const layouts = {
      "layouts/_default/single.html": main,
      "layouts/_default/list.html": `${main}{{ $_ := .Paginator }}`,
    };
    // Newer versions refuse the old key, and older ones pass over the new one.
    const isOld = /v0\.1[01]\d\b/.test(execFileSync("hugo", ["version"], { encoding: "utf8" }));
    const config = isOld ? blog["config.toml"] : blog["config.toml"].replace("paginate = 2", "");
    const folder = folderWith({ ...blog, ...layouts, "config.toml": config });
    execFileSync("hugo", ["--quiet"], { cwd: folder, stdio: "pipe", timeout: 60_000 });
    const theirs = readTree(join(folder, "public"));
    const { minified } = whole();
    expect(Object.keys(minified).sort()).toEqual([...Object.keys(theirs), "404.html", "icon.svg", "style.css"].sort());
    for (const [path, html] of Object.entries<string>(theirs))
      if (html.includes("<main>")) expect(textOf(minified[path]), path).toContain(textOf(html));
  });
});

test("languages, a config folder and ugly URLs", () => {
  const { out } = imported("hugo", {
    "config/_default/hugo.yaml": "baseURL: https://example.org\nuglyURLs: true",
    "config/_default/languages.json": '{"en": {"title": "Tea"}, "de": {"title": "Tee"}}',
    "content/blog/a.md": page("title: One\ntags: [x]"),
    "content/blog/a.de.md": page("title: Eins\ntags: [y]"),
  });
  expect(Object.keys(out)).toEqual(
    expect.arrayContaining(["blog/a.html", "tags/x.html", "en/index.html", "de/sitemap.xml"]),
  );
  expect(out["de/blog/a.html"]).toMatch(/Eins · Tee.*href="\/de\/tags\/y.html"/s);
  expect(out["de/index.xml"]).not.toContain("One");
});

test("a cascade, a password and a headless bundle hide pages, and an unlisted page is in no list", () => {
  const { out } = site({
    "content/a/_index.md": page("cascade: [{draft: true, _target: {path: /a/x*}}]"),
    "content/a/x1.md": page("title: Secret"),
    "content/a/y.md": page("title: Open"),
    "content/a/locked.md": page("title: Secret\npassword: tea"),
    "content/a/quiet.md": page("title: Quiet\nbuild: {list: never}"),
    "content/parts/index.md": page("title: Secret\nheadless: true"),
  });
  expect(JSON.stringify(out)).not.toContain("Secret");
  expect(out["a/index.html"]).toContain("Open");
  expect(Object.keys(out).filter((path) => out[path].includes("Quiet"))).toEqual(["a/quiet/index.html"]);
});

test("a shortcode that is not converted shows its inner text, and is named", () => {
  const { out, said } = site({
    "content/a.md": page(
      "",
      "{{< box >}}*One*{{< /box >}}\n{{% fancy %}}*Two*{{% /fancy %}}{{< private >}}Secret{{< /private >}}",
    ),
    "layouts/shortcodes/fancy.html": '<hr>\n{{ partial "fancy" (dict "text" .Inner) }}',
  });
  expect(out["a/index.html"]).toMatch(/<em>One<\/em>.*<em>Two<\/em>/s);
  expect(out["a/index.html"]).not.toContain("Secret");
  expect(said).toMatch(
    /box has no template.*\n {2}content\/a\.md:4\n.*fancy.*\n {2}layouts\/shortcodes\/fancy\.html:2/,
  );
});

test.each([
  ["lineNos = true", "12ab"],
  ["lineNos = true\nlineNumbersInTable = false", "1a2b"],
])("code keeps its line numbers, and a heading its id: %#", (keys, text) => {
  const config = `[markup.goldmark.parser]\nautoHeadingIDType = "blackfriday"\n[markup.highlight]\n${keys}`;
  const { out } = site({ "content/a.md": page("title: T", "## Go 1.2\n\n```go\na\nb\n```\nEnd") }, config);
  expect(textOf(out["a/index.html"])).toContain(`${text}End`);
  expect(out["a/index.html"]).toContain('id="go-1-2"');
});

test("one block keeps its line numbers, and a term its own address and text", () => {
  const code =
    '```go {linenos=inline,linenostart=7}\na\nb\n```\n\n{{< highlight go "linenos=table" >}}\nc\n{{< /highlight >}}\n\n```go\nd....\n```';
  const { out } = site({
    "content/posts/a.md": page("tags: [C#]", `${code}\nSo.... << e >>`),
    "content/tags/C#/_index.md": page("url: /tags/c-sharp", "A language"),
  });
  expect(textOf(out["posts/a/index.html"])).toContain("7a8b1cd....So….«e»");
  expect(out["tags/c-sharp/index.html"]).toMatch(/A language.*posts\/a\//s);
});

test.each([
  [{ "content/a.md": page("a: [") }, /content\/a\.md:\d+:\d+: error: bad YAML/],
  [{ "content/a.md": "---\ndraft: true\nText" }, /a\.md:1:1: error: this front matter is never closed/],
  [{ "content/a.md": page("", "{{< figure") }, /a\.md:4:1: error: this shortcode is never closed/],
  [
    { "content/a.md": "{{< x >}}", "layouts/shortcodes/x.html": "\n{{ if .Inner }}" },
    /x\.html:2:1: error: bad template/,
  ],
  [{ "hugo.toml": "title = " }, /hugo\.toml:1:\d+: error: bad TOML/],
])("a malformed source is refused: %#", (files, message) => {
  expect(refusal("hugo", { "hugo.toml": CONFIG, ...files })).toMatch(message);
});

test("a folder with no config is refused", () => {
  expect(refusal("hugo", { "a.md": "" })).toContain("not a Hugo site");
});
