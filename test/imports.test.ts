import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const SOURCE = new URL("../src/", import.meta.url);

/** A folder may import from itself and from those before it. */
const LAYERS = ["base", "markup", "languages", "config", "engine", "template", "site", "features", "commands"];

const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith(".ts") && file.includes("/"));
const textOf = (file) => readFileSync(new URL(file, SOURCE), "utf8");

const importsOf = (file, text = textOf(file)) =>
  Array.from(text.matchAll(/(?:from |import\(?) ?"(\.\.?\/[^"]*\.ts)"/g), ([, path]) =>
    posix.join(posix.dirname(file), path),
  );

const imports = files.flatMap((file) => importsOf(file).map((path) => [file.split("/"), path.split("/")]));

const shown = (list) => list.map((pair) => pair.map((path) => path.join("/")).join(" imports "));

test("imports point up the list of folders, so the core names no feature", () => {
  expect(new Set(imports.map(([from]) => from[0]))).toEqual(new Set(LAYERS));
  expect(shown(imports.filter(([from, to]) => LAYERS.indexOf(to[0]) > LAYERS.indexOf(from[0])))).toEqual([]);
});

test("a feature is reached by the others, and by the table, only through its door", () => {
  const crossing = imports.filter(([from, to]) => from[0] === "features" && to[0] === "features" && from[1] !== to[1]);
  expect(crossing.length).toBeGreaterThan(0);
  expect(shown(crossing.filter(([, to]) => to.length > 2 && to.slice(2).join("/") !== "index.ts"))).toEqual([]);
});

test.each(["builder", "worker"])("the %s can load every job and record that an earlier build may name", (entry) => {
  const loaded = new Set([`commands/build/${entry}.ts`]);
  for (const file of loaded) {
    const lines = textOf(file).match(/^import (?!type )[^;]*;|lateModules: \[[^\]]*\]/gm) ?? [];
    for (const path of importsOf(file, lines.join("\n"))) loaded.add(path);
  }
  const defines = /\bjobKind[<(]|keep: "cache"|keep: "build",\n {2,4}hash[:(]/;
  const needed = files.filter((file) => /^(?:site|features)\//.test(file) && defines.test(textOf(file)));
  expect(needed.length).toBeGreaterThan(10);
  expect(needed.filter((file) => !loaded.has(file))).toEqual([]);
});
