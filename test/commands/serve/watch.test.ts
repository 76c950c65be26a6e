import { linkSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { Watch } from "../../../src/commands/serve/watch.ts";
import { folderWith, readTree, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";
import { eventually, start } from "./running.ts";

const PAGES = 'minify = false\n[[target]]\npath = "pages"\noutput = "."\n';

async function watching(files, prepare = (_at) => {}, env = {}) {
  const folder = folderWith({ "site.toml": PAGES, ...files });
  const at = (path) => join(folder, path);
  prepare(at);
  const running = start(folder, ["--watch", "--json"], { env: { ...process.env, ...env } });
  const reports = () => running.stdout.split("\n").slice(0, -1).map(JSON.parse);
  await eventually(() => expect(reports()).not.toEqual([]));
  return Object.assign(running, {
    at,
    reports,
    write: (more) => write(folder, more),
    move: (from, to) => renameSync(at(from), at(to)),
    gives: (tree, out = "webby") => eventually(() => expect(readTree(at(out))).toEqual(tree)),
    endsWith: (report) => eventually(() => expect(reports().at(-1)).toMatchObject(report)),
  });
}

test("an edit rebuilds only what read the file, once", async () => {
  const site = await watching({ "pages/a.html": "#!INCLUDE(../x.html)", "pages/b.html": "b", "x.html": "1" });
  site.write({ "x.html": "2" });
  await site.gives({ "a.html": "2", "b.html": "b" });
  // A build that was under way may have read the edit, and then the one that its event starts has nothing to do.
  const rebuilds = () => site.reports().filter(({ rebuilt }) => rebuilt > 0);
  await eventually(() => expect(rebuilds()).toMatchObject([{ rebuilt: 2 }, { ok: true, rebuilt: 1 }]));
});

test("files and folders may be added, renamed and deleted", async () => {
  const site = await watching({ "pages/a.html": "a" }, (at) => mkdirSync(at("pages/empty")));
  site.write({ "pages/empty/b.html": "b", "pages/x/y/c.html": "c" });
  await site.gives({ "a.html": "a", "empty/b.html": "b", "x/y/c.html": "c" });
  site.move("pages/x", "pages/z");
  site.move("pages/a.html", "pages/d.html");
  await site.gives({ "d.html": "a", "empty/b.html": "b", "z/y/c.html": "c" });
  site.write({ "pages/z/y/c.html": "moved" });
  rmSync(site.at("pages/empty"), { recursive: true });
  await site.gives({ "d.html": "a", "z/y/c.html": "moved" });
});

test("files() sees files come, grow and go, in folders that no target names", async () => {
  const site = await watching({
    "pages/a.html": '#!EACH(f in files("/photos/**/*.png"))#!VAR(f.name)=#!VAR(f.size);#!END',
  });
  site.write({ "photos/1.png": "x" });
  await site.gives({ "a.html": "1.png=1;" });
  site.write({ "photos/2.png": "x" });
  await site.gives({ "a.html": "1.png=1;2.png=1;" });
  site.write({ "photos/1.png": "xx" });
  await site.gives({ "a.html": "1.png=2;2.png=1;" });
  site.write({ "photos/more/3.png": "x" });
  rmSync(site.at("photos/2.png"));
  await site.gives({ "a.html": "1.png=2;3.png=1;" });
});

test("a folder that is replaced is still watched", async () => {
  const site = await watching({ "pages/x/a.html": "0" });
  for (const text of ["1", "2", "3"]) {
    rmSync(site.at("pages"), { recursive: true });
    site.write({ "pages/x/a.html": `new ${text}` });
    await site.gives({ "x/a.html": `new ${text}` });
    site.write({ "pages/x/a.html": text });
    await site.gives({ "x/a.html": text });
  }
});

test("CHOKIDAR_USEPOLLING finds changes, even those that the system does not report", async () => {
  const files = { "pages/a.html": "a", "pages/x/b.html": "b", "elsewhere/keep": "" };
  const link = (at) => linkSync(at("pages/a.html"), at("elsewhere/twin.html"));
  const site = await watching(files, link, { CHOKIDAR_USEPOLLING: "true", CHOKIDAR_INTERVAL: "20" });
  for (const text of ["1", "2"]) {
    writeFileSync(site.at("elsewhere/twin.html"), text);
    await site.gives({ "a.html": text, "x/b.html": "b" });
  }
  rmSync(site.at("pages/x"), { recursive: true });
  await site.gives({ "a.html": "2" });
  for (const text of ["new", "edited"]) {
    site.write({ "pages/x/y/c.html": text });
    await site.gives({ "a.html": "2", "x/y/c.html": text });
  }
  expect(await site.stop()).toBe(0);
});

test("saves by renaming are seen every time, and so is the last of many quick ones", async () => {
  const site = await watching({ "pages/a.html": "0" });
  for (const text of ["1", "2"]) {
    site.write({ "pages/.a.tmp": text });
    site.move("pages/.a.tmp", "pages/a.html");
    await site.gives({ "a.html": text });
  }
  for (let count = 0; count <= 40; count++) await setTimeout(count % 8, site.write({ "pages/a.html": `n${count}` }));
  await site.gives({ "a.html": "n40" });
});

test("files that nothing reads, its own output and its own hard links print nothing", async () => {
  const config = `${PAGES}exclude = ["*.log"]\n[[target]]\npath = "media"\nmode = "link"\n`;
  const site = await watching({ "site.toml": config, "pages/a.html": "a", "pages/_x.html": "", "media/m.bin": "m" });
  site.write({ "notes.txt": "n", "pages/_x.html": "x", "pages/.a.swp": "", "pages/x.log": "", ".git/HEAD": "" });
  await setTimeout(300);
  site.write({ "pages/a.html": "b" });
  await site.gives({ "a.html": "b", "media/m.bin": "m" });
  await setTimeout(300);
  expect(site.reports()).toHaveLength(2);
});

test("its own log among the sources starts no loop", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.html": "a" });
  start(folder, ["--watch"], { stdio: ["ignore", "ignore", openSync(join(folder, "log.txt"), "w")] });
  const lines = () => readFileSync(join(folder, "log.txt"), "utf8").match(/^Built/gm) ?? [];
  await eventually(() => expect(lines()).not.toEqual([]));
  await setTimeout(500);
  expect(lines().length).toBeLessThan(3);
});

test("a missing include is waited for, in folders that are missing too", async () => {
  const site = await watching({ "pages/a.html": "#!INCLUDE(/parts/deep/x.html)" });
  expect(site.stderr).toContain("parts/deep/x.html does not exist");
  mkdirSync(site.at("parts"));
  await setTimeout(50);
  site.write({ "parts/deep/x.html": "x" });
  await site.gives({ "a.html": "x" });
});

test("reads are followed under allow, into node_modules and through links", async () => {
  const files = {
    "site.toml": `allow = ["../common"]\n${PAGES}`,
    "pages/a.html": "#!INCLUDE(/../common/x.html) #!INCLUDE(/node_modules/p/y.html)",
    ...{ "../common/x.html": "x", "node_modules/p/y.html": "y", "real/b.html": "b", "shelf/c.html": "c" },
  };
  const site = await watching(files, (at) => {
    symlinkSync("../real/b.html", at("pages/b.html"));
    symlinkSync("../shelf", at("pages/shelf"));
    linkSync(at("shelf/c.html"), at("twin.html"));
  });
  const tree = { "a.html": "x y", "b.html": "b", "shelf/c.html": "c" };
  for (const [path, text, output] of [
    ["../common/x.html", "X", { "a.html": "X y" }],
    ["node_modules/p/y.html", "Y", { "a.html": "X Y" }],
    ["real/b.html", "B", { "b.html": "B" }],
    ["shelf/c.html", "C", { "shelf/c.html": "C" }],
    ["shelf/d.html", "d", { "shelf/d.html": "d" }],
  ]) {
    site.write({ [path]: text });
    await site.gives(Object.assign(tree, output));
  }
});

test("a new component is noticed", async () => {
  const config = `components = "parts"\n${PAGES}`;
  const site = await watching({ "site.toml": config, "pages/a.html": "<Card />", "parts/Other.html": "" });
  site.write({ "parts/Card.html": "card" });
  await site.gives({ "a.html": "card" });
});

test("the config may be broken from the start, be mended, change, vanish and take its other name", async () => {
  const site = await watching({ "site.toml": "output = ", "pages/a.html": "a", "../site.toml": WHOLE_FOLDER });
  expect(site.stderr).toMatch(/^site\.toml:1:\d+: error/);
  site.write({ "site.toml": PAGES });
  await site.gives({ "a.html": "a" });
  site.write({ "site.toml": `output = "one"\n${PAGES}` });
  await site.gives({ "a.html": "a" }, "one");
  rmSync(site.at("site.toml"));
  await site.endsWith({ ok: false });
  site.write({ "webby.toml": `output = "two"\n${PAGES}` });
  await site.gives({ "a.html": "a" }, "two");
});

test("a change between a build's read and the start of watching is not lost", async () => {
  const folder = folderWith({ "site.toml": PAGES, "pages/a.html": "#!INCLUDE(/parts/x.html)", "parts/x.html": "old" });
  const seen = [];
  const watch = await Watch.of({
    project: { project: folder },
    async onBuild() {
      if (seen.push(readTree(join(folder, "webby"))["a.html"]) === 1) write(folder, { "parts/x.html": "new" });
      else watch.stop();
    },
  });
  await watch.run();
  expect(seen).toEqual(["old", "new"]);
});

test.each(["SIGINT", "SIGTERM"])("%s ends it with status 0 and the cache saved", async (signal) => {
  const site = await watching({ "pages/a.html": "a" });
  expect(await site.stop(signal)).toBe(0);
  expect(JSON.parse(webby(site.at("."), ["--json"]).stdout).rebuilt).toBe(0);
});

test("a folder is watched with no config, but no project at all is an error", async () => {
  const folder = folderWith({ "in/a.txt": "a" });
  const running = start(folder, ["build", "in", "out", "-w"]);
  await eventually(() => expect(running.stderr).toMatch(/^Built 1 file/));
  write(folder, { "in/b.txt": "b" });
  await eventually(() => expect(readTree(join(folder, "out"))).toEqual({ "a.txt": "a", "b.txt": "b" }));
  expect(webby(folder, ["--watch"])).toMatchObject({ status: 2, stderr: expect.stringContaining("no site.toml") });
});
