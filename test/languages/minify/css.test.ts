import { describe, expect, test, vi } from "vitest";
import { minifyCss, minifyDeclarations } from "../../../src/languages/minify/css.ts";
import { libraryFaults, options } from "./css-js-samples.ts";

const css = async (text: string, settings = options()) => (await minifyCss(text, settings)).text;

describe("by default", () => {
  test.each([
    ["a { margin: 0 }", "a{margin:0}"],
    ["/* note */ a > b , c :hover { margin: 3px; }\n", "a>b,c :hover{margin:3px}"],
    ["a { margin: 0px 1.50em 0px 1.5em; color: WHITE !important }", "a{margin:0 1.5em;color:#fff!important}"],
    ["a { border: 0px solid rgb(255, 0, 0); transition: top 500ms }", "a{border:0 solid red;transition:top .5s}"],
    ["a { width: calc( 1px + 2% * 0.5 ) }", "a{width:calc(1px + 2%*.5)}"],
    [".a { top: 0; & b { top: 1px } left: 0 }", ".a{top:0;& b{top:1px}left:0}"],
    ["@layer a , b; @layer a { }", "@layer a,b;@layer a{}"],
    ["a/**/b { font: 1px/**/serif }", "a/**/b{font:1px/**/serif}"],
    [".\\31  a { top: 0 }", ".\\31  a{top:0}"],
    ["a { --a: ; --b: { c: d }; --e: 0.50,\n  #FFFFFF }", "a{--a: ;--b:{c: d};--e:0.50, #FFFFFF}"],
    [
      'a { src: url(data:a;base64,wby0q12=z) , url( "wby0q13=z" ) }',
      'a{src:url(data:a;base64,wby0q12=z),url("wby0q13=z")}',
    ],
    ["@font-face { unicode-range: U+0025-00FF, u+1e00 }", "@font-face{unicode-range:U+0025-00FF, u+1e00}"],
    ['/* note */ @charset "latin1";', ' @charset "latin1";'],
    ["a:nth-child(+ 1), [b * = c] { }", "a:nth-child(+ 1),[b * =c]{}"],
    ["a { b: < /style> }", "a{b:< /style>}"],
  ])("%s", async (source, expected) => {
    expect(await css(source)).toBe(expected);
  });

  test.each(libraryFaults)("%s", async (_, source, expected) => {
    const { text, notes } = await minifyCss(source, options());
    expect(text).toBe(expected);
    expect(notes.filter(({ severity }) => severity === "warning")).toEqual([]);
  });

  test("a note says what was refused", async () => {
    expect((await minifyCss("a { margin: 1.23456789px 1px }", options())).notes).toEqual([
      { severity: "note", offset: 4, message: expect.stringContaining('gives "margin:1.23457px 1px"') },
    ]);
  });

  test("deep nesting is left as it is", async () => {
    const deep = "a { ".repeat(50_000);
    expect(await minifyCss(deep, options())).toMatchObject({ text: deep, notes: [{ severity: "note" }] });
  });

  test("a style attribute", async () => {
    const { text } = await minifyDeclarations(" font-family: 'Old Press' ; margin : 0px ; ", options());
    expect(text).toBe("font-family:'Old Press';margin:0");
  });

  test("minify = false changes nothing", async () => {
    expect(await minifyCss("a { b }", options(false))).toEqual({ text: "a { b }", notes: [] });
  });
});

describe("a syntax error is a warning at its place", () => {
  test.each([
    ["a { top: 0", "{ top", "never closed", "a{top:0"],
    ["a { top: calc(1px; } b { }", "calc", "never closed", "a{top:calc(1px;} b {}"],
    ["a { top: 0 } } b { }", "} b", "closes nothing", "a{top:0}}b{}"],
    ["a { color red }", "color", 'expected ":"', "a{color red}"],
    ["a { color: red\n top: 0 }", "top", 'expected ";"', "a{color:red top: 0}"],
    ['a { content: "b\n; top: 0 }', '"b', "string is never closed", 'a{content:"b\n;top:0}'],
    ["a { top: 0 } /* b", "/*", "comment is never closed", "a{top:0}"],
    ["a { src: url(b c) }", "url", "needs quotes", "a{src:url(b c)}"],
    ["a { }; b { }", ";", "skip the next rule", "a{};b{}"],
    ["// a\nb { }", "//", "does not start a comment", "// a b{}"],
    ["a, { }", "a", "selector is missing", "a,{}"],
    ["top: 0; a { }", "top", "outside any rule", "top:0;a{}"],
  ])("%j", async (source, place, message, text) => {
    expect(await minifyCss(source, options())).toEqual({
      text,
      notes: [{ severity: "warning", offset: source.indexOf(place), message: expect.stringContaining(message) }],
    });
  });
});

describe.each([true, "max"] as const)("a fragment can be spliced, at %s", (level) => {
  test.each([
    ["margin: 3px;\n", "margin:3px;"],
    ["@media print { a { top: 0;", "@media print{a{top:0;"],
    ["top: 0 } b { top: 1px }", "top:0}b{top:1px}"],
    ["a :hover", "a :hover"],
    ["a:not(b) * ", "a:not(b) * "],
    [" 1px  solid ", " 1px solid "],
    ["width: calc(1px + ", "width: calc(1px + "],
    ["a { } /* b ", "a { } /* b "],
  ])("%j", async (source, expected) => {
    const { text, notes } = await minifyCss(source, options(level, { fragment: true }));
    expect(text).toBe(expected);
    expect(notes.filter(({ severity }) => severity === "warning")).toEqual([]);
  });
});

describe("browsers", () => {
  const old = options(true, { browsers: "safari 12" });

  test.each([
    ["a { user-select: none; top: 0 }", "a{-webkit-user-select:none;user-select:none;top:0}"],
    ["a { inset: 0; top: 1px; *zoom: 1 }", "a{top:0;bottom:0;left:0;right:0;top:1px;*zoom:1}"],
    ["a { top: 0; &:hover { top: 1px } }", "a{top:0}a:hover{top:1px}"],
    ["@media (width >= 600px) { /*! b */ a { top: 0 } }", "@media (min-width:600px){/*! b */a{top:0}}"],
    [
      "a { height: 100vh; height: 100dvh; scale: 2; transform: none }",
      "a{height:100vh;height:100dvh;scale:2;transform:none}",
    ],
    [
      "a { backdrop-filter: none; -webkit-backdrop-filter: none }",
      "a{backdrop-filter:none;-webkit-backdrop-filter:none}",
    ],
    ["a { color: light-dark(red, blue) }", "a{color:light-dark(red,blue)}"],
    ['.\\e9 { content: "\\2192<\\/style>" }', '.\\e9 {content:"\\2192<\\/style>"}'],
    ["a:::b { user-select: none } c { d { top: 0 } }", "a:::b{-webkit-user-select:none;user-select:none}c d{top:0}"],
  ])("%s", async (source, expected) => {
    expect(await css(source, old)).toBe(expected);
    expect(await css(expected, old)).toBe(expected);
  });

  test.each([old, options("max")])("a value that would crash lightningcss is kept from it, %#", async (settings) => {
    expect(await css("a { color: rgb(calc(1% + 1) 0 0) }", settings)).toBe("a{color:rgb(calc(1% + 1) 0 0)}");
  });

  test("lowers a style attribute", async () => {
    expect((await minifyDeclarations("user-select: none", old)).text).toBe("-webkit-user-select:none;user-select:none");
  });

  test("lowers without minifying at minify = false", async () => {
    expect(await css("a { b { user-select: none } }", options(false, { browsers: "safari 12" }))).toBe(
      "a b {\n  -webkit-user-select: none;\n  user-select: none;\n}\n",
    );
  });

  test("ignores the environment", async () => {
    vi.stubEnv("BROWSERSLIST", "ie 9");
    vi.stubEnv("BROWSERSLIST_STATS", "missing.json");
    const text = await css("a { user-select: none }", options(true, { browsers: "chrome 120" }));
    vi.unstubAllEnvs();
    expect(text).toBe("a{user-select:none}");
  });

  test.each(["op_mini all", "kaios 2.5", "ie_mob 11", "op_mob 12", "bb 10", "and_uc > 0", "and_qq > 0", "baidu > 0"])(
    "%s gets older syntax, never newer",
    async (browsers) => {
      for (const query of ["(min-width: 7px)", "(width >= 7px)"])
        expect(await css(`@media ${query} { a { top: 0 } }`, options(true, { browsers }))).toContain("(min-width:7px)");
    },
  );

  test.each(["netscape 4", "extends browserslist-config-a", "browserslist config"])(
    "%s is refused",
    async (browsers) => {
      expect(await minifyCss("a { top: 0 }", options(true, { browsers }))).toEqual({
        text: "a{top:0}",
        notes: [{ severity: "warning", offset: 0, message: expect.stringContaining(browsers) }],
      });
    },
  );

  test("nesting that would explode is left as it is", async () => {
    const source = `${"a, b, c { ".repeat(40)}top: 0${"}".repeat(40)}`;
    expect(await minifyCss(source, old)).toMatchObject({ text: source, notes: [{ severity: "note" }] });
  });
});

describe('"max"', () => {
  test.each([
    "a{backdrop-filter:blur(6px);-webkit-backdrop-filter:blur(6px)}",
    "a{-webkit-backdrop-filter:blur(6px);backdrop-filter:blur(6px)}",
    "a{filter:blur(6px)}a{-webkit-filter:blur(6px)}",
  ])("keeps the standard property beside its prefixed twin in %s", async (source) => {
    const declarations = (text: string) => text.match(/[-\w]+:[^;}]+/g)?.sort();
    expect(declarations(await css(source, options("max")))).toEqual(declarations(source));
  });

  test.each([
    ["a { height: 100vh; height: 100dvh } b { height: 100dvh }", "a,b{height:100dvh}"],
    [
      "a { top: 1px; top: 0 } b { *zoom: 1; top: 0 } c { /*! d */ top: 0px }",
      "a{top:0}b{*zoom:1;top:0}/*! d */c{top:0}",
    ],
    ['<![CDATA[ a { content: "\\2192<\\/style>" } ]]>', '<![CDATA[a{content:"\\2192 <\\/style>"}]]>'],
  ])("%s", async (source, expected) => {
    expect(await css(source, options("max"))).toBe(expected);
  });
});
