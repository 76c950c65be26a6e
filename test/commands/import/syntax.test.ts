import fc from "fast-check";
import { expect, test } from "vitest";
import { block, call, literal, path, render } from "../../../src/commands/import/syntax.ts";
import { compile } from "../../../src/index.ts";
import { imported } from "../../support/imports.ts";
import { folderWith, outputsOf } from "../../support/sites.ts";

const tricky = [
  "#!",
  "#",
  "!",
  "END",
  "ELSE",
  "VAR(",
  "INCLUDE(a)",
  "\\",
  "(",
  ")",
  ",",
  '"',
  "'",
  "---\n",
  "a: b\n",
  "\n",
  "\r",
  "\0",
  "\ufeff",
  "<Card>",
  "<toc />",
  "<Toc>",
  " ",
];
const texts = fc.string({
  unit: fc.oneof(fc.constantFrom(...tricky), fc.string({ unit: "grapheme", maxLength: 2 })),
  maxLength: 12,
});

const built = async (folder, contents) => (await compile(`${folder}/a.html`, { contents, minify: false })).text;

test("any text builds back to itself, beside calls and under front matter", async () => {
  const folder = folderWith({ "site.toml": 'components = "c"\ntarget = []', "c/Card.html": "card" });
  // `render` guards text. A `<toc>` that `RAW` prints from a value is the real tag.
  const values = texts.filter((text) => !/<toc/i.test(text));
  const property = fc.asyncProperty(texts, values, texts, fc.boolean(), async (a, b, c, hasKeys) => {
    const written = [a, call("RAW", literal(b)), block("IF", ["true"], ["x", c, "x"]), a];
    const source = render(written, { hasComponents: true, frontMatter: hasKeys ? { note: c } : {} });
    expect(await built(folder, source)).toBe(`${a}${b}x${c}x${a}`);
  });
  await fc.assert(property, { seed: 7, numRuns: 1000 });
});

test("a tag in capitals is escaped unless it is an HTML element", () => {
  expect(render("<DIV>Map<KEY></DIV>", { hasComponents: true })).toBe('<DIV>Map#!RAW("<")KEY></DIV>');
});

test.each(["a b.txt", "a,b = c.txt", "a).txt", "it's.txt", '"q".txt', "#!VAR(x).txt", " a.txt"])(
  "the path %j names its file",
  async (name) => {
    const out = await outputsOf({
      "a.html": render(call("INCLUDE", path(`_parts/${name}`))),
      [`_parts/${name}`]: "found",
    });
    expect(out["a.html"]).toBe("found");
  },
);

const TOC = "<h2>A</h2><toc />";

test.each([
  ["alternator", { "a.html": TOC }, []],
  ["alternator", { "a.md": "## A\n\n`<toc>`\n\n<toc />" }, []],
  ["csi", { "a.html": TOC }, ["--ext", ".html"]],
  ["haste", { "a.html": TOC }, ["--entry", "a.html"]],
  ["hblend", { "components/a/index.html": TOC }, ["--entry", "a"]],
  ["htmlc", { "a.html": "@File=_b.html", "_b.html": TOC }, []],
  ["mend", { "a.html": TOC }, ["--entry", "a.html"]],
  ["simple", { "src/pages/a.html": `${TOC}<markdown>\n<toc />\n</markdown>` }, []],
  ["splicer", { "templates/base.html": "[[ title ]][[ content ]]", "templates/index.html": TOC }, []],
  ["txtweb", { "pages/a.txt": "h2 > A < toc \\" }, []],
])("a <toc> from %s does not turn the outline on (%#)", (tool, files, args) => {
  const { out } = imported(tool, files, args);
  expect(out["a.html"] ?? out["index.html"]).toMatch(/<h2>A<\/h2>.*<toc \/>/s);
});
