import { cpSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { buildIn, folderWith, readTree, WHOLE_FOLDER, write } from "../support/sites.ts";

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
  "_d.json": ['["a", "b"]', '["a", "c"]', null],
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
  "data.html": ["---\neach: load('_d.json')\noutput: 'd/#!VAR(item).html'\n---\n", null],
};
const first = Object.fromEntries(
  Object.entries(versions).flatMap(([path, [text]]) => (text === null ? [] : [[path, text]])),
);

/** Keeps the modification time, as some tools do. */
function change(path, text) {
  const old = statSync(path, { throwIfNoEntry: false });
  if (text === null) return rmSync(path, { force: true });
  writeFileSync(path, text);
  if (old) utimesSync(path, old.atime, old.mtime);
}

const edits = fc.oneof(
  { weight: 8, arbitrary: fc.record({ source: fc.constantFrom(...Object.keys(versions)), pick: fc.nat(59) }) },
  fc.record({ output: fc.nat(), text: fc.constantFrom(null, "spoiled") }),
  fc.record({ env: fc.constantFrom("a", "b") }),
  fc.record({ options: fc.record({ drafts: fc.boolean(), minify: fc.boolean() }) }),
);

test("after any edits, the output is that of a clean build", { timeout: 240_000 }, async () => {
  const property = fc.asyncProperty(fc.array(edits, { minLength: 8, maxLength: 12 }), async (list) => {
    const folder = folderWith(first);
    let options = {};
    await buildIn(folder);
    for (const edit of list) {
      const outputs = Object.keys(readTree(`${folder}/webby`));
      if (edit.source)
        change(`${folder}/${edit.source}`, versions[edit.source][edit.pick % versions[edit.source].length]);
      else if (edit.env) process.env.WEBBY_TEST = edit.env;
      else if (edit.options) options = edit.options;
      else change(`${folder}/webby/${outputs[edit.output % outputs.length]}`, edit.text);
      rmSync(`${folder}-clean`, { recursive: true, force: true });
      cpSync(folder, `${folder}-clean`, { recursive: true, filter: (path) => !/\/\.?webby$/.test(path) });
      const [again, clean] = [await buildIn(folder, options), await buildIn(`${folder}-clean`, options)];
      expect(again.messages).toEqual(clean.messages);
      // A failed build also keeps the last good outputs.
      if (clean.report.ok) expect(again.out).toEqual(clean.out);
      else expect(again.out).toMatchObject(clean.out);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 25 });
});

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
  expect([forced.report.rebuilt, writtenBy(forced)]).toEqual([8, []]);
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
  for (const [name, text] of Object.entries(readTree(state))) write(state, { [name]: damage(text) });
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
