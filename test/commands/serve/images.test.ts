import { expect, test, vi } from "vitest";
import { Backlog } from "../../../src/commands/serve/backlog.ts";
import { photo } from "../../features/weight/pictures.ts";
import { write } from "../../support/sites.ts";
import { eventually, serve } from "./running.ts";

test("a page is served before its images are encoded, and an edit's class and image follow", async () => {
  const png = await photo(400, 100).png().toBuffer();
  const page = (body) => `<!doctype html><link rel="stylesheet" href="a.css">${body}`;
  const files = {
    "a.html": page('<img src="p.png"> #!VAR(image("p.png", {width: 40}).url)'),
    "a.css": ".new{top:0}",
    "p.png": png,
    "q.png": await photo(200, 100).png().toBuffer(),
  };
  const server = await serve(files, { config: "images = true\npurge = true" });
  const text = async (path) => (await server.get(path)).text;
  await eventually(() => expect(server.stderr.match(/^Saved: .*/gm)).toHaveLength(2));
  // The first build ended with no image encoded.
  expect(server.stderr).toMatch(/^Built 5 files.*\nSaved: purge.*\nBuilt 7 files.*\nSaved: images \d/);
  expect(await text("/a.html")).toMatch(/src="?assets\/p\.\w+\.webp/);
  expect(await text(/ (\/assets\S+webp)/.exec(await text("/a.html"))[1])).toMatch(/^RIFF/);
  expect(await text("/a.css")).toBe("");

  write(server.folder, { "a.html": page('<img class="new" src="q.png">') });
  await eventually(async () => expect(await text("/a.html")).toMatch(/assets\/q\.\w+\.webp/));
  expect(await text("/a.css")).toBe(".new{top:0}");
});

test("the backlog drops what is no longer wanted, and does nothing twice", async () => {
  const done = [];
  const onEmpty = vi.fn();
  const backlog = new Backlog({ jobs: 1 }, onEmpty);
  const add = (key) => backlog.add(key, async () => done.push(key));
  add("dropped");
  backlog.clear();
  for (const key of ["a", "b", "a"]) add(key);
  backlog.start();
  await eventually(() => expect(onEmpty).toHaveBeenCalledOnce());
  expect([done, add("a")]).toEqual([["a", "b"], false]);
});
