import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { FileError, TextError } from "../../../src/base/text-error.ts";
import { type SassOptions, sassToCss } from "../../../src/languages/translate/sass.ts";

const rule = "a { b: c }";
const css = "a {\n  b: c;\n}";

const compile = (text: string, files: Record<string, string> = {}, options: Partial<SassOptions> = {}) =>
  sassToCss(text, {
    file: "src/a.scss",
    indented: false,
    exists: (path) => Object.hasOwn(files, path),
    read: (path) => files[path] ?? "",
    urlOf: (path) => `<${path}>`,
    warn: () => {},
    ...options,
  });

test("both syntaxes give expanded CSS", async () => {
  expect(await compile("a\n  b: c", {}, { indented: true })).toBe(css);
  expect(await compile(rule)).toBe(css);
});

test("text beyond ASCII is escaped, except in comments", async () => {
  expect(await compile('/* é */ .é { b: "/*\\2713 a*/😀\\\\é"; --c: \\é }')).toBe(
    '/* é */\n.\\e9  {\n  b: "/*\\2713 a*/\\1f600 \\\\\\e9 ";\n  --c: \\e9  ;\n}',
  );
});

const declarations = async (text, options = {}) =>
  (await compile(text, {}, options)).match(/(?<=^ +)\S.*;/gm)?.join(" ");

test.each([
  ["top: ($w / 2); left: $w / 2; right: -$w/2 + 1", "top: 5px; left: 5px; right: -4px;"],
  [
    "b: darken(#fff, 100%) lighten(#000, 100%) red(#123) transparentize(red, 1)",
    "b: black white 17 rgba(255, 0, 0, 0);",
  ],
  ["@if $a == 2 { b: c } @elseif true { b: d }", "b: d;"],
  ["grid-row: #{$a} / #{$b}; aspect-ratio: 16 / 9", "grid-row: 1/3; aspect-ratio: 16/9;"],
])("%s gives %s", async (body, expected) => {
  const start = "$a: 1; $b: 3; $w: 10px;";
  expect(await declarations(`${start} p { ${body} }`)).toBe(expected);
});

test("a division gets one warning in each of the site's own files", async () => {
  const [warn, divides] = [vi.fn(), `$w: 4; a { ${"top: $w / 2;".repeat(9)} }`];
  const files = { "src/_v.scss": divides, "node_modules/kit/_v.scss": divides };
  await compile(`@import "kit/v", "v"; ${divides}`, files, { warn });
  const message = expect.stringContaining("math.div($w, 2)");
  expect(warn.mock.calls).toEqual([
    [message, "src/_v.scss", 16],
    [message, "src/a.scss", 38],
  ]);
});

test("random values differ from each other, and are the same in each build", async () => {
  const text = `@use "sass:math"; @use "sass:string"; $id: string.unique-id();
    a { b: math.random() random(1000000) math.random(); c: $id string.unique-id() $id unique-id() upright }`;
  const { random } = Math;
  const first = await declarations(text);
  expect(first).toMatch(/^b: (\S+) \d+ (?!\1)\S+; c: (u\w{6}) (?!\2)u\w{6} \2 u\w{6} upright;$/);
  expect(await declarations(text)).toBe(first);
  expect(await declarations(text, { file: "b.scss" })).not.toBe(first);
  expect(Math.random).toBe(random);
});

test("a URL leads to the file beside the stylesheet that holds it", async () => {
  const sheet = '$dir: "./f"; a { src: url("#{$dir}/a.ttf?v#x") }';
  const files = Object.fromEntries(
    ["one", "two"].flatMap((name) => [
      [`node_modules/${name}/_index.scss`, sheet],
      [`node_modules/${name}/f/a.ttf`, ""],
    ]),
  );
  const text =
    '@use "two"; @use "one"; b { c: url(own.png) url(gone.png) url(~one/f/a.ttf) url(../node_modules/two/f/a.ttf) }';
  expect((await compile(text, { ...files, "src/own.png": "" })).match(/(?<=url\("?)[^")]+/g)).toEqual([
    "<node_modules/two/f/a.ttf>?v#x",
    "<node_modules/one/f/a.ttf>?v#x",
    "own.png",
    "gone.png",
    "<node_modules/one/f/a.ttf>",
    "<node_modules/two/f/a.ttf>",
  ]);
});

const kit = (manifest, files) => ({
  "node_modules/kit/package.json": JSON.stringify(manifest),
  ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`node_modules/kit/${path}`, text])),
});

test.each([
  ['@use "kit/v";', { "node_modules/kit/_v.scss": rule }],
  ['@use "kit/v";', { "src/kit/_v.scss": rule, "node_modules/kit/_v.scss": "" }],
  ['@import "~@a/kit/v";', { "src/node_modules/@a/kit/v.scss": rule, "node_modules/@a/kit/v.scss": "" }],
  [
    '@use "pkg:kit";',
    { ...kit({ sass: "s/v.scss", style: "v.css" }, { "s/v.scss": rule, "v.css": "" }), "src/kit.scss": "" },
  ],
  ['@use "kit";', kit({ main: "v.js", style: "v.css" }, { "v.css": rule })],
  ['@use "kit";', kit({ main: "v.js" }, { "_index.scss": rule })],
  ['@use "kit/v";', kit({ exports: { "./*": { import: "./*.js", sass: "./s/*.scss" } } }, { "s/_v.scss": rule })],
  ['@use "pkg:kit/v";', kit({ exports: { "./*": { sass: "./s/*", default: "./*" } } }, { "s/_v.scss": rule })],
  ['@use "pkg:kit/v";', kit({ exports: { "./_v.scss": "./s/w.scss" } }, { "s/w.scss": rule })],
  ['@use "pkg:kit/v";', kit({ exports: { "./v/index.scss": "./s/w.scss" } }, { "s/w.scss": rule })],
  ['@use "pkg:kit";', kit({ exports: { "./index.scss": "./s/w.scss" } }, { "s/w.scss": rule })],
  ['@use "kit/v";', kit({ exports: "./v.js" }, { "v.scss": '@use "w/x";', "node_modules/w/x.scss": rule })],
  ['@use "kit/v";', { ...kit({}, { "v.scss": '@use "w/x";' }), "node_modules/.pnpm/node_modules/w/x.scss": rule }],
])("%s finds a package in %j", async (text, files) => {
  expect(await compile(text, files)).toBe(css);
});

test("a package that lacks the file is named", async () => {
  await expect(compile('@use "kit/v";', kit({}, {}))).rejects.toMatchObject({
    hint: "node_modules/kit has no such file",
  });
});

test.each([
  ['@use "v";', { "src/v.scss": rule, "src/v.css": "x { y: z }", "src/v/index.scss": "" }],
  ['@use "v";', { "src/_v.sass": "a\n  b: c" }],
  ['@use "v";', { "src/v.css": rule }],
  ['@use "v";', { "src/v/_index.scss": '@forward "w";', "src/v/_w.scss": rule, "src/_w.scss": "" }],
  ['@use "./v.scss";', { "src/_v.scss": rule }],
  ['@use "/lib/v";', { "lib/_v.scss": rule }],
  ['@use "../../v";', { "../_v.scss": '@use "../w";', "../../w.scss": rule }],
  ['@use "é b/v";', { "src/é b/_v.scss": '@use "w";', "src/é b/w.scss": rule }],
  ['@use "v"; @use "/src/v" as again;', { "src/_v.scss": rule }],
  ['@import "v";', { "src/_v.import.scss": rule, "src/_v.scss": "" }],
  ['@use "sass:meta"; @include meta.load-css("v");', { "src/_v.scss": rule }],
])("%s finds %j", async (text, files) => {
  expect(await compile(text, files)).toBe(css);
});

test("the source may lie above the root", async () => {
  expect(await compile('@use "v";', { "../x/_v.scss": rule }, { file: "../x/a.scss" })).toBe(css);
});

test("two files that fit are an error", async () => {
  await expect(compile('@use "v";', { "src/v.scss": "", "src/_v.scss": "" })).rejects.toThrow(
    '"v" could be src/v.scss or src/_v.scss',
  );
});

test("the disk is out of reach", async () => {
  const folder = mkdtempSync(join(tmpdir(), "webby-sass-"));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  writeFileSync(join(folder, "v.scss"), rule);
  vi.stubEnv("SASS_PATH", folder);
  await expect(compile('@use "v";')).rejects.toThrow('cannot find the stylesheet "v"');
  await expect(compile(`@use "${pathToFileURL(join(folder, "v.scss"))}";`)).rejects.toThrow('cannot load "file:');
  await expect(compile('@use "pkg:v";')).rejects.toThrow('cannot find the stylesheet "pkg:v"');
});

test("an error has its own file's offset and the loads that led there", async () => {
  const files = { "src/_v.scss": '// 😀\r\n@use "é/w";', "src/é/_w.scss": "/* 😀 */ a { b: $gone }" };
  const error = await compile('\n\n  @use "v";', files).catch((error) => error);
  expect(error).toBeInstanceOf(FileError);
  expect(error).toMatchObject({
    message: "Undefined variable.",
    file: "src/é/_w.scss",
    offset: files["src/é/_w.scss"].indexOf("$"),
    chain: [
      { file: "src/_v.scss", offset: files["src/_v.scss"].indexOf("@") },
      { file: "src/a.scss", offset: 4 },
    ],
  });
});

test("a syntax error is located too", async () => {
  await expect(compile("a { b: c")).rejects.toMatchObject({ file: "src/a.scss", offset: 8, chain: [] });
  await expect(compile('@use "v";', { "src/v.scss": "a {" })).rejects.toMatchObject({
    file: "src/v.scss",
    chain: [{ file: "src/a.scss", offset: 0 }],
  });
});

test.each(["exists", "read"])("what %s throws reaches the author, at the load", async (name) => {
  const refuse = () => {
    throw new TextError("outside the project", 99, "allow it");
  };
  await expect(compile('\n@use "v";', { "src/v.scss": "" }, { [name]: refuse })).rejects.toMatchObject({
    message: "outside the project",
    hint: "allow it",
    file: "src/a.scss",
    offset: 1,
  });
});

test("warnings are reported with their places, and deprecations are not", async () => {
  const warn = vi.fn();
  await compile('@import "v";', { "src/_v.scss": '\n @warn "careful";\n@debug 1 + 1;' }, { warn });
  expect(warn.mock.calls).toEqual([
    ["careful", "src/_v.scss", 2],
    ["2", "src/_v.scss", 19],
  ]);
});

test("endless recursion is an error in the file", async () => {
  await expect(compile("@mixin m { @include m } a { @include m }")).rejects.toBeInstanceOf(FileError);
});

test("a namespace that is also a colour gets a hint", async () => {
  const options = {
    file: "a.scss",
    indented: false,
    exists: (path) => path === "_red.scss",
    read: () => "$c: #c00;",
    urlOf: String,
    warn() {},
  };
  await expect(sassToCss('@use "red"; a { color: red.$c }', options)).rejects.toMatchObject({
    hint: expect.stringContaining("another namespace"),
  });
  expect(await sassToCss('@use "red" as tone; a { color: tone.$c }', options)).toContain("#c00");
});
