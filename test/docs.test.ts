import { readdirSync, readFileSync, statSync } from "node:fs";
import { marked } from "marked";
import sharp from "sharp";
import { expect, test } from "vitest";
import { filters } from "../src/template/filters.ts";
import { functions } from "../src/template/functions.ts";
import { COMPONENT, macros } from "../src/template/table.ts";
import { buildIn, folderWith, readTree, WHOLE_FOLDER, webby, write } from "./support/sites.ts";

const read = (name) => readFileSync(new URL(`../docs/${name}.md`, import.meta.url), "utf8");
const squeezed = (text) => text.replace(/\s+/g, "");

/** A code block under a line that names a file is that file. A table's "Example" gives what its "Gives" says. */
function* examplesIn(name) {
  const tokens = marked.lexer(read(name)).filter(({ type }) => type !== "space");
  for (const [index, { type, text, header, rows }] of tokens.entries()) {
    const path = type === "code" && /^`(.+)`:$/.exec(tokens[index - 1].text)?.[1];
    if (path) yield { path, text: `${text}\n` };
    if (header?.at(-2)?.text !== "Example") continue;
    for (const row of rows) {
      const [source, result] = row.slice(-2).map(({ tokens }) => tokens[0].text);
      yield { source: name === "expressions" ? `#!RAW(${source})` : source, result };
    }
  }
}

test.each(["tutorial", "macros", "expressions", "pages"])("the examples in %s.md give what it says", async (name) => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER });
  let checked = 0;
  for (const { path = "example.html", text, source, result } of examplesIn(name)) {
    const isOutput = path.startsWith("webby/");
    if (!isOutput) write(folder, { [path]: source ?? text });
    if (!isOutput && !source) continue;
    const { out, messages } = await buildIn(folder);
    expect(messages).toEqual([]);
    if (isOutput) expect(squeezed(out[path.slice("webby/".length)])).toContain(squeezed(text));
    else expect(out[path].trim().replace(/\.[\da-f]{10}\./, ".HASH.")).toBe(result);
    checked++;
  }
  expect(checked).toBeGreaterThan(2);
});

const [start, ...recipes] = read("recipes").split(/^## /m);
const photo = await sharp({ create: { width: 1300, height: 700, channels: 3, background: "teal" } })
  .jpeg()
  .toBuffer();

/** Writes the files that a recipe shows, builds them, and compares the outputs that it shows. */
async function follow(markdown, folder) {
  const promised = [];
  for (const [, isAdded, path, text] of markdown.matchAll(/^(At the top of )?`(.+)`:\n\n```\w+\n([^`]*)```/gm)) {
    if (path.startsWith("webby/")) promised.push([path.slice("webby/".length), text]);
    else write(folder, { [path]: isAdded ? text + readFileSync(`${folder}/${path}`, "utf8") : text });
  }
  const command = /^webby (build old .*)/m.exec(markdown)?.[1];
  if (command) expect(webby(folder, [...command.split(" "), "--quiet"])).toMatchObject({ status: 0, stderr: "" });
  else expect((await buildIn(folder)).messages).toEqual([]);
  const out = readTree(`${folder}/webby`);
  expect(promised).not.toEqual([]);
  for (const [path, text] of promised)
    expect(squeezed(out[path].replace(/\.[\da-f]{10}\./g, ".HASH."))).toContain(squeezed(text));
}

test.each(recipes.map((text) => [text.split("\n")[0], text]))("the recipe “%s” gives what it says", (_, text) =>
  follow(start + text, folderWith({ "_card.jpg": photo, "_photos/heron.jpg": photo, "old/heron.jpg": photo })),
);

test("the README's example compiles, copies and links", async () => {
  const folder = folderWith({
    "style.scss": "a { b { top: 0 } }",
    "logo.png": "png",
    "robots.txt": "a  b",
    "videos/a.mp4": "mp4",
  });
  for (const { path, text } of examplesIn("../README")) write(folder, { [path]: text });
  const { out, messages } = await buildIn(folder);
  expect(messages).toEqual([]);
  for (const part of ["a b{top:0}", btoa("png"), btoa("Steep for 3 minutes"), "<script>let cups=2"])
    expect(out["index.html"]).toContain(part);
  expect(out["robots.txt"]).toBe("a  b");
  expect(statSync(`${folder}/webby/videos/a.mp4`).ino).toBe(statSync(`${folder}/videos/a.mp4`).ino);
});

test("every macro, function and filter is in the docs", () => {
  const text = ["macros", "expressions"].map(read).join();
  const names = [macros, functions, filters].flatMap(Object.keys).filter((name) => name !== COMPONENT);
  expect(names.filter((name) => !new RegExp(`\`${name}[(\`]`).test(text))).toEqual([]);
});

test("the docs' own links lead somewhere", () => {
  const root = new URL("..", import.meta.url).pathname;
  const paths = [
    "README.md",
    "CHANGELOG.md",
    "LICENSE",
    "site.toml.example",
    "schema/site.schema.json",
    ...readdirSync(`${root}docs`).map((name) => `docs/${name}`),
  ];
  const inert = (path) => readFileSync(root + path, "utf8").replaceAll("#!", "# !");
  const folder = folderWith({
    "site.toml": WHOLE_FOLDER,
    ...Object.fromEntries(paths.map((path) => [path, inert(path)])),
  });
  const { status, stderr } = webby(folder, ["check"]);
  expect(status, stderr).toBe(0);
});
