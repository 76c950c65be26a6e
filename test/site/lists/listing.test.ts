import { expect, test } from "vitest";
import { buildIn, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

const titles = (list) => `#!VAR(${list} | map("title") | join(" "))`;

test("a typo in one post's front matter leaves all that lists it as it was", async () => {
  const post = (title) => `---\ntitle: ${title}\ndate: 2024-01-01\ntags: x\n---\n`;
  const feed = '[[feed]]\npages = "b"\noutput = "feed.xml"\ntitle = "F"';
  const folder = folderWith({
    "site.toml": `url = "https://example.org/"\nsitemap = true\n${WHOLE_FOLDER}${feed}`,
    "index.html": titles('pages("b")'),
    "menu.html": titles('tree("b")'),
    "tag.html": `---\neach: pages("b") | group("tags")\noutput: "#!VAR(item.key)/"\n---\n${titles("item.items")}`,
    "b/a.md": post("Tea"),
    "b/b.md": post("Cake"),
  });
  const before = (await buildIn(folder)).out;
  write(folder, { "b/a.md": post("Tea: a history") });
  const broken = await buildIn(folder);
  expect([broken.out, broken.messages]).toEqual([before, [expect.stringMatching(/^b\/a.md:2:\d+: error: bad YAML/)]]);
  write(folder, { "b/a.md": post("Oolong") });
  expect((await buildIn(folder)).out).toMatchObject({ "menu.html": "Oolong Cake", "x/index.html": "Oolong Cake" });
});

test("a name dates a post with no leading zeros, and with an empty date", async () => {
  const out = await outputsOf({
    "index.html": titles('pages("b")'),
    "b/2024-06-01-a.md": "# Old",
    "b/2025-1-7-a.md": "# Newer",
    "b/2026-01-01-a.md": "---\ndate:\n---\n# Newest",
    "b/a.md": '---\ndate: ""\n---\n# Undated',
  });
  expect(out["index.html"]).toBe("Newest Newer Old Undated");
});

test("posts of one day are in the order of the menu, which a word among its orders does not upset", async () => {
  const part = (n, order) => [`b/part-${n}.md`, `---\ndate: 2024-05-01\norder: ${order}\n---\n# P${n}`];
  const posts = Object.fromEntries([part(1, 1), part(2, 2), part(10, 10), part(11, "last")]);
  const out = await outputsOf({ "a.html": titles('pages("b")'), "c.html": titles('tree("b")'), ...posts });
  expect([out["a.html"], out["c.html"]]).toEqual(["P1 P2 P10 P11", "P1 P2 P10 P11"]);
});

test("page has the keys of a listed page, whatever the config calls page", async () => {
  const files = { "_l.html": "#!VAR(page.vars.page)|#!RAW(page.excerpt)|#!SLOT()", "a.md": "One\n\nTwo" };
  const out = await outputsOf(files, 'layout = "_l.html"\nminify = false\nvars = { page = 3 }');
  expect(out["a.html"]).toMatch(/^3\|<p>One<\/p>\|/);
});

test("alternates have the title that their bodies set", async () => {
  const target = (lang) => `[[target]]\npath = "s"\noutput = "${lang}"\nvars = { lang = "${lang}" }\n`;
  const folder = folderWith({
    "site.toml": target("en") + target("de"),
    "s/a.html": `#!SET(title = {en: "News", de: "Neues"}[lang])${titles("alternates()")}`,
  });
  expect((await buildIn(folder)).out["en/a.html"]).toBe("News Neues");
});

test("an item is built again after an edit inside its key named source", async () => {
  const data = (author) => ({ "_d.yaml": `- source: {text: Walden, path: /w/, author: ${author}}` });
  const each = '---\neach: load("_d.yaml")\noutput: a.html\n---\n#!VAR(item.source.author)';
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "q.html": each, ...data("Thoreu") });
  await buildIn(folder);
  write(folder, data("Thoreau"));
  expect((await buildIn(folder)).out).toEqual({ "a.html": "Thoreau" });
});
