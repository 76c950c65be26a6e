import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../support/sites.ts";

afterEach(() => vi.unstubAllEnvs());

const CONFIG = 'minify = false\nlayout = "_l.html"';
const post = (title, day, more = "") => `---\ntitle: ${title}\ndate: 2024-01-0${day}\n${more}\n---\n`;
const posts = {
  "b/a.md": post("A", 4, "tags: [tea, cups]\nby: {name: Zed}\nlang: en"),
  "b/b.md": post("B", 3, "tags: [tea]\nby: {name: Abe}\nlang: de"),
  "b/c.md": post("C", 2, "tags: [cups, tea, pots]\nby: {name: Max}\nlang: en"),
  "b/d.md": post("D", 1, "tags: bread\nby: {name: Bo}\nlang: en"),
};
const shown = (out) => ["a", "b", "c", "d"].map((name) => out[`b/${name}.html`].trim()).join(" ");
const neighbours = (list) =>
  `#!SET(n = ${list} | around(page))#!VAR(n.previous.title ?? "-")#!VAR(n.next.title ?? "-")`;

test.each([
  ['pages("b")', "-B AC BD C-"],
  ['pages("b", true)', "-B AC BD C-"],
  ['pages("b") | reverse', "B- CA DB -C"],
  ['pages("b") | sort("by.name")', "C- -D DA BC"],
  ['pages("b") | where("lang", "en") | reverse', "C- -- DA -C"],
  ['pages("b", true) | limit(2)', "-B A- -- --"],
  ['pages("b", true) | skip(2)', "-- -- -D C-"],
])("around finds the page in %s", async (list, wanted) => {
  expect(shown(await outputsOf({ ...posts, "_l.html": `${neighbours(list)}#!SLOT()` }, CONFIG))).toBe(wanted);
});

test("around keeps the page's place when titles must be read one by one", async () => {
  const files = { ...posts, "b/z.md": "No title", "_l.html": `${neighbours('pages("b") | sort("title")')}#!SLOT()` };
  expect(shown(await outputsOf(files, CONFIG))).toBe("-B AC BD C-");
});

test.each([
  ['pages("b") | related(page, "tags")', "CB AC AB "],
  ['pages("b", true) | related(page, "tags") | limit(1)', "C A A "],
  ['pages("b") | where("lang", "en") | related(page, "tags")', "C AC A "],
  ['pages("b") | related(page, "tags") | where("lang", "en")', "C AC A "],
  ['pages("b") | related(page, "lang") | skip(1)', "D  D C"],
  ['pages("b") | related(load("b/a.md"), "tags")', "CB C B CB"],
  ['pages("b") | skip(1)', "CD CD BD BC"],
])("%s", async (list, wanted) => {
  const layout = `#!VAR(${list} | map("title") | join(""))#!SLOT()`;
  expect(shown(await outputsOf({ ...posts, "_l.html": layout }, CONFIG))).toBe(wanted);
});

test("related ranks data as counting would", async () => {
  const tags = fc.sample(fc.subarray(["a", "b", "c", "d", "e"]), { numRuns: 100, seed: 1 });
  const rows = tags.map((tags, id) => ({ id, tags }));
  const source =
    '#!EACH(r in load("_r.json"))#!VAR(load("_r.json") | related(r, "tags") | map("id") | join(" "));#!END';
  const out = await outputsOf({ "_r.json": JSON.stringify(rows), "a.html": source }, "minify = false");
  const wanted = rows.map((row) => {
    const shared = (other) => other.tags.filter((tag) => row.tags.includes(tag)).length;
    const others = rows.filter((other) => other !== row && shared(other) > 0).sort((a, b) => shared(b) - shared(a));
    return `${others.map(({ id }) => id).join(" ")};`;
  });
  expect(out["a.html"]).toBe(wanted.join(""));
});

test("flat, trail and around follow a tree", async () => {
  const node = (title, children = []) => ({ title, url: `/b/${title.toLowerCase()}.html`, children });
  const tree = [node("D"), node("A", [{ title: "Folder", children: [node("C")] }])];
  const layout = `#!VAR(load("_t.json") | trail(page) | map("title") | join("/")):${neighbours('load("_t.json") | flat')}`;
  const out = await outputsOf({ ...posts, "_t.json": JSON.stringify(tree), "_l.html": `${layout}#!SLOT()` }, CONFIG);
  expect(shown(out)).toBe("A:DC :-- A/Folder/C:A- D:-A");
});

/** A folder that has been built once, and a way to change it and build again. */
async function built(files, config = CONFIG) {
  const folder = folderWith({ "site.toml": `${config}\n${WHOLE_FOLDER}`, ...files });
  const first = await buildIn(folder);
  const rebuild = (changes = {}) => {
    write(folder, changes);
    return buildIn(folder);
  };
  return { first, rebuild };
}

test("related depends on the tags of all pages, but on the rest of only those that it shows", async () => {
  const layout = '#!EACH(p in pages("b") | related(page, "tags") | limit(1))#!VAR(p.title)#!END#!SLOT()';
  const { rebuild } = await built({ ...posts, "_l.html": layout });
  const retitled = await rebuild({ "b/b.md": posts["b/b.md"].replace("title: B", "title: Bee") });
  expect(retitled.report.rebuilt).toBe(1);
  const retagged = await rebuild({ "b/d.md": posts["b/d.md"].replace("bread", "[pots, tea, cups]") });
  expect(shown(retagged.out)).toBe("C A D C");
});

test("a near miss is told again when other pages gain or lose the key", async () => {
  const { first, rebuild } = await built({ ...posts, "a.html": '#!VAR(pages("b") | sort("wieght") | length)' }, "");
  expect(first.messages).toEqual([]);
  const warning = "a.html:1:20: warning: no item has the key wieght";
  expect((await rebuild({ "b/d.md": post("D", 1, "weight: 1") })).messages).toEqual([warning]);
  expect((await rebuild({ "b/d.md": post("D", 1) })).messages).toEqual([]);
});

test("a near miss in each names the file", async () => {
  const { messages } = await buildSite({
    ...posts,
    "t.html": '---\neach: pages("b") | group("tag")\noutput: x\n---\n',
  });
  expect(messages).toEqual(["t.html: warning: no item has the key tag"]);
});

test("only the pages that call today() are built again on a new day", async () => {
  vi.stubEnv("SOURCE_DATE_EPOCH", "86400");
  const { rebuild } = await built({ "a.html": "#!VAR(today())", "b.html": "#!SET(today = 1)#!VAR(today)" }, "");
  vi.stubEnv("SOURCE_DATE_EPOCH", "86401");
  expect((await rebuild()).report.rebuilt).toBe(0);
  vi.stubEnv("SOURCE_DATE_EPOCH", "172800");
  expect(await rebuild()).toMatchObject({ report: { rebuilt: 1 }, out: { "a.html": "1970-01-03", "b.html": "1" } });
  vi.stubEnv("SOURCE_DATE_EPOCH", "soon");
  expect((await rebuild()).messages).toEqual(["a.html:1:1: error: SOURCE_DATE_EPOCH is soon, which is not a time"]);
});

test("around finds the page's place after limit and skip", async () => {
  const near = (filter: string) =>
    `#!SET(l = pages("/") | ${filter})#!SET(n = l | around(page))#!VAR(l | map("title") | join("")):#!VAR(n.previous.title ?? "-")#!VAR(n.next.title ?? "-")`;
  const page = (title: string) => `---\ntitle: ${title}\n---\n${near("limit(2)")} ${near("skip(1)")}`;
  const out = await outputsOf(Object.fromEntries([..."abcd"].map((name) => [`${name}.html`, page(name)])));
  expect(out).toEqual({
    "a.html": "bc:-b cd:--",
    "b.html": "ac:ac cd:-c",
    "c.html": "ab:-- bd:bd",
    "d.html": "ab:-- bc:c-",
  });
});
