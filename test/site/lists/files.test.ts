import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER } from "../../support/sites.ts";

const names = ["10.jpg", "2.jpg", "B.JPG", "a.jpg", "_DSC1.jpg", ".x.jpg", "a.jpg~", "Thumbs.db", "n.txt", "sub/1.jpg"];
const photos = Object.fromEntries(names.map((name) => [`p/${name}`, "x"]));
const listing = (glob) => `#!VAR(files("${glob}") | map("path") | join(" "))`;

test.each([
  ["p/*.jpg", "/p/2.jpg /p/10.jpg /p/_DSC1.jpg /p/a.jpg /p/B.JPG"],
  ["/p/*.{txt,db}", "/p/n.txt"],
  ["**/1*.jpg", "/p/10.jpg /p/sub/1.jpg"],
  ["*/*/*", "/p/sub/1.jpg"],
  ["p/sub", "/p/sub/1.jpg"],
  ["p/n.txt", "/p/n.txt"],
  ["gone/*.jpg", ""],
])("files(%s)", async (glob, paths) => {
  expect((await outputsOf({ ...photos, "a.html": listing(glob) }))["a.html"]).toBe(paths);
});

test("a folder's name is no glob, and each file can be linked to", async () => {
  const page = '#!EACH(f in files("*.png"))#!LINK(#!VAR(f.path)) #!VAR(f.name) #!VAR(f.size)#!END';
  const out = await outputsOf({ "Rome (1) [old]/index.html": page, "Rome (1) [old]/a b.png": "abc" });
  expect(out["Rome (1) [old]/index.html"]).toBe("a%20b.png a b.png 3");
});

test("outputs and links that lead in a circle are left out", async () => {
  const folder = folderWith({
    "site.toml": WHOLE_FOLDER,
    "a.html": listing("**/*.png"),
    "_p/1.png": "x",
    "2.png": "x",
  });
  symlinkSync("..", `${folder}/_p/up`);
  await buildIn(folder);
  expect((await buildIn(folder, { force: true })).out["a.html"]).toBe("/2.png /_p/1.png");
});

test.each([
  ["photo", "photo does not exist"],
  ["../*", ".. is outside the project"],
])("files(%s) is an error", async (glob, message) => {
  expect((await buildSite({ "a.html": listing(glob) })).messages).toEqual([`a.html:1:1: error: ${message}`]);
});
