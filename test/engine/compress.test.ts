import { randomBytes } from "node:crypto";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, readTree, WHOLE_FOLDER, write } from "../support/sites.ts";

test("a budget fails the files over it, with their heaviest includes", async () => {
  const files = {
    "a.html": "#!INCLUDE(_b.html)",
    "_b.html": "#!DATA_URI(_c.png)",
    "_c.png": randomBytes(3000),
    "d.png": randomBytes(2000),
    "e.html": "e ".repeat(9000),
  };
  const { messages, report, out } = await buildSite(files, 'budget = "1 kB"');
  expect(messages).toEqual([
    expect.stringMatching(/^a.html: error: a.html weighs 3\.1 kB gzipped, over its budget of 1 kB$/),
    expect.stringMatching(/^d.png: error: d.png weighs 2 kB/),
  ]);
  expect(report.diagnostics[0].hint).toMatch(/_b\.html \(4 kB\), _c\.png \(4 kB\)/);
  expect(Object.keys(out)).toEqual(["e.html"]);
});

test("precompress writes .gz and .br beside text, and removes them when it is off", async () => {
  const folder = folderWith({
    "site.toml": `precompress = true\n${WHOLE_FOLDER}`,
    "a.css": "a { top: 0 }",
    "b.txt": "copied",
    "c.png": "",
  });
  await buildIn(folder);
  const out = readTree(`${folder}/webby`, null);
  expect(Object.keys(out)).toEqual(["a.css", "a.css.br", "a.css.gz", "b.txt", "b.txt.br", "b.txt.gz", "c.png"]);
  for (const path of ["a.css", "b.txt"]) {
    expect([gunzipSync(out[`${path}.gz`]), brotliDecompressSync(out[`${path}.br`])]).toEqual([out[path], out[path]]);
  }
  expect((await buildIn(folder, { force: true })).report.files.some(({ written }) => written)).toBe(false);
  write(folder, { "site.toml": WHOLE_FOLDER });
  expect(Object.keys((await buildIn(folder)).out)).toEqual(["a.css", "b.txt", "c.png"]);
});
