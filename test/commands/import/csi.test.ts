// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";
import { webby } from "../../support/sites.ts";

const HTML = ["--ext", ".html"];
const convert = (files, flags = HTML, env = {}) => imported("csi", files, flags, { env });
const page = (text, others = {}, env = {}) =>
  convert({ "index.html": text, ...others }, undefined, env).out["index.html"];

test("publishes by name and suffix, whatever webby would make of them", () => {
  const same = "[set a 1][var raw a]";
  const evaluated = ["a.html", "_dir/b.html", ".hid/.c.html", "d.txt", "e.md", "f.min.js", "node_modules/g.html"];
  const copied = ["L.HTML", "h.css", "_dir/i.scss", ".htaccess", ".DS_Store", "j.bak", "site.toml"];
  const files = Object.fromEntries([...evaluated, ...copied, "_k.html", "_headers"].map((name) => [name, same]));
  const { out, said } = convert(
    files,
    [".html", "txt", ".md", ".js"].flatMap((end) => ["--ext", end]),
  );
  expect(out).toEqual(Object.fromEntries([...evaluated.map((n) => [n, "1"]), ...copied.map((n) => [n, same])]));
  expect(said).toMatch(/_headers: warning: this is left out.*_k\.html/s);
});

test("copies everything without --ext", () => {
  expect(convert({ "a.html": "[ #!END\r\n" }, []).out).toEqual({ "a.html": "[ #!END\r\n" });
});

test("reads escapes, and keeps webby's own syntax as text", () => {
  const text = String.raw`\[a] \\ \] \n [set v [x\] \\ \[ #!VAR(y), "z") ][var raw v]\\[var raw v]`;
  const value = String.raw`[x] \ \[ #!VAR(y), "z") `;
  expect(page(text)).toBe(`[a] \\ \\] \\n ${value}\\${value}`);
  const lookalike = "---\na: b\n---\n#!INCLUDE(x) <h1>A</h1><toc />";
  expect(page(lookalike)).toBe(lookalike);
});

test("keeps all white space around directives", () => {
  const text = "[set a 1]\n<pre>\n[set b 2]\n  [set c 3] \nx\n  [stash d]\n[var raw d]|\n [set e 4]";
  expect(page(text)).toBe("\n\n<pre>\n\n   \nx\n  |\n ");
});

test("reads the environment when it builds, after what is set", () => {
  const files = {
    "a.html": "[set X own][require raw _x.html]",
    "b.html": "[require raw _x.html]",
    "_x.html": "[var raw X],[var raw EMPTY],[opt raw NONE],[var raw a.b c]",
  };
  const { out, project } = convert(files, undefined, { X: "env", EMPTY: "", "a.b c": "odd" });
  expect(out).toEqual({ "a.html": "own,,,odd", "b.html": "env,,,odd" });
  expect(webby(project).stderr).toContain("env.X is not defined");
});

test("a variable may have any name", () => {
  const names = "page site env content title date layout output draft each filter not a.b a_b 1 __proto__".split(" ");
  const print = `<h1>H</h1>${names.map((name) => `[opt raw ${name}]`).join("|")}`;
  const sets = names.map((name) => `[set ${name} ${name}!]`).join("");
  const { out } = convert({
    "a.html": `${sets}[require _p.html]`,
    "2020-01-01-b.html": "<h2>T</h2>[require _p.html]",
    "c.html": "[set date soon][set title 1.50][var raw date][var raw title]",
    "_p.html": print,
  });
  expect(out["a.html"]).toBe(`<h1>H</h1>${names.map((name) => `${name}!`).join("|")}`);
  expect(out["2020-01-01-b.html"]).toBe(`<h2>T</h2><h1>H</h1>${"|".repeat(names.length - 1)}`);
  expect(out["c.html"]).toBe("soon1.50");
});

test("spells entities as csi does wherever the spelling shows", () => {
  const set = `[set v <'&">]`;
  const once = "&lt;&apos;&amp;&quot;&gt;";
  const { out, sources } = convert(
    {
      "a.html": `${set}<p title="[var html v]">[var html v]</p>`,
      "b.html": `${set}<script>f("[var html v]")</script>[require html _v.html]`,
      "c.txt": `${set}[var html v]`,
      "_v.html": "[var html v]",
    },
    ["--ext", ".html", "--ext", ".txt"],
  );
  expect(sources["pages/a.html"]).toContain('<p title="#!VAR(v)">#!VAR(v)</p>');
  expect(out["b.html"]).toBe(`<script>f("${once}")</script>${once.replaceAll("&", "&amp;")}`);
  expect(out["c.txt"]).toBe(once);
});

test("a stash takes its own file's output, and nothing flows back", () => {
  const others = { "_i.html": "[var raw a]i[stash a][set z 1]([var raw a])" };
  expect(page("A[stash a]B[require _i.html][stash b c][var raw b c][var raw a][opt raw z]", others)).toBe("B(Ai)A");
});

test("a stashed script is not minified as HTML", () => {
  const { minified } = convert({ "a.html": "// note\nalert(1)[stash js]<script>[var raw js]</script>" });
  expect(minified["a.html"]).toBe("<script>alert(1)</script>");
});

test("the layout idiom becomes layouts, in a chain too", () => {
  const { sources, out } = convert({
    "posts/a.html": "[set kind page]<p>A</p>[stash body][set late L][require raw ../_post.html]\n",
    "_post.html": "[set kind post]<article>[var raw body]</article>[stash body]\n[require _base.html]\n",
    "_base.html": "<main>[var raw kind] [var raw late] [var raw body]</main>",
  });
  expect(sources["pages/posts/a.html"]).toBe('---\nkind: page\nlayout: ../_post.html\n---\n<p>A</p>#!SET(late = "L")');
  expect(sources["pages/_base.html"]).toContain("#!SLOT()");
  expect(out).toEqual({ "posts/a.html": "<main>post L <article><p>A</p></article></main>" });
});

test("any file is evaluated as an include, and never translated", () => {
  const files = { "n (1).md": "*[var raw a]*", headers: "[var raw a]", "_s.scss": "$[var raw a]" };
  const text = "[set a 1][include raw n (1).md][include headers][include raw _s.scss][include raw _headers.txt]";
  const { out } = convert({ "index.html": text, ...files });
  expect(out).toEqual({ "index.html": "*1*1$1", "n (1).md": files["n (1).md"], headers: files.headers });
});

test("an include gives nothing for a missing file or a cycle", () => {
  const { out, said } = convert({
    "a.html": "a[include raw b.html][include raw no/such.html]",
    "b.html": "b[include raw ./a.html][include html b.html]",
  });
  expect(out).toEqual({ "a.html": "ab", "b.html": "ba" });
  expect(said).toContain("b.html:1:24: warning: this is left out: it always gives nothing");
});

test("reports a file outside the project", () => {
  const { out, said } = convert({ "a.html": "a\n[require raw ../x.html]" });
  expect(out).toEqual({ "a.html": "a\n" });
  expect(said).toContain("a.html:2:1: warning: this is left out: ../x.html is outside the project");
});

test("names the --ext that copied files with directives need", () => {
  const files = {
    "a.html": "\n[require _p.html]",
    "b.html": "[var raw x]",
    "c.css": "a { color: [opt raw c] }",
    "d.md": "[include this](x) [set] a[var] \\[var raw x]",
    "e.png": "\0[var raw x]",
    "_p.html": "p",
  };
  const { said } = convert(files, []);
  expect(said).toContain("a.html:2:1: warning: this looks like a directive");
  expect(said.match(/--ext \S+/g)).toEqual(["--ext .html", "--ext .css"]);
  expect(convert(files, HTML, { x: "1" }).said.match(/--ext \S+/g)).toEqual(["--ext .css"]);
});

test("an include in a page of no known type is not minified as HTML", () => {
  const [text, part] = ["[require _i.html]", '<outline text="a"/>'];
  const files = { "a.opml": text, ".b.opml": text, "c.md": text, "_i.html": part };
  const { minified } = convert(files, ["--ext", ".opml", "--ext", ".md"]);
  expect(minified).toEqual({ "a.opml": part, ".b.opml": part, "c.md": part });
});

test.each([
  ["[vra raw a]", 'no directive is named "vra"'],
  ["[]", 'no directive is named ""'],
  ["[var a]", "this var directive is malformed"],
  ["[opt  raw a]", "this opt directive is malformed"],
  ["[set a ]", "this set directive is malformed"],
  ["[stash]", "this stash directive is malformed"],
  ["[include raw]", "this include directive is malformed"],
  ["[include text a.html]", "this include directive is malformed"],
  ["[var raw a\\]", "this directive is never closed"],
  ["[require raw _no.html]", "_no.html does not exist"],
  ["[require raw a.html]", "these files form a cycle: a.html → a.html"],
])("refuses %s", (text, message) => {
  expect(refusal("csi", { "a.html": `\n ${text}` }, HTML)).toContain(`a.html:2:2: error: ${message}`);
});
