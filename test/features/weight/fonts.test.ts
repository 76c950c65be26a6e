import { readFileSync } from "node:fs";
import subset from "subset-font";
import { expect, test } from "vitest";
import { UnusableFile } from "../../../src/features/weight/fault.ts";
import {
  charactersOfPage,
  charactersOfScript,
  charactersOfStylesheet,
  charactersToKeep,
} from "../../../src/features/weight/fonts/characters.ts";
import { subsetFont } from "../../../src/features/weight/fonts/font.ts";
import { fontUrls, rewriteFontFaces, rewritePageFonts } from "../../../src/features/weight/fonts/font-faces.ts";
import { covers, parseRanges } from "../../../src/features/weight/fonts/unicode-range.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { triangleFont } from "./triangle-font.ts";

const font = (extension) => readFileSync(`node_modules/katex/dist/fonts/KaTeX_Main-Regular.${extension}`);

test("characters are found however they are written", () => {
  expect(
    charactersOfPage(
      String.raw`<p title=à>&eacute;&#x1F600;<style>a{content:"\f101"}</style><script>"\u00f1"</script>`,
    ),
  ).toBe("àéñ😀\uf101");
  expect(charactersOfScript(String.raw`"\xe0&eacute;\ud83d\ude00" + String.fromCharCode(0xf1)`)).toBe("àéñ😀");
  expect(charactersOfStylesheet(String.raw`/* é */a{--icon:"\f101"}`)).toBe("\uf101");
});

test("a subset has both cases, Basic Latin, and accents joined and apart", () => {
  expect([...charactersToKeep("éo\u0308")]).toEqual(expect.arrayContaining([..."éÉ\u0301öÖ ~…"]));
  expect(charactersToKeep("é")).not.toContain("á");
});

const replace = (url) => (url.startsWith("a.") ? { url: "new.woff2", rest: [] } : undefined);
const face = (sources) => `@font-face{font-family:A;font-weight:700;${sources}}`;

test.each([
  ["src:url(a.ttf)", "a.ttf", 'src:url(new.woff2) format("woff2")'],
  [
    `src:url(a.eot);src:local("A, B"), url('a.eot?#iefix') format('embedded-opentype'), url('a.woff?v=1') format('woff'), url(a.svg#a) format("svg")`,
    "a.woff?v=1",
    'src:local("A, B"),url(new.woff2) format("woff2")',
  ],
  [
    "src:url(a.otf) format(opentype) tech(color-COLRv1),url(plain.otf)",
    "a.otf",
    'src:url(new.woff2) format("woff2") tech(color-COLRv1),url(plain.otf)',
  ],
  ["src:url(//example.org/b.woff2),url(a.ttf)", "//example.org/b.woff2", "src:url(//example.org/b.woff2),url(a.ttf)"],
])("%s loads %s", (sources, url, expected) => {
  expect(fontUrls(face(sources))).toEqual([url]);
  expect(rewriteFontFaces(face(sources), replace)).toBe(face(expected));
});

test.each([
  ["", "U+a1-17f,U+400"],
  [";unicode-range:U+1??", "U+100-17f"],
  [";unicode-range:U+0-7F", undefined],
])("the original of a face with %j stays for %s", (range, rest) => {
  const subset = { url: "new.woff2", rest: parseRanges("U+A1-17F,U+400") };
  const original = rest ? face(`src:url(a.ttf);unicode-range:${rest}`) : "";
  expect(rewriteFontFaces(face(`src:url(a.ttf)${range}`), () => subset)).toBe(
    original + face(`${range.slice(1)}${range && ";"}src:url(new.woff2) format("woff2")`),
  );
});

test("the rest of a font is what it draws and its subset does not", async () => {
  const { rest } = await subsetFont(font("ttf"), "∀");
  expect([..."∃ℵ∀a \n😀"].filter((character) => covers(rest, character))).toEqual(["∃", "ℵ"]);
});

test("a maths font stays whole", async () => {
  expect((await subsetFont(triangleFont("a√"), "")).rest).toEqual([[0x221a, 0x221a]]);
  expect((await subsetFont(triangleFont("a√", { isMaths: true }), "")).rest).toEqual([]);
});

test("an icon font that is used by code point leaves its letters to the original", async () => {
  const restOf = async (characters) => (await subsetFont(triangleFont("a\ue000\ue001"), characters)).rest;
  expect(covers(await restOf("\ue000"), "a")).toBe(true);
  expect(covers(await restOf(""), "a")).toBe(false);
});

test("a preload follows its font", () => {
  expect(
    rewritePageFonts(
      `<link rel=preload as=font href=a.ttf crossorigin><style>${face("src:url(a.ttf)")}</style>`,
      replace,
    ),
  ).toBe(
    `<link rel=preload as=font href="new.woff2" crossorigin type="font/woff2"><style>${face('src:url(new.woff2) format("woff2")')}</style>`,
  );
});

test.each([
  ["nothing", Buffer.alloc(0)],
  ["text", Buffer.from("<!doctype html>Not found")],
  ["half a TrueType font", font("ttf").subarray(0, 20_000)],
  ["half a WOFF2 font", font("woff2").subarray(0, 9000)],
])("%s is damaged", async (_, bytes) => {
  await expect(subsetFont(bytes, "")).rejects.toBeInstanceOf(UnusableFile);
});

test("an icon font of which nothing is used keeps an outline", async () => {
  const icons = await subset(font("ttf"), "∀∃");
  const [one, none] = [await subsetFont(icons, "∀"), await subsetFont(icons, "")];
  expect(none.content.length).toBeGreaterThan(one.content.length);
});

describeWith(["chromium"], "in Chromium", () => {
  test.each(["ttf", "woff", "woff2"])("all is drawn as before, and the %s is fetched only if need be", async (type) => {
    const { content, rest } = await subsetFont(font(type), "γ∀");
    expect(content.toString("latin1", 0, 4)).toBe("wOF2");
    expect(content.length).toBeLessThan(font("woff2").length * 0.7);
    const before = face("src:url(a.font)");
    const after = rewriteFontFaces(before, () => ({ url: "new.woff2", rest }));
    const browser = await launchChromium();
    try {
      const visit = async (css, text) => {
        const [tab, fetched] = [await browser.newPage(), []];
        const html = `<meta charset=utf-8><style>${css}</style><b style="font:700 99px A;white-space:pre">${text}</b>`;
        await tab.route("**/*", (route) => {
          const path = new URL(route.request().url()).pathname.slice(1);
          if (path) fetched.push(path);
          return route.fulfill(
            path ? { body: path === "a.font" ? font(type) : content } : { body: html, contentType: "text/html" },
          );
        });
        await tab.goto("http://site.test/", { waitUntil: "networkidle" });
        return { box: await tab.locator("b").boundingBox(), fetched: fetched.sort() };
      };
      for (const [text, fetched] of [
        ["AVa fi\n\tΓ∀", ["new.woff2"]],
        ["a∃", ["a.font", "new.woff2"]],
      ]) {
        expect(await visit(after, text)).toEqual({ box: (await visit(before, text)).box, fetched });
      }
    } finally {
      await browser.close();
    }
  });
});
