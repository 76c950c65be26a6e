import { randomBytes } from "node:crypto";
import { readdirSync, renameSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DAY, prune } from "../../src/engine/packs.ts";
import { Store } from "../../src/engine/store.ts";
import { damageStore } from "../support/incremental.ts";
import { folderWith } from "../support/sites.ts";

/** What a new store in that project has under an id. If that is nothing, it is given `value`. */
function derived(project, [id], value, since = 0) {
  const store = new Store(`${project}/.webby/store`, since);
  const known = store.get("test", String(id));
  if (!known) store.set("test", String(id), value, 0);
  store.flush();
  return known ? known.value : value;
}
const filesOf = (project) => readdirSync(`${project}/.webby/store`);

test("a value outlives its store, unless the next is told to pass over what is there", () => {
  const project = folderWith();
  derived(project, ["a"], "first");
  expect([derived(project, ["a"], "second"), derived(project, ["b"], "third")]).toEqual(["first", "third"]);
  expect(derived(project, ["a"], "forced", Date.now() + 1000)).toBe("forced");
});

test("large bytes are there for other threads at once", () => {
  const [project, bytes] = [folderWith(), randomBytes(600_000)];
  new Store(`${project}/.webby/store`).set("test", "1", bytes, 0);
  expect(bytes.equals(derived(project, [1], Buffer.alloc(0)))).toBe(true);
});

test.each(["delete", "truncate", "alter"])("to %s the store costs only time", (how) => {
  const project = folderWith();
  derived(project, [1], "a banana");
  damageStore(project, how);
  expect([derived(project, [1], "again"), derived(project, [1], "third")]).toEqual(["again", "again"]);
});

test("values that have been replaced take no room", () => {
  const folder = `${folderWith()}/.webby/store`;
  for (let round = 0; round < 10; round++) {
    const store = new Store(folder);
    for (let index = 0; index < 100; index++) store.set("test", `${index}`, `${round}`.repeat(2000), 0);
    store.flush();
    prune(folder);
  }
  expect(readdirSync(folder)).toHaveLength(1);
  expect(new Store(folder).get("test", "7").value).toBe("9".repeat(2000));
});

test("many entries share a file, and the files of many builds are joined", () => {
  const project = folderWith();
  const store = new Store(`${project}/.webby/store`);
  for (let index = 0; index < 2000; index++) store.set("test", `${index}`, index, 0);
  store.flush();
  expect(filesOf(project)).toHaveLength(1);
  for (let index = 0; index < 20; index++) derived(project, [`edit ${index}`], index);
  prune(store.folder);
  expect([filesOf(project).length, derived(project, [7], -1), derived(project, ["edit 7"], -1)]).toEqual([1, 7, 7]);
});

test("a large store drops what was not used for a month, and keeps what was", () => {
  const project = folderWith();
  const [folder, longAgo] = [`${project}/.webby/store`, Date.now() - 40 * DAY];
  const store = new Store(folder);
  for (const name of ["used", "unused"]) store.set("test", name, "old", 0);
  store.flush();
  renameSync(`${folder}/${filesOf(project)[0]}`, `${folder}/${longAgo}-a.pack`);
  derived(project, ["used"], "new");
  writeFileSync(`${folder}/large`, "");
  truncateSync(`${folder}/large`, 60e6);
  utimesSync(`${folder}/large`, new Date(longAgo + DAY), new Date(longAgo + DAY));
  prune(folder);
  expect(filesOf(project)).toHaveLength(1);
  expect([derived(project, ["used"], "new"), derived(project, ["unused"], "new")]).toEqual(["old", "new"]);
});
