import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { minifyJs } from "../../../src/languages/minify/js.ts";
import { options, scriptFaults } from "./css-js-samples.ts";

const js = async (text: string, settings = options()) => (await minifyJs(text, settings)).text;
const run = (script: string) => runInNewContext(`var window = this, result;${script}\n;JSON.stringify(result)`);

describe("by default", () => {
  test.each([
    ["// note\nwindow.x = 1 ;", "window.x=1;"],
    ["function area(width) { return width * width; }", /^function area\((\w)\)\{return \1\*\1\}$/],
    ["export const answer = await Promise.resolve(42);", "export const answer=await Promise.resolve(42);"],
    ["(await (a)).b", "(await(a)).b"],
    ["if (a) return; module.exports = { a };", "if(a)return;module.exports={a};"],
    ["#!/usr/bin/env node\n/*! a */ { b( ) } // c", "#!/usr/bin/env node\n/*! a */{b()}"],
    ["{ a(/* @license b */) }\n//! c", /@license b[\s\S]*\/\/! c|\/\/! c[\s\S]*@license b/],
    ['{ a = "\\u2192→<\\/script>wby0q12=z" }', '{a="\\u2192→<\\/script>wby0q12=z"}'],
    ["{ let caf\\u00e9 = 1; a.caf\\u00e9( ) }", "{let caf\\u00e9=1;a.caf\\u00e9()}"],
    ["{ a = b[c[0]] > 1 }", "{a=b[c[0]] >1}"],
    ["//<![CDATA[\n{ a( ) }\n//]]>", "//<![CDATA[\n{a()}\n//]]>\n"],
    ["a = b + +c - -d, 1 .e, /f/ in g\nh\n++i", "a=b+ +c- -d,1 .e,/f/ in g\nh\n++i"],
  ])("%j", async (source, expected) => {
    expect(await js(source)).toEqual(typeof expected === "string" ? expected : expect.stringMatching(expected));
  });

  test.each(scriptFaults)("terser no longer %s", async (_, source) => {
    const { text, notes } = await minifyJs(source, options());
    expect(run(text)).toBe(run(source));
    expect(text.length).toBeLessThan(source.length);
    expect(notes).toEqual([]);
  });

  test("regex flags in any order do not cause a fallback", async () => {
    expect(await minifyJs("{ a = /b/mg }", options())).toEqual({ text: "{a=/b/gm}", notes: [] });
  });

  test("a handler may return, and loses its last semicolon unless that is a statement", async () => {
    expect((await minifyJs("if (a) { b( 'c' ) } return false;", options(), "handler")).text).toBe(
      "if(a){b('c')}return false",
    );
    expect((await minifyJs("while (a());", options(), "handler")).text).toBe("while(a());");
  });

  test("deep nesting is left as it is", async () => {
    const deep = `a = ${"[ ".repeat(50_000)}${"]".repeat(50_000)}`;
    expect(await minifyJs(deep, options())).toMatchObject({ text: deep, notes: [{ severity: "note" }] });
  });

  test("minify = false changes nothing", async () => {
    expect(await minifyJs("a = ;", options(false))).toEqual({ text: "a = ;", notes: [] });
  });
});

describe("a syntax error is a warning at its place, and the text stays", () => {
  test.each([
    ["a( );\nb = ;", ";", undefined],
    ['import a from "a"; b = )', ")", undefined],
    ["let a; let a", "a", undefined],
    ['import a from "a"', "import", "script"],
  ] as const)("%j", async (source, place, kind) => {
    expect(await minifyJs(source, options(), kind)).toEqual({
      text: source,
      notes: [{ severity: "warning", offset: source.lastIndexOf(place), message: expect.stringContaining("syntax") }],
    });
  });
});

describe.each([true, "max"] as const)("a fragment can be spliced, at %s", (level) => {
  test.each([
    ["a( 'b' );\n", "a('b');"],
    ["a( { } )", "a({})"],
    ["a( { } ) // b", "a({})\n"],
    ["a( { } );\n//! b", "a({});\n//! b\n"],
    ["{ a: 1 }", "{a:1}"],
    ["{ a: 1, b: 2 }", "{a:1,b:2}"],
    ["first: { second: 1 }", "first:{second:1}"],
    ["method()\n{ return 1 }", "method()\n{return 1}"],
    ["(a, { })", "(a,{})"],
    ["(yield (a)).b = { }", "(yield(a)).b={}"],
    ["function () { return 1 }", "function(){return 1}"],
    ["} else if (a) { // b\n", "}else if(a){"],
    ['import a from "a"; const shared = a;', 'import a from"a";const shared=a;'],
    ["a = typeof ", "a=typeof "],
    ['a = "half  a', 'a = "half  a'],
  ])("%j", async (source, expected) => {
    const { text, notes } = await minifyJs(source, options(level, { fragment: true }));
    expect(text).toBe(expected);
    expect(notes.filter(({ severity }) => severity === "warning")).toEqual([]);
  });
});

test('"max" compresses, and still keeps globals, licences and an ASCII script in ASCII', async () => {
  const source = 'function a() { function inner() { /*! b */ return "\\u2192" } return inner() + (1 + 1) }';
  const text = await js(source, options("max"));
  expect(text).toContain("/*! b */");
  expect(text).toContain('"\\u21922"');
  expect(text).toContain("function a()");
  expect(text).not.toContain("inner");
});
