import { mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { formatPlace } from "../../../src/base/diagnostic.ts";
import { buildIn, folderWith, readTree, WHOLE_FOLDER, write } from "../../support/sites.ts";
import { CONFIG, siteWith, VERSE } from "./support.ts";

async function refusalOf(folder) {
  const { diagnostics } = await buildIn(folder).catch((error) => error);
  return diagnostics.map((each) => [formatPlace(each), each.message, each.hint].filter(Boolean).join(": "));
}

const naming = (...names) => ({ "site.toml": `plugins = ${JSON.stringify(names)}\n${WHOLE_FOLDER}` });
const source = (text) => ({ "_p.js": text });
const exporting = (body) => source(`export default { ${body} }`);
const verse = (change) => exporting(`translators: { v: { endings: [], becomes: "html", translate() {}, ${change} } }`);

test.each([
  [naming("./gone.js"), "the plugin ./gone.js does not exist"],
  [naming("gone"), "the plugin gone is not an installed package"],
  [naming("_p.js"), "write ./_p.js"],
  [source('import "./gone.js"'), "./_p.js cannot be loaded: Cannot find module 'gone.js' imported from _p.js"],
  [source('import "gone"'), "./_p.js cannot be loaded: Cannot find package 'gone' imported from _p.js"],
  [{ ...source('import "./_a.js"'), "_a.js": "export {};\nconst = 1" }, /Unexpected token.*look at _a.js:2:7/],
  [source('export {};\nthrow new Error("no luck")'), "./_p.js cannot be loaded: no luck: look at _p.js:2:7"],
  [source("await new Promise(() => {})"), "./_p.js waits for a promise that never settles"],
  [{ "package.json": '{ "type": "commonjs" }' }, "end its name in .mjs"],
  [source("export const filters = {}"), "its default export must be an object, but is nothing"],
  [source("export default () => {}"), "its default export must be an object, but is a function"],
  [exporting("filter: {}"), "has the unknown key filter: did you mean filters?"],
  [exporting("filters: []"), "filters must be an object, but is a list"],
  [exporting("functions: { a: 1 }"), "functions.a must be a function, but is a number"],
  [exporting('filters: { "a b"() {} }'), 'cannot name a filter "a b"'],
  [exporting("outputs: {}"), "outputs must be a function, but is an object"],
  [verse('endings: [".v"]'), 'translators.v.endings holds ".v"'],
  [verse('becomes: "pdf"'), 'translators.v.becomes must be "html"'],
  [exporting('translators: { css: { endings: [], becomes: "css", translate() {} } }'), "cannot name a translator css"],
])("a plugin that cannot be used is one error at the config's line (%#)", async (files, message) => {
  const folder = siteWith("", { "webby/a.html": "old", "a.html": "new", ...files });
  const messages = await refusalOf(folder);
  expect(messages).toEqual([expect.stringMatching(/^site.toml:1:12: .*the plugin /)]);
  expect(messages[0]).toMatch(message);
  expect(readTree(`${folder}/webby`)).toEqual({ "a.html": "old" });
});

test("a plugin's name wins over a built-in's", async () => {
  const translators =
    'translators: { mine: { endings: ["md"], becomes: "html", translate: () => "<!doctype html>3" } }';
  const folder = siteWith(`filters: { upper: () => 1 }, functions: { pages: () => 2 }, ${translators}`, {
    "a.html": '#!VAR("a" | upper)#!VAR(pages())',
    "b.md": "# B",
  });
  expect(await buildIn(folder)).toMatchObject({ messages: [], out: { "a.html": "12", "b.html": "<!doctype html>3" } });
});

test("two plugins cannot share a name", async () => {
  const text = "export default { filters: { a() {} } }";
  expect(await refusalOf(folderWith({ ...naming("./_p.js", "./_q.js"), "_p.js": text, "_q.js": text }))).toEqual([
    "site.toml:1:22: the filter a of the plugin ./_q.js is already taken by the plugin ./_p.js",
  ]);
});

test("a filetype must be built in or a plugin's", async () => {
  const target = 'filetype = "vers"\n';
  expect(await refusalOf(siteWith(`translators: { ${VERSE} }`, { "site.toml": CONFIG + target }))).toEqual([
    expect.stringContaining("no file type has that name: did you mean verse?"),
  ]);
  expect(await refusalOf(folderWith({ "site.toml": WHOLE_FOLDER + target }))).toEqual([
    expect.stringContaining('site.toml:3:1: filetype must be "html"'),
  ]);
});

const page = { "a.html": "#!VAR(get())" };
const MAKER = 'import { createRequire as make } from "node:module"';
const giving = (start) => `${start}; export default { functions: { get: () => value } };`;

async function expectAfter(folder, files, text, rebuilt = 1) {
  write(folder, files);
  expect(await buildIn(folder)).toMatchObject({ messages: [], out: { "a.html": text }, report: { rebuilt } });
}

test.each([
  ['import value from "./_a.js"', "_a.js", 'export default "V"'],
  ['import { value } from "./_via.js"', "_a.js", 'export default "V"'],
  ['const { default: value } = await import("./_a.js")', "_a.js", 'export default "V"'],
  [`${MAKER}; const value = make(import.meta.url)("./_a.json")`, "_a.json", '"V"'],
  [`${MAKER}; const load = make(import.meta.url), value = load("./_a")`, "_a.json", '"V"'],
  ['import value from "#a"', "_a.js", 'export default "V"'],
  ['import value from "./_a.json" with { type: "json" }', "_a.json", '"V"'],
  ['import value from "./_via.cjs"', "_a.json", '"V"'],
])("an edit rebuilds the site after %s", async (start, path, text) => {
  const folder = siteWith("", {
    ...page,
    "package.json": '{ "imports": { "#a": "./_a.js" } }',
    "site.toml": `${CONFIG}exclude = ["package.json"]`,
    "_p.js": giving(start),
    "_via.js": 'export { default as value } from "./_a.js"',
    "_via.cjs": 'module.exports = require("./_a")',
  });
  await expectAfter(folder, { [path]: text }, "V");
  await expectAfter(folder, {}, "V", 0);
  await expectAfter(folder, { [path]: text.replace("V", "W") }, "W");
});

test("what calls a plugin with a computed import is always rebuilt", async () => {
  const folder = siteWith("", { ...page, "_p.js": giving('const { value } = await import("./_" + "a.js")') });
  for (const value of "VW") await expectAfter(folder, { "_a.js": `export const value = "${value}"` }, value);
});

test("a package may be a plugin, and upgrading what it depends on rebuilds the site", async () => {
  const inner = (version) => ({
    "node_modules/inner/package.json": `{ "version": "${version}" }`,
    "node_modules/inner/index.js": `module.exports = "${version}"`,
  });
  const folder = folderWith({
    ...naming("@a/plugin"),
    ...page,
    "../store/plugin/package.json": '{ "type": "module", "exports": { "import": "./i.js" } }',
    "../store/plugin/i.js": giving('import value from "outer"'),
    "../node_modules/outer/package.json": '{ "dependencies": { "inner": "*" } }',
    "../node_modules/outer/index.js": 'module.exports = require("inner")',
  });
  mkdirSync(`${folder}/node_modules/@a`, { recursive: true });
  symlinkSync(`${folder}/../store/plugin`, `${folder}/node_modules/@a/plugin`);
  for (const version of ["1.0.0", "1.0.1"]) {
    write(`${folder}/..`, inner(version));
    await expectAfter(folder, {}, version);
    await expectAfter(folder, {}, version, 0);
  }
});

test.each([
  'import fs from "node:fs"; const value = JSON.parse(fs.readFileSync(new URL("_a.json", import.meta.url)))',
  `${MAKER}; const value = make(new URL(".", import.meta.url))("./_a.json")`,
])("a file is read afresh after %s", async (start) => {
  const folder = siteWith("", { ...page, "_p.js": giving(start) });
  for (const text of ["old", "newer"]) await expectAfter(folder, { "_a.json": `"${text}"` }, text);
});
