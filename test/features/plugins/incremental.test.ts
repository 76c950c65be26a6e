import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { eventually, serveIn } from "../../commands/serve/running.ts";
import { checkIncremental } from "../../support/incremental.ts";
import { buildIn, WHOLE_FOLDER, write } from "../../support/sites.ts";
import { CONFIG, siteWith } from "./support.ts";

const plugin = (ending, name) => `import { mark } from "./_lib.js";
export default {
  filters: { titles: (pages) => pages.map((page) => page.title + mark).join() },
  functions: {
    note: (context) => context.read("_note.txt").catch(() => "none"),
    outside: (context) => (context.volatile(), process.env.WEBBY_TEST ?? ""),
  },
  translators: { verse: { endings: ["${ending}"], becomes: "html", async translate(text, context) {
    const head = await context.read("_head.txt");
    if (head === "old") context.warn("an old head");
    return "<h1>" + head + mark + "</h1><pre>" + context.escape(text) + "</pre>";
  } } },
  outputs: async (pages, context) => ({
    "${name}": JSON.stringify([mark, pages, await context.read("_note.txt").catch(() => "")]),
  }),
};`;

test("an incremental build equals a clean one", { tags: ["slow"] }, () =>
  checkIncremental(
    {
      "site.toml": [CONFIG, CONFIG, WHOLE_FOLDER],
      "_p.js": [plugin("verse", "all.json"), plugin("poem", "all.json"), plugin("verse", "d/all.json")],
      "_lib.js": ['export const mark = "!"', 'export const mark = "?"', 'export { mark } from "./_deep.js"'],
      "_deep.js": ['export const mark = "1"', 'export const mark = "2"'],
      "_note.txt": ["a", "b", null],
      "p/_head.txt": ["new", "old", null],
      "p/a.verse": ["a", 'b #!VAR("<")', null],
      "p/b.md": ["# B", "# B\n\nmore", "# #!VAR(outside())"],
      "_foot.html": ["#!VAR(note())", "#!VAR(outside())"],
      "index.html": ['#!VAR(pages("p") | titles) #!INCLUDE(_foot.html)'],
    },
    { seed: 18, runs: 2 },
  ),
);

/** Counts its calls in the environment, which outlasts a build. Reading a file would turn caching off. */
const COUNTER = `const name = "WEBBY_COUNT " + import.meta.url;
const count = () => (process.env[name] = String(Number(process.env[name] ?? 0) + 1));
const changing = (context) => (context.volatile(), count());
const outside = (context) => (context.volatile(), process.env.WEBBY_OUTSIDE);`;

const counting = (body, files) => siteWith("", { "_p.js": `${COUNTER}\nexport default { ${body} };`, ...files });

test("volatile() rebuilds the caller, and all that show what it gave", async () => {
  const folder = counting(
    `functions: { outside },
     translators: { v: { endings: ["v"], becomes: "html", translate: (_, context) => "<h1>" + outside(context) + "</h1>" } },
     outputs: (_, context) => ({ "made.txt": outside(context) })`,
    {
      "p/a.md": "# #!VAR(outside())\n\n#!VAR(outside())",
      "p/b.v": "b",
      "moved.html": '---\noutput: "#!VAR(outside()).html"\n---\n',
      "list.html": '#!EACH(p in pages("p"))#!VAR(p.title) #!END#!VAR(load("p/a.md").excerpt | text) #!LINK(moved.html)',
      "still.html": "still",
    },
  );
  for (const [value, rebuilt] of [
    ["one", 5],
    ["two", 4],
    ["two", 2],
  ]) {
    process.env.WEBBY_OUTSIDE = value;
    const { out, report } = await buildIn(folder);
    expect(out["list.html"]).toBe(`${value} ${value} ${value} ${value}.html`);
    expect(out["p/b.html"]).toContain(`<h1>${value}`);
    expect([out["made.txt"], report.rebuilt]).toEqual([value, rebuilt]);
  }
});

test("a volatile include is rendered at every call", async () => {
  const files = { "_i.html": "#!VAR(changing())", "a.html": "#!INCLUDE(_i.html) #!INCLUDE(_i.html)" };
  expect((await buildIn(counting("functions: { changing }", files))).out["a.html"]).toBe("1 2");
});

test("a translation is stored with its reads and warnings", async () => {
  const folder = counting(
    `translators: { v: { endings: ["v"], becomes: "html", async translate(_, context) {
      context.warn("hm");
      return count() + (await context.read("_t"));
    } } }`,
    { "a.html": "#!INCLUDE(_a.v)", "_a.v": "same", _t: "a", "d/_a.v": "same", "d/_t": "d" },
  );
  const expectAfter = async (files, text, from = "_a.v") => {
    write(folder, files);
    expect(await buildIn(folder)).toMatchObject({ out: { "a.html": text }, messages: [`${from}:1:1: warning: hm`] });
  };
  await expectAfter({}, "1a");
  await expectAfter({ "a.html": "#!INCLUDE(_a.v)!" }, "1a!");
  await expectAfter({ _t: "b" }, "2b!");
  await expectAfter({ "a.html": "#!INCLUDE(d/_a.v)" }, "3d", "d/_a.v");
  await expectAfter({ "_p.js": `${readFileSync(`${folder}/_p.js`)}\n` }, "4d", "d/_a.v");
});

test("serve follows a plugin and its imports, also through mistakes", async () => {
  const importing = (specifier, more = "") =>
    `import value from "${specifier}"; export default { functions: { get: () => value }, ${more} };`;
  const folder = siteWith("", { "_p.js": importing("./_lib/a.js"), "a.html": "<p>#!VAR(get())", "b.v": "b" });
  const server = await serveIn(folder);
  const shows = async (files, text, path = "/a.html") => {
    write(folder, files);
    await eventually(async () => expect((await server.get(path)).text).toContain(text));
  };
  const says = async (files, text) => {
    write(folder, files);
    await eventually(() => expect(server.stderr).toContain(text));
  };
  await says({}, "Cannot find module '_lib/a.js'");
  await shows({ "_lib/a.js": 'export default "one"' }, "<p>one");
  await shows({ "_lib/a.js": 'export default "two"' }, "<p>two");
  await says({ "_lib/a.js": "export default =" }, "_lib/a.js:1:16");
  await shows({ "a.html": "<p>new #!VAR(get())", "_lib/a.js": 'export default "two"' }, "<p>new two");
  await says({ "_p.js": importing("later") }, "Cannot find package 'later'");
  await shows(
    { "node_modules/later/index.js": 'module.exports = "three"', "node_modules/later/package.json": "{}" },
    "<p>new three",
  );
  const translator = 'translators: { v: { endings: ["v"], becomes: "html", translate: () => "<p>four" } }';
  await shows({ "_p.js": importing("later", translator) }, "<p>four", "/b.html");
});
