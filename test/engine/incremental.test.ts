import { readdirSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { change, checkIncremental, firstVersions } from "../support/incremental.ts";
import { buildIn, folderWith, readTree, WHOLE_FOLDER, webby, write } from "../support/sites.ts";

const config = (top) =>
  `url = "https://x.org/"\nsitemap = true\ncomponents = "_c"\nlayout = "_l.html"\n${top}\n${WHOLE_FOLDER}[[feed]]\npages = "p"\noutput = "f.xml"\ntitle = "F"\n`;
const post = (title, day, more = "", body = "text") =>
  `---\ntitle: ${title}\ndate: 2024-01-0${day}\n${more}\n---\n${body}`;

/** The versions that each file may have. `null` is none. */
const versions = {
  "site.toml": [config(""), config("clean_urls = true"), config("vars = { v = 2 }\nprecompress = true")],
  "_l.html": [
    '<link rel=stylesheet href="/s.css"><link rel=stylesheet href="#!BUNDLE(css)">#!INCLUDE(_n.html)<p class=k>a   b</p>#!SLOT()',
    "---\nv: 1\n---\n<link href=#!BUNDLE(css)>#!VAR(v)#!SLOT()",
  ],
  "_n.html": [
    "#!EACH(p in pages('p') | limit(2))#!VAR(p.title)#!END",
    "#!VAR(env.WEBBY_TEST ?? 0) #!VAR(exists('_d.json'))",
    "#!include(x)",
  ],
  "_d.json": ['["a", "b"]', '["a", "c"]', '["c", "a", "b"]', '["a", "a"]', null],
  "_c/Box.html": ["<b>#!SLOT()</b>", "<i>#!SLOT()</i>"],
  "_c/Box.css": [null, "b { top: 0 }", ".k { white-space: pre }"],
  "_v.scss": ["$w: normal;", "$w: pre;"],
  "s.scss": ['@use "v"; .k { white-space: v.$w }', null],
  "_i.png": ["one", "two"],
  "copy.bin": ["one", "two", null],
  "p/a.md": [
    post("A", 1, "tags: [x]", "[b](b.md) [c](c.html)"),
    post("A", 3, "tags: [y]"),
    post("Z", 1, "", "<Box>other</Box>"),
  ],
  "p/b.md": [post("B", 2), post("B", 2, "output: moved.html"), post("B", 2, "draft: true"), "---\na: b: c\n---", null],
  "p/c.md": [null, "# C\n\n![](#!ASSET(/_i.png))", "# D"],
  "index.html": [
    "#!EACH(p in pages('p') | sort('title'))#!RAW(p.excerpt)#!END",
    "#!RAW(load('p/a.md').content) #!LINK(p/a.md)",
  ],
  "tags.html": [
    "---\neach: pages('p') | group('tags')\noutput: 't/#!VAR(item.key).html'\n---\n#!VAR(item.items[0].url)",
  ],
  "data.html": [
    "---\neach: load('_d.json')\noutput: 'd/#!VAR(item).html'\n---\n",
    "---\neach: load('_d.json')\noutput: 'd/#!VAR(item).html'\n---\n#!VAR(loop.next ?? loop.length)",
    null,
  ],
  "rows.md": ["---\neach: load('_r.json')\noutput: 'r/#!VAR(item.id).html'\n---\n# #!VAR(item.name)"],
  "_r.json": [
    '[{"id":1,"name":"a"},{"id":2,"name":"b"}]',
    '[{"id":1,"name":"a"},{"id":2,"name":"c"}]',
    '[{"id":2,"name":"b"}]',
  ],
};
const first = firstVersions(versions);

test("after any edits, the output is that of a clean build", { tags: ["slow"] }, () =>
  checkIncremental(versions, { seed: 3, runs: 20 }),
);

async function settled(files) {
  const folder = folderWith(files);
  // A copied file that changed just now is not trusted to stay as it is.
  await setTimeout(30);
  await buildIn(folder);
  await setTimeout(30);
  await buildIn(folder);
  return folder;
}
const writtenBy = ({ report }) => report.files.filter(({ written }) => written).map(({ path }) => path);

test("only what changed is built again, and only what differs is written", async () => {
  const folder = await settled(first);
  const before = statSync(`${folder}/webby/p/a.html`);
  expect((await buildIn(folder)).report.rebuilt).toBe(0);
  write(folder, { "s.scss": '@use "v"; .k { white-space: v.$w; top: 0 }' });
  expect((await buildIn(folder)).report.rebuilt).toBe(1);
  write(folder, { "p/b.md": post("B", 2, "", "text\n\nmore") });
  const edited = await buildIn(folder);
  expect([edited.report.rebuilt, writtenBy(edited)]).toEqual([2, ["p/b.html", "f.xml"]]);
  const forced = await buildIn(folder, { force: true });
  expect([forced.report.rebuilt, writtenBy(forced)]).toEqual([9, []]);
  expect(statSync(`${folder}/webby/p/a.html`).mtimeMs).toBe(before.mtimeMs);
});

test("an edit that keeps the size and modification time is seen", async () => {
  const folder = await settled({ "site.toml": WHOLE_FOLDER, "a.html": "one", "b.bin": "one", "c.html": "one" });
  for (const path of ["a.html", "b.bin", "webby/c.html"]) change(`${folder}/${path}`, "two");
  expect((await buildIn(folder)).out).toEqual({ "a.html": "two", "b.bin": "two", "c.html": "one" });
});

test.each([
  ["empty", () => ""],
  ["cut short", (text) => text.slice(0, text.length / 2)],
  ["altered", (text) => text.replace("a.html", "b.html")],
  ["another format", () => '{"version": 99, "files": 1}'],
])("a cache that is %s means a full build", async (_, damage) => {
  const folder = await settled({ "site.toml": WHOLE_FOLDER, "a.html": "a", "b.html": "b" });
  const state = `${folder}/.webby/builds/${readdirSync(`${folder}/.webby/builds`)[0]}`;
  write(state, { cache: damage(readTree(state).cache) });
  expect(await buildIn(folder)).toMatchObject({
    messages: [],
    report: { rebuilt: 2 },
    out: { "a.html": "a", "b.html": "b" },
  });
});

test("an environment variable is kept only as a hash", async () => {
  process.env.WEBBY_TEST = "a secret value";
  const folder = await settled({ "site.toml": WHOLE_FOLDER, "a.html": "#!IF(env.WEBBY_TEST)set#!END" });
  const kept = Object.values(readTree(`${folder}/.webby`)).join();
  expect([kept.includes("WEBBY_TEST"), kept.includes("secret")]).toEqual([true, false]);
});

test("an item of an each is built again only if it changed, or if it reads its loop", async () => {
  const page = (body) => `---\neach: load("_d.json")\noutput: "#!VAR(item.id).html"\n---\n#!VAR(item.n)${body}`;
  const rows = (...numbers) => JSON.stringify(numbers.map((n, id) => ({ id, n })));
  const folder = await settled({ "site.toml": WHOLE_FOLDER, "a.html": page(""), "_d.json": rows(1, 2, 3) });
  async function jobsRun(files) {
    write(folder, files);
    const totals = new Map();
    await buildIn(folder, { onProgress: (done, total) => totals.set(totals.size - (done > 1 ? 1 : 0), total) });
    return [...totals.values()];
  }
  expect(await jobsRun({ "_d.json": rows(1, 5, 3) })).toEqual([1, 1]);
  expect(await jobsRun({ "_d.json": rows(1, 5, 3, 4) })).toEqual([1, 1]);
  expect(await jobsRun({ "a.html": page("#!VAR(loop.length)") })).toEqual([1, 4]);
  expect(await jobsRun({ "_d.json": rows(1, 5, 3, 4, 6) })).toEqual([1, 5]);
});

test("items run on other threads give the same files", { tags: ["slow"] }, async () => {
  const files = {
    "site.toml": WHOLE_FOLDER,
    "a.md": '---\neach: load("_d.json")\noutput: "#!VAR(item).html"\n---\n# #!VAR(item)\n#!VAR(loop.next ?? "")',
    "_d.json": JSON.stringify(Array.from({ length: 600 }, (_, index) => index)),
  };
  const [one, three] = [await buildIn(folderWith(files), { jobs: 1 }), await buildIn(folderWith(files), { jobs: 3 })];
  expect([Object.keys(three.out).length, three.out]).toEqual([600, one.out]);
});

test("a layout's edit builds a feed again only if a post reads the layout's front matter", async () => {
  const layout = (word) => `---\nword: ${word}\n---\n<main>#!SLOT()</main>`;
  const feed = '[[feed]]\npages = "."\noutput = "f.xml"\ntitle = "F"\n';
  const config = `url = "https://example.org/"\nlayout = "_l.html"\n${WHOLE_FOLDER}${feed}`;
  const folder = await settled({ "site.toml": config, "_l.html": layout("one"), "a.md": "# A\n\nPlain." });
  write(folder, { "_l.html": layout("two") });
  expect((await buildIn(folder)).report.rebuilt).toBe(1);
  write(folder, { "a.md": "# A\n\nSaid #!VAR(word)." });
  await buildIn(folder);
  write(folder, { "_l.html": layout("three") });
  expect((await buildIn(folder)).out["f.xml"]).toContain("Said three.");
});

test("an edit to a page's HTML does not minify its style again", () => {
  const page = (word) => `<style>p { color: #ff0000 }</style><p>${word}`;
  const spy = 'process.on("exit", () => console.log(Object.keys(require.cache).join().includes("lightningcss")))';
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": page("one"), "_spy.cjs": spy });
  const loadsLibrary = () => webby(folder, [], { env: { NODE_OPTIONS: "--require ./_spy.cjs" } }).stdout;
  expect(loadsLibrary()).toBe("true\n");
  write(folder, { "a.html": page("two") });
  expect([loadsLibrary(), readTree(`${folder}/webby`)]).toEqual([
    "false\n",
    { "a.html": "<style>p{color:red}</style><p>two" },
  ]);
});
