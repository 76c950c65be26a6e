import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import * as installation from "../../../src/base/installation.ts";
import { copyStarter } from "../../../src/commands/new/starters.ts";
import { writeAllOrNone } from "../../../src/commands/new/write.ts";
import { folderWith, readTree, webby } from "../../support/sites.ts";

test("a new project links its schema, ignores its output, builds, and comes with the next steps", () => {
  const folder = folderWith();
  const { status, stderr } = webby(folder, ["new", "sites/my site"]);
  expect(status).toBe(0);
  expect(stderr).toContain("  cd 'sites/my site'\n  webby serve");
  const project = join(folder, "sites/my site");
  const files = readTree(project);
  const [, schema] = /^#:schema \.\/(.*)/.exec(files["site.toml"]);
  expect(JSON.parse(files[schema]).properties).toHaveProperty("target");
  expect(files[".gitignore"]).toContain("/webby/");
  expect(Object.keys(files).filter((path) => /docker|nginx|vscode/i.test(path))).toEqual([]);
  expect(webby(project).stderr).toMatch(/^Built 5 files.*\n$/);
});

test.each(["minimal", "blog"])("--docker and --vscode add their files to %s, and none is published", (starter) => {
  const folder = folderWith();
  expect(webby(folder, ["new", ".", "--starter", starter, "--docker", "--vscode"]).stderr).not.toContain("cd ");
  const files = readTree(folder);
  expect(JSON.parse(files[".vscode/settings.json"])["search.exclude"].webby).toBe(true);
  expect(webby(folder).status).toBe(0);
  const copied = Array.from(files.Dockerfile.matchAll(/^COPY ([\w.]+)/gm), ([, name]) => name);
  expect(copied).toEqual(["nginx.conf", "webby"]);
  for (const name of copied) expect(files[".dockerignore"]).toContain(`!${name}\n`);
  const built = Object.keys(readTree(join(folder, "webby")));
  expect(built).toContain("index.html.gz");
  expect(built.filter((path) => /docker|nginx|vscode|schema/i.test(path))).toEqual([]);
});

test("other files in the folder are left as they are", () => {
  const folder = folderWith({ "pages/mine.md": "mine" });
  expect(webby(folder, ["new", "."]).status).toBe(0);
  expect(readTree(folder)["pages/mine.md"]).toBe("mine");
});

test("everything in the way is named, and nothing is written", () => {
  const mine = { "a/.gitignore": "mine", "a/_layouts": "a file, not a folder", "a/pages/index.md": "mine" };
  const folder = folderWith(mine);
  symlinkSync("nowhere", join(folder, "a/site.toml"));
  const { status, stderr } = webby(folder, ["new", "a"]);
  expect(status).toBe(1);
  expect(stderr.match(/^a\/[^:]+/gm)).toEqual([...Object.keys(mine), "a/site.toml"]);
  expect(readTree(folder)).toEqual(mine);
});

test.each([
  [["a", "--starter", "blgo"], 2, "did you mean blog?"],
  [["a", "--starter", "../src"], 2, "try minimal, blog, manual or portfolio"],
  [[""], 2, "the folder's name is empty"],
  [["file/a"], 1, "file: error: this exists already"],
  [[`a/${"x".repeat(300)}`], 1, "name too long"],
])("webby new %j is refused", (args, status, message) => {
  const folder = folderWith({ file: "" });
  expect(webby(folder, ["new", ...args])).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readdirSync(folder)).toEqual(["file"]);
});

test("a write that fails takes back those before it", () => {
  const folder = folderWith();
  mkdirSync(join(folder, "mine"));
  const files = { "mine/a": "", "new/b": "", [`new/${"x".repeat(300)}`]: "" };
  expect(() => writeAllOrNone(folder, files)).toThrow("name too long");
  expect(readdirSync(folder, { recursive: true })).toEqual(["mine"]);
});

test("a starter is copied without what a build left in it, or what the filter refuses", () => {
  const built = folderWith({ "webby/a.html": "", ".webby/record": "", "pages/webby/a.md": "a", "b.md": "b" });
  vi.spyOn(installation, "installed").mockReturnValueOnce(built);
  const copied = [];
  copyStarter(
    "blog",
    (path, content) => copied.push(`${path}: ${content}`),
    (path) => path !== "b.md",
  );
  expect(copied).toEqual(["pages/webby/a.md: a"]);
});
