import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { TextError } from "../../src/source/text-error.ts";
import { SassError, type SassOptions, sassToCss } from "../../src/translate/sass.ts";

const rule = "a { b: c }";
const css = "a {\n  b: c;\n}";

const compile = (text: string, files: Record<string, string> = {}, options: Partial<SassOptions> = {}) =>
  sassToCss(text, {
    file: "src/a.scss",
    indented: false,
    exists: (path) => Object.hasOwn(files, path),
    read: (path) => files[path] ?? "",
    warn: () => {},
    ...options,
  });

test("both syntaxes give expanded CSS with no @charset", async () => {
  expect(await compile("a\n  b: c", {}, { indented: true })).toBe(css);
  expect(await compile('a { b: "é" }')).toBe('a {\n  b: "é";\n}');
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
  await expect(compile('@use "pkg:v";')).rejects.toThrow('cannot load "pkg:v"');
});

test("an error has its own file's offset and the loads that led there", async () => {
  const files = { "src/_v.scss": '// 😀\r\n@use "é/w";', "src/é/_w.scss": "/* 😀 */ a { b: $gone }" };
  const error = await compile('\n\n  @use "v";', files).catch((error) => error);
  expect(error).toBeInstanceOf(SassError);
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

test("warnings and deprecations are reported with their places", async () => {
  const warn = vi.fn();
  await compile('@import "v";', { "src/_v.scss": '\n @warn "careful";\n@debug 1 + 1;' }, { warn });
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining("@import"), "src/a.scss", 8],
    ["careful", "src/_v.scss", 2],
    ["2", "src/_v.scss", 19],
  ]);
});

test("endless recursion is an error in the file", async () => {
  await expect(compile("@mixin m { @include m } a { @include m }")).rejects.toBeInstanceOf(SassError);
});
