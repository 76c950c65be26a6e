import { chmodSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { inject } from "../../../src/commands/serve/inject.ts";
import { folderWith, WHOLE_FOLDER, webby, write } from "../../support/sites.ts";
import { eventually, serve, serveIn } from "./running.ts";

const CLIENT = '<script src="/.webby/client.js';

test("pages, drafts and files are served with their types, uncached, and the output folder is left alone", async () => {
  const site = await serve({
    "index.html": "<p>home",
    "draft.md": "---\ndraft: true\n---\nsoon",
    ...{ "a.css": "a{color:red}", "a.mjs": "x()", "a.wasm": "\0asm", "é #.txt": "é", odd: "?" },
    "old.txt": Buffer.from([0xe9]),
  });
  for (const [path, type] of Object.entries({
    "/": "text/html; charset=utf-8",
    "/draft": "text/html; charset=utf-8",
    "/a.css?v=1": "text/css; charset=utf-8",
    "/a.mjs": "text/javascript; charset=utf-8",
    "/a.wasm": "application/wasm",
    "/%C3%A9%20%23.txt": "text/plain; charset=utf-8",
    "/old.txt": "text/plain",
    "/odd": "application/octet-stream",
  })) {
    const headers = { "content-type": type, "cache-control": "no-store" };
    expect(await site.get(path), path).toMatchObject({ status: 200, headers });
  }
  expect((await site.get("/")).text).toContain(CLIENT);
  expect((await site.get("/", { headers: { "sec-fetch-dest": "empty" } })).text).not.toContain(CLIENT);
  expect(readFileSync(join(site.folder, ".webby/serve/index.html"), "utf8")).not.toContain(CLIENT);
  expect(existsSync(join(site.folder, "webby"))).toBe(false);
});

test("the site stands at the path of url, with folder redirects and its own 404 page", async () => {
  const files = { "index.html": "home", "a b/index.html": "inner", "404.html": "lost" };
  const site = await serve(files, { config: 'url = "https://example.org/blog"' });
  expect(site.url).toBe(`${site.origin}/blog/`);
  for (const [path, location] of Object.entries({
    "/": "/blog/",
    "/blog": "/blog/",
    "/blog/a%20b?q": "/blog/a%20b/?q",
  })) {
    expect(await site.get(path)).toMatchObject({ status: 302, headers: { location } });
  }
  expect((await site.get("/blog/a%20b/")).text).toContain("inner");
  for (const path of ["/blog/none", "/index.html", "/blog/%"]) {
    expect(await site.get(path)).toMatchObject({ status: 404, text: expect.stringMatching(/client\.js.*lost/) });
  }
});

test("a missing page gets the nearest 404.html above it, unless that is one of a series", async () => {
  const site = await serve({ "404.html": "lost", "fr/404.html": "perdu", "e/404.html": "episode", "e/399.html": "" });
  for (const [path, text] of Object.entries({ "/fr/": "perdu", "/fr/a/b": "perdu", "/free": "lost", "/e/1": "lost" }))
    expect(await site.get(path), path).toMatchObject({ status: 404, text: expect.stringContaining(text) });
});

test("removing .webby/ loses no page", async () => {
  const site = await serve({ "a.html": "tea", "b.png": "picture" });
  for (const [path, text] of Object.entries({ "/a.html": "tea", "/b.png": "picture" })) {
    expect((await site.get(path)).status).toBe(200);
    rmSync(join(site.folder, ".webby"), { recursive: true, maxRetries: 5 });
    expect(await site.get(path)).toMatchObject({ status: 200, text: expect.stringContaining(text) });
  }
});

test("an .svgz file is sent as gzipped SVG", async () => {
  const site = await serve({ "a.svgz": gzipSync("<svg/>") });
  const response = await fetch(`${site.url}a.svgz`);
  expect([response.headers.get("content-type"), await response.text()]).toEqual(["image/svg+xml", "<svg/>"]);
});

test("HEAD and ranges", async () => {
  const site = await serve({ "a.mp4": "0123456789", "empty.bin": "" });
  const part = (range) => site.get("/a.mp4", { headers: { range } });
  expect(await site.get("/a.mp4", { method: "HEAD" })).toMatchObject({ text: "", headers: { "content-length": "10" } });
  expect(await part("bytes=2-4")).toMatchObject({
    status: 206,
    text: "234",
    headers: { "content-range": "bytes 2-4/10" },
  });
  for (const range of ["bytes=7-", "bytes=-3", "bytes=7-99"]) expect((await part(range)).text).toBe("789");
  expect(await part("bytes=10-")).toMatchObject({ status: 416, headers: { "content-range": "bytes */10" } });
  for (const range of ["bytes=-99", "bytes=a-b", "bytes=0-1,3-4", "lines=1"])
    expect((await part(range)).status).toBe(200);
  expect(await site.get("/empty.bin")).toMatchObject({ status: 200, text: "" });
  expect((await site.get("/a.mp4", { method: "PUT" })).status).toBe(405);
});

test("nothing but the built site is served, and only under the server's own names", async () => {
  const config = '[comments]\naddress = "comments@example.org"';
  const site = await serve({ "a.txt": "a", "d/b.txt": "b", "_private/b.txt": "secret" }, { config });
  const out = join(site.folder, ".webby/serve");
  // Sources this new are built a second time, which a request waits for.
  await site.get("/a.txt");
  write(out, { "stray.txt": "secret", "1-0-0.webby-tmp": "secret" });
  for (const [path, to] of Object.entries({ "a.txt": "_private/b.txt", d: "_private" })) {
    rmSync(join(out, path), { recursive: true });
    symlinkSync(join(site.folder, to), join(out, path));
  }
  const climbing = ["/../../site.toml", "/%2e%2e/%2e%2e/site.toml", "/..%5c..%5csite.toml", "/%00", "//d"];
  for (const path of [...climbing, "/stray.txt", "/1-0-0.webby-tmp", "/.webby/edit"]) {
    expect((await site.get(path)).status, path).toBe(404);
  }
  // A build may already have put the real files back.
  for (const path of ["/a.txt", "/d/b.txt"]) expect((await site.get(path)).text).not.toContain("secret");
  expect(await site.get("/webby-comment.php")).toMatchObject({
    status: 501,
    text: expect.not.stringContaining("<?php"),
  });
  const as = async (host) => (await site.get("/.webby/client.js", { headers: { host } })).status;
  expect(await as(`localhost:${site.port}`)).toBe(200);
  for (const host of ["example.org", "localhost.example.org", "localhost;x"]) expect(await as(host)).toBe(403);
});

test("a failing page keeps its last good output, and a deleted one goes", async () => {
  const site = await serve({ "a.html": "good", "b.html": "b" });
  rmSync(join(site.folder, "b.html"));
  await eventually(async () => expect((await site.get("/b.html")).status).toBe(404));
  write(site.folder, { "a.html": "#!NO_SUCH()" });
  await eventually(() => expect(site.stderr).toContain("Failed"));
  expect((await site.get("/a.html")).text).toContain("good");
});

test("only the default port moves on, and stopping gives status 0", async () => {
  const project = () => folderWith({ "site.toml": WHOLE_FOLDER });
  const [first, second] = [await serveIn(project(), []), await serveIn(project(), [])];
  expect(Number(second.port)).toBeGreaterThan(Number(first.port));
  const taken = webby(project(), ["serve", "--port", first.port]);
  expect(taken).toMatchObject({ status: 1, stderr: expect.stringContaining(`port ${first.port} is in use`) });
  await fetch(`${first.origin}/.webby/events`);
  expect(await first.stop("SIGINT")).toBe(0);
});

test.skipIf(process.platform !== "linux")(
  "--open hands the address to the system, and outlives its absence",
  async () => {
    const bin = folderWith({ "xdg-open": '#!/bin/sh\nprintf %s "$1" > "$0.log"' });
    chmodSync(join(bin, "xdg-open"), 0o755);
    const folder = folderWith({ "site.toml": `url = "https://example.org/a&b;$c/"\n${WHOLE_FOLDER}` });
    const site = await serveIn(folder, ["-p", "0", "--open"], { env: { PATH: bin } });
    await eventually(() => expect(readFileSync(join(bin, "xdg-open.log"), "utf8")).toBe(`${site.origin}/a&b;$c/`));
    const without = await serveIn(folder, ["-p", "0", "--open"], { env: { PATH: folder } });
    await eventually(() => expect(without.stderr).toContain("warning: cannot run xdg-open"));
  },
);

const SCRIPT = '<script src="c" defer=""></script>';

test.each([
  "@",
  "@just text",
  "\ufeff@<p>é",
  '<!-- <body> --><!doctype html><html lang="en"><head><meta charset="utf-8">@<base href="x"><title>t</title>',
  "<!doctype html>@<plaintext>",
  "<!doctype html>@<!-- never closed",
])("the client is put at the @ of %j", (page) => {
  expect(inject(Buffer.from(page.replace("@", "")), "c", "s").toString()).toBe(page.replace("@", SCRIPT));
});

test.each([
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("a page in %s keeps its bytes", (_, encode) => {
  expect(inject(encode("<html><p>é"), "c", "s")).toEqual(encode(`<html>${SCRIPT}<p>é`));
});
