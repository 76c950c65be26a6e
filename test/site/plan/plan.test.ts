import { symlinkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, write } from "../../support/sites.ts";

const target = (path, more = "") => `[[target]]\npath = "${path}"\n${more}\n`;
const CSS = "a { top: 0 }";
const names = async (config, paths) =>
  Object.keys(await outputsOf({ "site.toml": config, ...Object.fromEntries(paths.map((path) => [path, ""])) }));
const mixed = [
  "a.md",
  "_b.html",
  "_redirects",
  ".env.local",
  ".htaccess",
  ".x",
  "a.md~",
  "#a.md#",
  ".git/HEAD",
  ".well-known/w",
  "node_modules/m.js",
];

test("a compiled folder leaves out partials, backups and dot names", async () => {
  expect(await names(target("."), mixed)).toEqual([".htaccess", ".well-known/w", "_redirects", "a.html"]);
});

test("a copied folder keeps nearly everything", async () => {
  expect(await names(target(".", 'mode = "copy"'), mixed)).toEqual([
    "#a.md#",
    ".htaccess",
    ".well-known/w",
    ".x",
    "_b.html",
    "_redirects",
    "a.md",
    "a.md~",
  ]);
});

test.each([
  [target("s"), ["s/a.html", "s/d/b.css"]],
  [target("s", 'output = "x/y"'), ["x/y/a.html", "x/y/d/b.css"]],
  [target("s/a.md"), ["a.html"]],
  [target("s/a.md", 'output = "b.md"'), ["b.md"]],
  [target("s/a.md", 'output = "x/"'), ["x/a.html"]],
  [target("s", 'output = "."') + target("s/a.md", 'mode = "copy"'), ["a.md", "d/b.css"]],
  [target("s") + target("s/d", 'output = "e"'), ["e/b.css", "s/a.html"]],
  [target("s/a.md") + target("s/a.md", 'mode = "copy"'), ["a.html", "a.md"]],
  [`exclude = ["*.css"]\n${target("s")}`, ["s/a.html"]],
  [target("s", 'exclude = ["d/**"]'), ["s/a.html"]],
  [target("s", 'exclude = ["d"]'), ["s/a.html"]],
  [target("s", 'exclude = ["d/**", "a.md"]') + target("s/d"), ["s/d/b.css"]],
])("%j gives %j", async (config, expected) => {
  expect(await names(config, ["s/a.md", "s/d/b.css"])).toEqual(expected);
});

test("each file of a folder gets the mode for its ending", async () => {
  const files = { "a.css": CSS, "a.min.css": CSS, "a.txt": "#!BASE64(a)", "a.bin": "\0#!BASE64(a)" };
  expect(await buildSite(files)).toMatchObject({
    out: { ...files, "a.css": "a{top:0}" },
    messages: ["a.txt:1:1: warning: this file is copied, so #!BASE64 is left as text"],
  });
  expect(await outputsOf({ ...files, "site.toml": target(".", 'mode = "copy"') })).toEqual(files);
  expect(await outputsOf({ ...files, "site.toml": target(".", 'mode = "compile"') })).toMatchObject({
    "a.txt": "YQ==",
    "a.bin": files["a.bin"],
  });
});

test("a target inside a folder inherits its settings unless it sets its own", async () => {
  const config = target("s", "minify = false\nvars = { v = 1 }") + target("s/b.css", "minify = { css = true }");
  const files = { "site.toml": config, "s/a.css": CSS, "s/b.css": "b { top: #!VAR(v)px }" };
  expect(await outputsOf(files)).toEqual({ "s/a.css": CSS, "s/b.css": "b{top:1px}" });
});

test("two sources for one output are both named, and neither is written", async () => {
  const { messages, out } = await buildSite({ "a.md": "", "a.html": "", "b.css": CSS });
  expect([messages, Object.keys(out)]).toEqual([[": error: a.html and a.md are both bound for a.html"], ["b.css"]]);
});

test("a missing target is an error at its line, and the others are built", async () => {
  const { messages, out } = await buildSite({ "site.toml": target("gone") + target("a.css"), "a.css": CSS });
  expect([messages, Object.keys(out)]).toEqual([["site.toml:2:1: error: gone does not exist"], ["a.css"]]);
});

test("an underscore folder that nothing reads gets a warning", async () => {
  const { messages } = await buildSite({
    "a.html": "#!INCLUDE(_parts/b.html)",
    "_parts/b.html": "",
    "_static/c.png": "",
  });
  expect(messages).toEqual([expect.stringMatching(/^_static: warning: /)]);
});

test("the usual output folder is no source while the output goes elsewhere", async () => {
  const folder = folderWith({ "site.toml": target("."), "a.css": CSS });
  await buildIn(folder);
  expect(Object.keys((await buildIn(folder, { out: `${folder}/../other` })).out)).toEqual(["a.css"]);
});

test("a link to a folder around it is not followed", async () => {
  const folder = folderWith({ "site.toml": target("s"), "s/a.css": CSS });
  symlinkSync("..", `${folder}/s/up`);
  const { messages, out } = await buildIn(folder);
  expect([messages, Object.keys(out)]).toEqual([[expect.stringMatching(/^s\/up: warning/)], ["s/a.css"]]);
});

test("what was built into another folder is no source", async () => {
  const folder = folderWith({ "site.toml": target("."), "a.css": CSS, "d.html": "---\ndraft: true\n---" });
  await buildIn(folder, { out: `${folder}/preview`, drafts: true });
  expect(Object.keys((await buildIn(folder)).out)).toEqual(["a.css"]);
});

test.each([
  [{ "e\u0301.txt": "a", "é.txt": "b" }, /two files are named é.txt/],
  [
    { "a.html": "---\noutput: x.html\n---", "x.html/b.html": "" },
    /x.html is a file, but x.html\/b.html needs it as a folder/,
  ],
  [{ "a.xml": "<r><a>\n</r>" }, /^a.xml:2:4: warning: XML is not well-formed/],
  [{ "a.md": "---\ndraft:true\n---" }, /^a.md:1:1: error: this looks like front matter/],
  [{ "a.md": "---\ndate: 2025-02-30\n---" }, /^a.md:2:7: error: .*no such day/],
])("%j does not pass in silence", async (files, message) => {
  expect((await buildSite(files)).messages).toEqual([expect.stringMatching(message)]);
});

test("a file written over the output of another folder is a source", async () => {
  const folder = folderWith({ "site.toml": target("."), "a.css": CSS });
  await buildIn(folder, { out: `${folder}/preview` });
  write(folder, { "preview/a.css": "mine" });
  const later = new Date(Date.now() + 5000);
  utimesSync(`${folder}/preview/a.css`, later, later);
  expect(Object.keys((await buildIn(folder, { minify: false })).out)).toEqual(["a.css", "preview/a.css"]);
});

test("a name with a backslash is refused", async () => {
  const { messages } = await buildSite({ "a\\b.css": CSS });
  expect(messages).toEqual([expect.stringContaining("error: the name of a\\b.css has a backslash")]);
});

test("outputs that differ only in letter case get a warning", async () => {
  const { messages } = await buildSite({ "A.css": CSS, "a.css": CSS });
  expect(messages).toEqual([
    expect.stringContaining("warning: the outputs A.css and a.css differ only in letter case"),
  ]);
});

test.each([".git", ".GIT", "./.Webby/x", ".git."])("the output folder cannot be %s", async (output) => {
  await expect(buildSite({}, `output = "${output}"`)).rejects.toThrow("output cannot be in .webby or .git");
});

test("a browsers query that extends a package gets a plain message", async () => {
  await expect(buildSite({}, 'browsers = "extends browserslist-config-a"')).rejects.toThrow("must name its browsers");
});
