// @module-tag slow
import { expect, test } from "vitest";
import { imported, refusal } from "../../support/imports.ts";

const args = (data) => ["--entry", "a.html", "--data", JSON.stringify(data)];
const mend = (files, data = {}) => imported("mend", files, args(data));
const lines = (text) => text.split("\n").filter(Boolean);

test("layouts, includes, ranges and data keep their shape", () => {
  const { sources, out } = mend(
    {
      "a.html":
        'top\n<!-- #range xs -->\n<!-- #extend "l/a b.html" {"who": "L"} -->\n{{#.}} {{ .who }}\n<!-- /extend -->\n<!-- /range -->',
      "l/a b.html":
        "<!-- #extend root.html -->\n{{ .who }}{{ #. }}\n  <!-- @slot -->\n<!-- @include root.html -->\n<!-- /extend -->",
      "l/root.html": "[\n<!--@slot-->\n]",
    },
    { who: "me", xs: [1, 2] },
  );
  expect(lines(out["a.html"]).join("|")).toBe("top|[|L|1 me|[|]|]|[|L|2 me|[|]|]");
  expect(sources["src/a.html"]).toContain('#!EACH(item in xs)\n#!WRAP(l/a b.html, who = "L")\n#!RAW(item) #!RAW(who)');
  expect(sources["site.toml"]).toContain('who = "me"');
});

test("any key and any value survive", () => {
  const data = { title: "T", my_title: 1, page: { b: { c: 1 }, a: 2 }, "a b": [null], not: null, content: "#!X(" };
  const { out } = mend(
    {
      "a.html":
        '<h1>H</h1>{{.title}}{{.my_title}}{{.not}}{{.env}}\n{{ . }}\n<!-- @include b {"layout":1} -->\n<!-- @include b {"title":null} -->',
      b: "{{.}}",
    },
    data,
  );
  const all = [data, { ...data, layout: 1 }, { ...data, title: null }].map((each) => JSON.stringify(each));
  expect(lines(out["a.html"])).toEqual(["<h1>H</h1>T1", ...all]);
});

test("expressions", () => {
  const cases = {
    "{{ quote .s }}": '"<\\"\\\\\'&\\n"',
    "{{ quote .n }}{{ quote .nil }}{{ quote .no }}": '"1.5"""',
    "{{ length .xs }}{{len .xs.0}}{{ size .no }}": "21",
    "{{ length .s }} {{ what }} {{ .a..b }}": "{{ length .s }} {{ what }} {{ .a..b }}",
    "{{ .xs }}{{ .xs.9 }}{{ .t }} {{ open": '[[1],"{{ .n }}"]true {{ open',
    "<!-- @slot --> <!-- {{ .n }} -->": "<!-- @slot --> <!-- 1.5 -->",
    "<!-- #range xs -->\n{{ len #. }}\n<!-- /range -->": "1\n{{ len #. }}",
  };
  const data = { s: "<\"\\'&\n", n: 1.5, nil: null, t: true, xs: [[1], "{{ .n }}"] };
  const { out, said } = mend({ "a.html": Object.keys(cases).join("\n") }, data);
  expect(out["a.html"]).toBe(`${Object.values(cases).join("\n")}\n`);
  expect(said).toMatch(/a.html:2:\d+.*quote .no }} finds no value/);
  expect(said).toMatch(/a.html:4:\d+.*what }} cannot be read/);
});

test("tests compare printed forms", () => {
  const yes = ["n == 12", "n != 12.0", "t == true", 'no == ""', "nil == ''", "no != x", "e == []", "xs has 1"];
  yes.push("xs has true", 'xs has ""', "xs has [2]", "xs lacks 1.0", "xs has 02", "s lacks a", "no lacks a");
  const no = ["n == 012", "s has a", "no has a", "zero == ''", "e == ''", "xs lacks 1", "s != 'a b'", "#.a == x"];
  const page = [...yes, ...no].map((each) => `<!-- #if ${each} -->\n${each}\n<!-- /if -->\n`).join("");
  const data = { n: 12, t: true, nil: null, zero: 0, e: [], s: "a b", xs: [1, true, null, [2], "02"] };
  expect(lines(mend({ "a.html": page }, data).out["a.html"])).toEqual(yes);
});

test("files of any type stay as they are, with exact lines where those show", () => {
  const files = {
    "a.html":
      "<pre>\n  <!-- @include b.md -->\n<!-- #if x == 1 -->\n<!-- @include b.md -->\n<!-- /if -->\nend\n</pre>\n",
    "b.md": "---\na: 1\n---\n# {{ .x }}",
  };
  const { out } = imported("mend", files, [...args({ x: 1 }), "--entry", "b.md"]);
  const text = "---\na: 1\n---\n# 1\n";
  expect(out).toEqual({ "a.html": `<pre>\n${text}${text}end\n</pre>\n`, "b.md": text });
});

test("a file may include itself while a test ends that", () => {
  const step = (from, to) => `<!-- #if n == ${from} -->\n<!-- @include a.html {"n": ${to}} -->\n<!-- /if -->\n`;
  const { out } = mend({ "a.html": `{{ .n }}\n${step(1, 2)}${step(2, 3)}` }, { n: 1 });
  expect(lines(out["a.html"])).toEqual(["1", "2", "3"]);
});

test("reports what is not shown", () => {
  const page = "<!-- #if a == b -->\n<!-- @include gone -->\n<!-- /if -->\n<!-- #extend b -->\nx\n<!-- /extend -->";
  const { out, said } = mend({ "a.html": page, b: "b", "spare.css": "" });
  expect(out).toEqual({ "a.html": "b\n" });
  expect(said).toMatch(/a.html:2:1.*gone does not exist[\s\S]*a.html:4:1.*no @slot[\s\S]*spare.css/);
});

test("numbers too long for a double keep their digits", () => {
  const numbers = ["12345678901234567890", "-9007199254740993", "0.12345678901234567890", "1e999", "9007199254740991"];
  const page = [
    "<!-- #range xs -->\n{{ #. }}\n<!-- /range -->",
    '<!-- @include b {"n": 9007199254740993, "s": "\\" 9007199254740995"} -->',
  ];
  const is = (number) => `<!-- #if n == ${number} -->\nis ${number}\n<!-- /if -->\n`;
  const files = {
    "a.html": page.join("\n"),
    b: `{{ .n }}{{ .s }}\n${is("9007199254740992")}${is("9007199254740993")}`,
  };
  const { out, said } = imported("mend", files, ["--entry", "a.html", "--data", `{"xs": [${numbers}]}`]);
  expect(lines(out["a.html"])).toEqual([...numbers, '9007199254740993" 9007199254740995', "is 9007199254740993"]);
  expect(said.match(/\S+(?= is kept as text)/g)).toEqual([...numbers.slice(0, -1), "9007199254740993"]);
  expect(said).toContain("a.html:4:1: warning: 9007199254740993");
});

test.each([
  ["<script>f(`", "`)</script>"],
  ["<style>/*", "*/</style>"],
  ["<textarea>", "</textarea>"],
  ['<p title="', '">'],
])("no blank line follows an include or a slot in %s", (open, close) => {
  const { out } = mend({
    "a.html": "<!-- #extend l.html -->\nslot\n<!-- /extend -->",
    "l.html": `${open}\n<!-- @include b -->\n<!-- @slot -->\n${close}`,
    b: "b",
  });
  expect(out["a.html"]).toBe(`${open}\nb\nslot\n${close}\n`);
});

test("a nested range has a name of its own", () => {
  const page =
    "<!-- #range rows -->\n<!-- #range #. -->\n{{ #. }}{{ .subitem }}\n<!-- /range -->\n{{ len #. }}\n<!-- /range -->";
  const { out, sources } = mend({ "a.html": page }, { rows: [["a", "b"]], subitem: "!" });
  expect(sources["src/a.html"]).toContain("#!EACH(item in rows)\n#!EACH(subitem in item)\n#!RAW(subitem)");
  expect(out["a.html"]).toBe("a!\nb!\n2\n");
});

test("an include in an entry of no known type is not minified as HTML", () => {
  const files = { "a.opml": "<!-- @include b.html -->", "b.html": '<outline text="a"/>\n' };
  expect(imported("mend", files, ["--entry", "a.opml"]).minified).toEqual({ "a.opml": files["b.html"] });
});

test.each([
  ["<!-- @include gone -->", "gone does not exist"],
  ["<!-- @include ../out -->", "outside"],
  ["<!-- @include a.html {x} -->", "bad JSON"],
  ["<!-- @include a.html [] -->", "JSON object"],
  ["<!-- @include a.html -->", "more than 32 deep"],
  ["<!-- #if a > 1 -->", "no operator is named >"],
  ["<!-- #if a == 1 -->", "never closed"],
  ["<!-- /range -->", "no block to end"],
  ["<!-- #range a -->\n<!-- /range -->", "needs an array"],
  ["<!-- @slot -->", "only one"],
])("refuses %s", (line, message) => {
  expect(refusal("mend", { "a.html": `<!-- @slot -->\n${line}` }, args({}))).toMatch(RegExp(`a.html:2:1.*${message}`));
});

test("names the tags of later versions, also in a file that only they use", () => {
  const { said } = mend({ "a.html": '<mend:extend src="b.html"></mend:extend>', "b.html": "\n<mend:slot />" });
  expect(said).toContain("a.html:1:1: warning: <mend:extend> is not converted");
  expect(said).toContain("b.html:2:1: warning: <mend:slot> is not converted");
});
