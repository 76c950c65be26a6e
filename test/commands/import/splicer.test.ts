// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";

const convert = (files) => imported("splicer", files);

const BASE = { "templates/base.html": "<h2>Base</h2>[[ title ]]|[[ content ]]|[[title]]|[[ title ]]" };
const dressed = (title, content) => `<h2>Base</h2>${title}|${content}|[[title]]|${title}`;

test("publishes the index and every page in a folder, whatever its name", () => {
  const pages = ["index.html", "a/base.html", "a/_x.html", "_b/.c/d.html", "node_modules/e.html"];
  const files = [...pages, "other.html", "a/f.txt", "a/g.HTML", "../h.html"].map((name) => [`templates/${name}`, "x"]);
  const { out, said } = convert({ ...BASE, ...Object.fromEntries(files) });
  expect(out).toEqual(Object.fromEntries(pages.map((name) => [name, dressed("", "x")])));
  expect(said).toMatch(/a\/f\.txt: warning: this is left out.*other\.html/s);
});

test("the base stays a layout", () => {
  const { sources } = convert({ ...BASE, "templates/index.html": "<h2>Hi</h2>\n" });
  expect(sources["site.toml"]).toBe('layout = "/layouts/base.html"\n\n[[target]]\npath = "pages"\noutput = "."\n');
  expect(sources["layouts/base.html"]).toBe(dressed("#!RAW(title)", "#!SLOT()"));
  expect(sources["pages/index.html"]).toBe("---\ntitle: Hi\n---\n<h2>Hi</h2>\n");
});

test("the title is the source of the first h2, and a page is only text", () => {
  const title = ' A &amp; <i>"b"</i>\n---\n#!END [[ content ]] ';
  const pages = {
    "index.html": [title, `<h1>No</h1><!-- <h2>No</h2> --><div><H2 id="a>b">${title}</H2></div><h2>No</h2>\n`],
    "a/none.html": ["", "<h1>One</h1><toc />"],
    "a/number.html": ["1.50", "<h2>1.50</h2>"],
    "a/call.html": ["#!VAR(x)", "<h2>#!VAR(x)</h2>"],
    "a/matter.html": ["", "---\nlayout: false\n---\n\\#!VAR(x) [[ title ]]"],
    "a/keys.html": ["", "a: b\n---\nc"],
    "a/whole.html": ["", "<!doctype html><p>Whole"],
    "a/empty.html": ["", ""],
    "a/open.html": ["", "\n<h2>Open"],
  };
  const entries = Object.entries(pages);
  const files = Object.fromEntries(entries.map(([name, [, text]]) => [`templates/${name}`, text]));
  const { out, said } = convert({ ...BASE, ...files });
  expect(out).toEqual(Object.fromEntries(entries.map(([name, [title, text]]) => [name, dressed(title, text)])));
  expect(said).toContain("open.html:2:1: warning: this <h2> is never closed");
});

test.each([
  [BASE, "templates/index.html does not exist"],
  [{ "templates/index.html": "" }, "templates/base.html does not exist"],
  [{ "templates/index.html": "", "templates/base.html": "[[ title ]][[content]]" }, "the base has no [[ content ]]"],
  [{ "templates/index.html": "", "templates/base.html": "[[ content ]]" }, "the base has no [[ title ]]"],
])("refuses a project that lacks a part (%#)", (files, message) => {
  expect(refusal("splicer", files)).toContain(message);
});
