import { describe, expect, test } from "vitest";
import { buildSite } from "../support/sites.ts";

const config = '[[target]]\npath = "a.txt"\nmode = "compile"\n';
const build = (source, files = {}) => buildSite({ "site.toml": config, "a.txt": source, ...files });
const pixel = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff, 0xfe]);
const people = '[{"n":"b","age":10,"t":["x","y"]},{"n":"Ä","age":9,"t":["y"]},{"n":"c"}]';

describe("what a text gives", () => {
  test.each([
    ["#!MINIFY(html, <body>    <p  >hello!</p></body>)", "<body><p>hello!</p></body>"],
    ["#!MINIMISE(css, a { margin: 0 })", "a{margin:0}"],
    ["#!MINIFY(css)\na { b: ')' }\n#!END\n!", "a{b:')'}!"],
    ["#!BASE64(é, (b) )", Buffer.from("é, (b) ").toString("base64")],
    ["#!BASE64()", ""],
    ["#!INCLUDE_BASE64(p.png) #!BASE64_INCLUDE( 'p.png' )", "iVBORwD//g== iVBORwD//g==", { "p.png": pixel }],
    ["#!BASE64(#!INCLUDE(s.css))", btoa("a{margin:0}"), { "s.css": "/* c */ a { margin: 0 }\n" }],
    [
      "#!INCLUDE(x/b.txt)",
      "inner outer",
      { "x/b.txt": "#!INCLUDE(c.txt)#!INCLUDE(/c.txt)", "x/c.txt": "inner ", "c.txt": "outer" },
    ],
    ["#!INCLUDE(a, b (1).txt)", "b", { "a, b (1).txt": "b" }],
    ["#!SET(n = 'b')#!INCLUDE(#!VAR(n).txt)", "b", { "b.txt": "b" }],
    ["#!INCLUDE(b.txt)", ":) #!INCLUDE(c.txt)", { "b.txt": ":) \\#!INCLUDE(c.txt)" }],
    ['#!/bin/sh\n#![allow(x)] href="#!/go(1)" \\#!', '#!/bin/sh\n#![allow(x)] href="#!/go(1)" \\#!'],
    ["\\#!BASE64(a) \\\\#!BASE64(a) \\\\\\#!BASE64(a)", "#!BASE64(a) \\YQ== \\#!BASE64(a)"],
    ["#!INCLUDE(b.txt)", "a\nb\n", { "b.txt": "\ufeffa\r\nb\r\n" }],
    ["#!INCLUDE_RAW(b.md)", "---\na: 1\n---\n#!X(", { "b.md": "---\na: 1\n---\n#!X(" }],
    ["#!VERBATIM()#!IF(x) :) #!END#!END_VERBATIM", "#!IF(x) :) #!END"],
    [
      '#!ESCAPE(html)<a> :)#!END #!ESCAPE(url, a b&c) #!ESCAPE(js, "a\n</b>)',
      '&lt;a&gt; :) a%20b%26c \\"a\\n\\u003c/b\\u003e',
    ],
    ["#!ESCAPE(html, #!INCLUDE(s.css))", "a &gt; b { }", { "s.css": "a > b { }" }],
    ["  #!TRANSLATE(md)\n    # A\n\n        b\n  #!END\n", "<h1>A</h1>\n<pre><code>b\n</code></pre>\n"],
    ["#!TRANSLATE(scss, a { b { c: #!VAR(1) } })", "a b{c:1}"],
    ["a\n  #!IF(false)\nb\n  #!ELSE_IF([1])\nc\n#!ELSE\nd\n#!END\ne", "a\nc\ne"],
    ["#!EACH(x in ['p', 'q'])#!VAR(loop.index)#!VAR(x)#!IF(not loop.last), #!END#!END", "1p, 2q"],
    ["#!EACH(x in [])a#!ELSE()none#!END", "none"],
    ["#!EACH(e in {a: 1})#!VAR(e.key)=#!VAR(e.value)#!END", "a=1"],
    ["#!SET(v = 1)#!INCLUDE(b.txt, w = 'x, y') #!VAR(v)", "1 x, y 1", { "b.txt": "#!VAR(v) #!VAR(w)#!SET(v = 2)" }],
    ["#!EACH(n in [1, 2, 1])#!INCLUDE(b.txt)#!END", "121", { "b.txt": "#!INCLUDE(c.txt)", "c.txt": "#!VAR(n)" }],
    [
      "#!SET(v = 1)#!WRAP(w.txt, v = 2)#!VAR(v)#!SET(s)side#!END#!END #!SLOT(s, no)",
      "[1 2 side -] no",
      { "w.txt": "[#!SLOT() #!VAR(v) #!SLOT(s) #!SLOT(t, -)]" },
    ],
  ])("%j", async (source, expected, files = {}) => {
    const { out, messages } = await build(source, files);
    expect([messages, out["a.txt"]]).toEqual([[], expected]);
  });
});

describe("what an expression gives", () => {
  test.each([
    ["nope ?? 'a'", "a"],
    ["0 ?? 1", "0"],
    ["[nope == null, 1 == '1', 2 < 10, 'a' < 'b', nope > 1, [1] == [1]]", "[true,true,true,true,false,true]"],
    ["['a'] has 'a' and 'abc' has 'b' and {k: 1} has 'k' and nope lacks 1", "true"],
    ["'Jan 5 2023' < '2024-02-03'", "true"],
    ["not 1 == 2 or false", "true"],
    ["'a, b)' | upper", "A, B)"],
    ["'<#!VAR(1)>'", "<1>"],
    ["'Ça va, l’ami?' | slug", "ca-va-lami"],
    ["[1, 2, 3] | reverse | limit(2) | join('-')", "3-2"],
    ["[1, 2, 3] | chunk(2)", "[[1,2],[3]]"],
    ["(load('p.json') | sort('n'))[0].n", "Ä"],
    ["(load('p.json') | sort('age'))[-1].n", "c"],
    ["load('p.json') | where('t', 'y') | length", "2"],
    ["(load('p.json') | group('t'))[1].items | length", "2"],
    ["'</script>' | json", '"\\u003c/script\\u003e"'],
    ["'2024-03-01T23:30:00-06:00' | date('D MMMM YYYY HH:mm')", "1 March 2024 23:30"],
    ["[exists('p.json'), exists('q.json')]", "[true,false]"],
    ["[load('d.yaml'), load('d.toml')]", '[{"v":"1.10","d":"2024-01-02"},{"v":"1.10","d":"2024-01-02"}]'],
    [
      "[{}.constructor ?? 0, [].length ?? 0, 'a'.length ?? 0, {}['__proto__'] ?? 0, env.constructor ?? 0]",
      "[0,0,0,0,0]",
    ],
    ["env", "{}"],
  ])("%s", async (expression, expected) => {
    const files = { "p.json": people, "d.yaml": "v: 1.10\nd: 2024-01-02", "d.toml": "v = 1.10\nd = 2024-01-02" };
    const { out, messages } = await build(`#!VAR(${expression})`, files);
    expect([messages, out["a.txt"]]).toEqual([[], expected]);
  });
});

describe("a mistake", () => {
  test.each([
    ["a\n #!INCLDUE(x)", "a.txt:2:2: error: no macro is named INCLDUE", "INCLUDE"],
    ["a\n#!BASE64(x (y)", "a.txt:2:1: error: this call is never closed"],
    ["#!IF(a)\nb", "a.txt:1:1: error: this #!IF is never closed", "#!END"],
    ["a #!END", "a.txt:1:3: error: #!END has no block to belong to"],
    ["#!IF(a && b)c#!END", "a.txt:1:1: error: expected ), but found &&", "and"],
    ["#!SET(title = 1)#!VAR(titel)", "a.txt:1:17: error: titel is not defined", "title"],
    ["#!VAR(1 | uper)", "a.txt:1:1: error: no filter is named uper", "upper"],
    ["#!VAR(1 | limit(1))", "a.txt:1:1: error: limit needs a list, but this is a number"],
    ["#!MINIFY(htm, a)", /^a.txt:1:1: error: expected html, .* but found htm$/],
    ["#!INCLUDE(p.png)", "a.txt:1:1: error: p.png is a binary file", "INCLUDE_BASE64"],
    ["#!INCLUDE(B.txt)", "a.txt:1:1: error: B.txt is spelled b.txt on disk"],
    ["#!INCLUDE(b.txt)", "c.txt:1:1: error: these includes form a cycle: b.txt → c.txt → b.txt"],
    ["#!VAR(load('bad.json'))", /^bad.json:2:6: error: bad JSON/],
    ["#!VAR('03/04/2025' | date)", /^a.txt:1:1: error: the date "03\/04\/2025" is ambiguous/],
    ["#!IF(0)a#!ELSE IF(0)b#!END", "a.txt:1:9: warning: the IF after this #!ELSE is left as text", "ELSE_IF"],
    ["#!VAR('2024-01-01' | date('yyyy'))", "a.txt:1:1: error: a date's format cannot use yyyy", "YYYY"],
    ["#!INCLUDE(b)", "a.txt:1:1: error: b does not exist", "b.txt"],
    ["#!include(b.txt)", "a.txt:1:1: warning: #!include( is left as text", "#!INCLUDE("],
    ["#!TRANSLATE(scss)\n  a {\n    b: $c;\n  }\n#!END", /^a.txt:3:8: error: Undefined variable/],
  ])("in %j is shown at its place", async (source, message, hint = "") => {
    const files = {
      "p.png": pixel,
      "b.txt": "#!INCLUDE(c.txt)",
      "c.txt": "#!INCLUDE(b.txt)",
      "bad.json": '{\n"a": nope}',
    };
    const { report, messages } = await build(source, files);
    expect(messages).toEqual([typeof message === "string" ? message : expect.stringMatching(message)]);
    expect(report.diagnostics[0].hint ?? "").toContain(hint);
  });

  test("does not hide the next one", async () => {
    const { messages } = await build("#!NOPE()\n#!VAR(a)\n#!INCLUDE(b)");
    expect(messages.map((each) => each.split(": ")[0])).toEqual(["a.txt:1:1", "a.txt:2:1", "a.txt:3:1"]);
  });
});
