import { expect, test } from "vitest";
import { loadProject } from "../../src/config/project.ts";
import { knowledgeOf } from "../../src/engine/cache.ts";
import { Context, query } from "../../src/engine/query.ts";
import { Records } from "../../src/engine/records.ts";
import { diskOf, Site } from "../../src/engine/site.ts";
import { Store } from "../../src/engine/store.ts";
import { folderWith, WHOLE_FOLDER, write } from "../support/sites.ts";

let runs = [];
let names = 0;

/** A query that notes each of its runs. */
const noted = (name, keep, run, more = {}) =>
  query({
    name: `${name} ${names++}`,
    keep,
    run(key, context) {
      runs.push(name);
      return run(key, context);
    },
    ...more,
  });

/** Gives a function that asks one question in a new build of the folder, and says which queries ran for it. */
async function builds(files) {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...files });
  const project = await loadProject({ project: folder });
  let knowledge = { records: new Map(), stamps: new Map() };
  return async (asked, key, edits = {}) => {
    write(folder, edits);
    const [disk, store] = [diskOf(project), new Store(`${folder}/.webby/store`)];
    const site = new Site(
      project,
      { jobs: [], hash: "", variants: [] },
      { disk, store, records: new Records(disk, knowledge) },
    );
    const context = new Context(site);
    runs = [];
    const value = await context.attempt("top", () => context.ask(asked, key));
    store.flush();
    knowledge = knowledgeOf(context.reader.dependencies, site);
    return { value, runs, messages: context.diagnostics.map(({ message }) => message), context };
  };
}

const lineOf = (keep) => noted("line", keep, (path, { reader }) => reader.text(path).text.split("\n")[0]);

test.each(["cache", "store"])("an answer in the %s holds while what was read for it does", async (keep) => {
  const [line, build] = [lineOf(keep), await builds({ "a.txt": "one" })];
  expect(await build(line, "a.txt")).toMatchObject({ value: "one", runs: ["line"] });
  expect(await build(line, "a.txt")).toMatchObject({ value: "one", runs: [] });
  expect(await build(line, "a.txt", { "a.txt": "two" })).toMatchObject({ value: "two", runs: ["line"] });
});

test("an answer that comes out the same runs none of its askers again", async () => {
  const line = lineOf("cache");
  const shout = noted("shout", "cache", (path, context) => context.askNow(line, path).toUpperCase());
  const build = await builds({ "a.txt": "one\nmore" });
  await build(shout, "a.txt");
  expect(await build(shout, "a.txt", { "a.txt": "one\nless" })).toMatchObject({ value: "ONE", runs: ["line"] });
  expect(await build(shout, "a.txt", { "a.txt": "two" })).toMatchObject({ value: "TWO", runs: ["line", "shout"] });
});

test.each(["cache", "store"])("a warning is told again from the %s, and an error is met again", async (keep) => {
  const tell = noted("tell", keep, (severity, context) => context.report({ severity, message: "look" }));
  const build = await builds({});
  for (const [severity, again] of [
    ["warning", []],
    ["error", ["tell"]],
  ]) {
    await build(tell, severity);
    expect(await build(tell, severity)).toMatchObject({ messages: ["look"], runs: again });
  }
});

test("a known answer costs no promise, and two who ask at once share one run", async () => {
  const slow = noted("slow", "build", async () => "done");
  const both = noted("both", "build", (_, context) => Promise.all([context.ask(slow, 1), context.ask(slow, 1)]));
  const { value, runs, context } = await (await builds({}))(both, null);
  expect([value, runs, context.ask(slow, 1)]).toEqual([["done", "done"], ["both", "slow"], "done"]);
});

test("a cycle is a mistake, also between queries that began side by side", async () => {
  const next = noted("next", "build", async (key, context) => {
    await new Promise(setImmediate);
    return context.ask(next, 1 - key);
  });
  const both = noted("both", "build", (_, context) => Promise.all([context.ask(next, 0), context.ask(next, 1)]));
  const { messages } = await (await builds({}))(both, null);
  expect(messages).toEqual([expect.stringMatching(/^this is part of the next \d+ that it asks for$/)]);
});
