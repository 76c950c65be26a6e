import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { installed } from "../../src/base/installation.ts";
import { languageModules } from "../../src/languages/translate/markdown/highlight-languages.ts";
import { photo } from "../features/weight/pictures.ts";
import { buildIn, folderWith, readTree } from "../support/sites.ts";

/** The command as npm installs it: outside the checkout, with no package that only `devDependencies` asks for. */
function install() {
  if (process.env.WEBBY_TEST_CLI) return process.env.WEBBY_TEST_CLI;
  const folder = folderWith();
  for (const name of ["dist", "package.json"]) cpSync(installed(name), join(folder, name), { recursive: true });
  const { packages } = JSON.parse(readFileSync(installed("package-lock.json"), "utf8"));
  for (const [path, { dev }] of Object.entries(packages)) {
    if (dev || path.lastIndexOf("node_modules") !== 0 || !existsSync(installed(path))) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(installed(path), join(folder, path), "junction");
  }
  return join(folder, "dist/cli.cjs");
}

test("each library that the code asks for is bundled or installed", () => {
  const cli = install();
  const bundles = join(dirname(cli), "bundles");
  const own = ["webby.js", "importers.js"].map((name) => readFileSync(join(bundles, name), "utf8"));
  const code = [...own, ...Object.values(readTree(installed("src")))].join("");
  const asked = [...code.matchAll(/(?<![.\w])(?:require|loadLibrary)\(\s*"([^"]+)"/g)].map(([, name]) => name);
  expect(asked).toEqual(expect.arrayContaining(["imapflow", "js-yaml", "mysql2/promise", "sharp"]));
  const files = readdirSync(bundles);
  const grammars = [...languageModules.values()].map((name) => `highlight.js/lib/languages/${name}`);
  for (const name of new Set([...asked, ...grammars]))
    if (!isBuiltin(name) && !files.includes(`${name.replaceAll("/", "-")}.js`)) createRequire(cli).resolve(name);
});

test("a build does not load the importers", () => {
  const has = (name) => readFileSync(installed(`dist/bundles/${name}.js`), "utf8").includes("WordPress export");
  expect([has("webby"), has("importers")]).toEqual([false, true]);
});

const POST = `---
title: &title >-
  Tea
also: *title
date: 2024-01-01
---
\`\`\`html
<style>a { color: red }</style>
\`\`\`

$x^2$ and **「茶」**です
`;

const everyLibrary = async () => ({
  "site.toml": `url = "https://example.org/"
search = true
bundle = true
images = true
fonts = true
browsers = "safari 12"
exclude = ["tsconfig.*"]
[markdown]
highlight = true
math = true
[[target]]
path = "."
[[target]]
path = "native.md"
markdown.engine = "satteri"
[[feed]]
pages = "posts"
output = "feed.xml"
title = "Posts"`,
  "index.html": `<!doctype html><html lang="en"><title>Home</title><link rel="stylesheet" href="sass.css">
    <img src="photo.jpg" alt=""><p>#!VAR("Привет" | slug("ascii")) #!VAR(load("_rows.csv") | json)`,
  "_rows.csv": 'a,b\n"1,5",2\n',
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@word": ["./_word.ts"] } } /* with a comment */ }',
  "posts/tea.md": POST,
  "native.md": POST,
  "textile.textile": "h1. Textile",
  "legacy.html": Buffer.from('<meta charset="shift_jis"><p>\x92\x83', "latin1"),
  "sass.scss": '$a: none; a { user-select: $a } @font-face { font-family: A; src: url("font.ttf") }',
  "icon.svg": '<svg xmlns="http://www.w3.org/2000/svg">  <path d="M 0 0"/>  </svg>',
  "main.ts": 'import { word } from "@word"; console.log(word as string);',
  "_word.ts": 'export const word: string = "typed";',
  "photo.jpg": await photo(300, 200).jpeg({ quality: 100 }).toBuffer(),
  "font.ttf": readFileSync(installed("node_modules/katex/dist/fonts/KaTeX_Main-Regular.ttf")),
});

test("the installed command builds what the source does, on a site that needs every library of a build", async () => {
  const files = await everyLibrary();
  const [ours, theirs] = [folderWith(files), folderWith(files)];
  // Node 22 has require() of ES modules only from 22.12.
  const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
  const { status, stderr } = spawnSync(process.execPath, [...flags, install(), "build", theirs, "--quiet"]);
  expect([status, String(stderr)]).toEqual([0, ""]);
  const out = readTree(join(theirs, "webby"));
  expect(out).toMatchObject({
    "index.html": expect.stringMatching(/privet.*1,5/s),
    "posts/tea.html": expect.stringMatching(/hljs-selector-tag.*<msup>.*<strong>/s),
    "native.html": expect.stringMatching(/hljs-selector-tag.*<msup>/s),
    "textile.html": expect.stringContaining("<h1"),
    "sass.css": expect.stringContaining("-webkit-user-select:none"),
    "main.js": expect.stringContaining("typed"),
    "feed.xml": expect.stringContaining("Tea"),
    [join("pagefind", "pagefind.js")]: expect.any(String),
  });
  expect(out).toEqual((await buildIn(ours)).out);
});
