import { randomBytes } from "node:crypto";
import { readdirSync, renameSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DAY, prune } from "../../src/engine/packs.ts";
import { Store } from "../../src/engine/store.ts";
import { Disk } from "../../src/source/disk.ts";
import { Reader } from "../../src/source/reader.ts";
import { damageStore } from "../support/incremental.ts";
import { folderWith, write } from "../support/sites.ts";

/** What a new store in that project gives for the inputs, where making the result would give `value`. */
async function derived(project, inputs, value, isWriteOnly = false) {
  const store = new Store(`${project}/.webby/store`, isWriteOnly);
  const result = await store.derive("test", inputs, async () => value);
  store.flush();
  return result;
}
const filesOf = (project) => readdirSync(`${project}/.webby/store`);

test("a result outlives its store, by its inputs", async () => {
  const project = folderWith();
  await derived(project, ["ab", "c"], "first");
  expect([await derived(project, ["ab", "c"], "second"), await derived(project, ["a", "bc"], "third")]).toEqual([
    "first",
    "third",
  ]);
  expect(await derived(project, ["ab", "c"], "forced", true)).toBe("forced");
});

test("large bytes are there for other threads at once", async () => {
  const [project, bytes] = [folderWith(), randomBytes(600_000)];
  await new Store(`${project}/.webby/store`).derive("test", [1], async () => bytes);
  expect(bytes.equals(await derived(project, [1], Buffer.alloc(0)))).toBe(true);
});

test.each(["delete", "truncate", "alter"])("to %s the store costs only time", async (how) => {
  const project = folderWith();
  await derived(project, [1], "a banana");
  damageStore(project, how);
  expect([await derived(project, [1], "again"), await derived(project, [1], "third")]).toEqual(["again", "again"]);
});

test("a result holds only while the files that were read for it do", async () => {
  const project = folderWith({ "a.txt": "one" });
  let made = 0;
  async function read() {
    const [store, reader] = [new Store(`${project}/store`), new Reader(new Disk(project))];
    const text = await store.derive("test", [], async (own) => `${own.text("a.txt").text} ${++made}`, reader);
    store.flush();
    return [text, reader.dependencies.size];
  }
  expect([await read(), await read()]).toEqual([
    ["one 1", 1],
    ["one 1", 1],
  ]);
  write(project, { "a.txt": "two" });
  expect(await read()).toEqual(["two 2", 1]);
});

test("many entries share a file, and the files of many builds are joined", async () => {
  const project = folderWith();
  const store = new Store(`${project}/.webby/store`);
  for (let index = 0; index < 2000; index++) await store.derive("test", [index], async () => index);
  store.flush();
  expect(filesOf(project)).toHaveLength(1);
  for (let index = 0; index < 20; index++) await derived(project, ["edit", index], index);
  prune(store.folder);
  expect([filesOf(project).length, await derived(project, [7], -1), await derived(project, ["edit", 7], -1)]).toEqual([
    1, 7, 7,
  ]);
});

test("a large store drops what was not used for a month, and keeps what was", async () => {
  const project = folderWith();
  const [folder, longAgo] = [`${project}/.webby/store`, Date.now() - 40 * DAY];
  const store = new Store(folder);
  for (const name of ["used", "unused"]) await store.derive("test", [name], async () => "old");
  store.flush();
  renameSync(`${folder}/${filesOf(project)[0]}`, `${folder}/${longAgo}-a.pack`);
  await derived(project, ["used"], "new");
  writeFileSync(`${folder}/large`, "");
  truncateSync(`${folder}/large`, 60e6);
  utimesSync(`${folder}/large`, new Date(longAgo + DAY), new Date(longAgo + DAY));
  prune(folder);
  expect(filesOf(project)).toHaveLength(1);
  expect([await derived(project, ["used"], "new"), await derived(project, ["unused"], "new")]).toEqual(["old", "new"]);
});
