import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { notices } from "../../scripts/packages.js";
import { installed } from "../../src/base/installation.ts";
import { folderWith, WHOLE_FOLDER, write } from "../support/sites.ts";

const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });

test("the code that V8 saved serves only the very same V8", () => {
  const given = (before) => {
    const count = `const { loaded } = require("./dist/load.cjs"); loaded.get("webby").script.cachedDataRejected`;
    return node(installed("."), "-p", `${before}; ${count}`).stdout.trim();
  };
  expect(given("")).toBe("false");
  expect(given('Object.defineProperty(process.versions, "v8", { value: process.versions.v8 + "1" })')).toBe(
    "undefined",
  );
});

test("a Node that is too old gets one line", () => {
  const { status, stderr } = node(installed("."), "-e", 'delete process.getBuiltinModule; require("./dist/cli.cjs")');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: webby needs Node 20\.19 .* Node [\d.]+\n$/)]);
});

test.each([
  ["a library", "node_modules/lightningcss"],
  ["a library's data", "node_modules/caniuse-lite"],
  ["a library that only webby has", "node_modules/webby/node_modules/esbuild"],
  ["a library's own copy of another", "node_modules/browserslist/node_modules/caniuse-lite"],
])("an upgrade of %s drops the cache", (_, library) => {
  const manifest = (version) => JSON.stringify({ version, dependencies: {} });
  const folder = folderWith({
    "site/site.toml": WHOLE_FOLDER,
    "site/a.txt": "a",
    "node_modules/browserslist/package.json": manifest("1.0.0"),
  });
  for (const name of ["dist", "package.json"])
    cpSync(installed(name), join(folder, "node_modules/webby", name), { recursive: true });
  symlinkSync(installed("node_modules"), join(folder, "../node_modules"));
  const keyWith = (version) => {
    write(folder, { [`${library}/package.json`]: manifest(version) });
    expect(node(folder, "node_modules/webby/dist/cli.cjs", "build", "site").status).toBe(0);
    const builds = join(folder, "site/.webby/builds");
    return readFileSync(join(builds, readdirSync(builds)[0], "cache"), "utf8").split(" ", 1)[0];
  };
  const first = keyWith("1.0.0");
  expect(keyWith("1.0.0")).toBe(first);
  expect(keyWith("1.0.1")).not.toBe(first);
});

test("the cache's key covers a native program, and leaves what is bundled to the hash of the bundles", () => {
  const libraries = readFileSync(installed("dist/edition"), "utf8").split("\n");
  expect(libraries).toContain("pagefind");
  expect(libraries).not.toContain("js-yaml");
  expect(libraries).not.toContain("imapflow");
});

test("the notices hold a package's licence, and one that a single file has", () => {
  const text = readFileSync(installed("dist/NOTICES.txt"), "utf8");
  expect(text).toMatch(/^acorn [\d.]+\s+MIT License/m);
  for (const name of ["highlight.js", "imapflow", "iconv-lite", "js-yaml", "katex", "mysql2"])
    expect(text).toMatch(new RegExp(`^${name} [\\d.]+\\n\\n.`, "m"));
  expect(text).toContain("Erik Arvidsson, Mozilla Public License");
});

test.each([
  ["MIT", "a is bundled, but has no licence text"],
  ["LGPL-3.0-or-later", "a is under LGPL-3.0-or-later, and must not be bundled"],
])("a package under %s with no licence text cannot be bundled", (license, message) => {
  const folder = folderWith({
    "node_modules/a/package.json": JSON.stringify({ name: "a", license }),
    "node_modules/a/a.js": "",
  });
  expect(() => notices([join(folder, "node_modules/a/a.js")])).toThrow(message);
});
