// @module-tag slow
import { expect, test } from "vitest";
import { folderWith, readTree, WHOLE_FOLDER, webby } from "../support/sites.ts";

const chain = (length, text, last = "x", ending = "html") =>
  Object.fromEntries(
    Array.from({ length: length + 1 }, (_, n) => [`_${n}.${ending}`, n === length ? last : text(n + 1)]),
  );
const loops = (body) => `#!SET(l = [1,2,3,4,5,6,7,8,9,10])${"#!EACH(x in l)".repeat(9)}${body}${"#!END".repeat(9)}`;
const aliases = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`).join("");

function build(files) {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...files });
  return {
    ...webby(folder, [], { env: { NODE_OPTIONS: "--max-old-space-size=900" } }),
    out: readTree(`${folder}/webby`),
  };
}

test.each([
  ["nested calls", () => ({ "a.html": "#!IF(1)".repeat(50_000) })],
  ["a nested expression", () => ({ "a.html": `#!VAR(${"[".repeat(100_000)})` })],
  ["a long expression", () => ({ "a.html": `#!VAR(${"a or ".repeat(100_000)}1)` })],
  ["nested includes", () => ({ "a.html": "#!INCLUDE(_0.html)", ...chain(200, (n) => `#!INCLUDE(_${n}.html)`) })],
  [
    "nested layouts",
    () => ({ "a.html": "#!INCLUDE(_0.html)", ...chain(200, (n) => `---\nlayout: _${n}.html\n---\n`) }),
  ],
  [
    "nested assets",
    () => ({ "a.html": "#!ASSET(_0.css)", ...chain(200, (n) => `@import "#!ASSET(_${n}.css)";`, "", "css") }),
  ],
  ["nested Markdown", () => ({ "a.md": `${">".repeat(100_000)} a` })],
  ["nested data", () => ({ "a.html": "#!VAR(load('_d.json'))", "_d.json": "[".repeat(9000) + "]".repeat(9000) })],
  [
    "includes that multiply",
    () => ({ "a.html": "#!INCLUDE(_0.html)", ...chain(30, (n) => `#!INCLUDE(_${n}.html)`.repeat(9)) }),
  ],
  ["loops that multiply", () => ({ "a.html": loops("x") })],
  ["a mistake in such loops", () => ({ "a.html": loops("#!VAR(nope)") })],
  ["Sass in such loops", () => ({ "a.html": loops("#!TRANSLATE(scss, a { b: c })") })],
  ["text that doubles", () => ({ "a.html": `#!SET(a = "x")${'#!SET(a = "#!VAR(a)#!VAR(a)")'.repeat(60)}` })],
  ["YAML aliases that double", () => ({ "a.html": `---\na0: &a0 [x]\n${aliases}---\n` })],
  ["a YAML alias of itself", () => ({ "a.html": "---\na: &a [*a]\n---\n" })],
  ["Sass that never ends", () => ({ "a.scss": "@while true { $a: 1; }" })],
  ["emphasis that is never closed", () => ({ "a.md": `${"_a *b ".repeat(50_000)}c* d_` })],
  ["nested emphasis", () => ({ "a.md": "*a ".repeat(20_000) + "b* ".repeat(20_000) })],
  ["too many calls", () => ({ "a.html": "#!VAR(1)".repeat(400_000) })],
  ["too much Markdown", () => ({ "a.md": "a\n".repeat(1_100_000) })],
  ["too large a source", () => ({ "a.html": "a".repeat(33_000_000) })],
])("%s: a refusal that names the limit, and the other files are built", (_, files) => {
  expect(build({ ...files(), "b.css": "" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/\.\w+.*: error: .*limit/),
    out: { "b.css": "" },
  });
});

test("a script too large to minify is published as it is, with a warning", () => {
  const script = "a( 1 );\n".repeat(300_000);
  const { status, stderr, out } = build({ "a.js": script });
  expect([status, out["a.js"] === script, /warning: .*limit of 2 MB/.test(stderr)]).toEqual([0, true, true]);
});

test("Base64 that is pasted in does not count against a limit", () => {
  const uri = `data:image/png;base64,${"A".repeat(12_000_000)}`;
  const { stderr, out } = build({
    "a.html": `<img src="${uri}"  >`,
    "b.md": `![](${uri})`,
    "c.css": `a { b: url(${uri}) }`,
  });
  expect(stderr).toMatch(/^Built/);
  expect(Object.values(out).map((text) => text.replace(uri, "URI").slice(-20))).toEqual([
    "<img src=URI>",
    ' src=URI alt=""></p>',
    "a{b:url(URI)}",
  ]);
});
