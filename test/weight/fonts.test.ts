import { readFileSync } from "node:fs";
import subset from "subset-font";
import { expect, test } from "vitest";
import {
  charactersOfPage,
  charactersOfScript,
  charactersOfStylesheet,
  charactersToKeep,
} from "../../src/weight/characters.ts";
import { FontError, subsetFont } from "../../src/weight/font.ts";
import { fontUrls, rewriteFontFaces, rewritePageFonts } from "../../src/weight/font-faces.ts";
import { describeWith, launchChromium } from "../support/programs.ts";

const font = (extension) => readFileSync(`node_modules/katex/dist/fonts/KaTeX_Main-Regular.${extension}`);

test("characters are found however they are written", () => {
  expect(
    charactersOfPage(
      String.raw`<p title=à>&eacute;&#x1F600;<style>a{content:"\f101"}</style><script>"\u00f1"</script>`,
    ),
  ).toBe("àéñ😀\uf101");
  expect(charactersOfScript(String.raw`"\xe0&eacute;\ud83d\ude00" + String.fromCharCode(0xf1)`)).toBe("àéñ😀");
  expect(charactersOfStylesheet(String.raw`/* é */a{--icon:"\f101";list-style:persian}`)).toBe("۰۱۲۳۴۵۶۷۸۹\uf101");
});

test("a subset has both cases, Basic Latin, and accents joined and apart", () => {
  expect([...charactersToKeep("éo\u0308")]).toEqual(expect.arrayContaining([..."éÉ\u0301öÖ ~…"]));
  expect(charactersToKeep("é")).not.toContain("á");
});

const replace = (url) => (url.startsWith("a.") ? "new.woff2" : undefined);
const face = (sources) => `@font-face{font-family:A;${sources};font-weight:700}`;

test.each([
  ["src:url(a.ttf)", "a.ttf", 'src:url(new.woff2) format("woff2")'],
  [
    `src:url(a.eot);src:local("A, B"), url('a.eot?#iefix') format('embedded-opentype'), url('a.woff?v=1') format('woff'), url(a.svg#a) format("svg")`,
    "a.woff?v=1",
    'src:local("A, B"),url(new.woff2) format("woff2")',
  ],
  [
    "src:url(a.otf) format(opentype) tech(color-COLRv1)",
    "a.otf",
    'src:url(new.woff2) format("woff2") tech(color-COLRv1)',
  ],
  ["src:url(//example.org/b.woff2),url(a.ttf)", "//example.org/b.woff2", "src:url(//example.org/b.woff2),url(a.ttf)"],
])("%s loads %s", (sources, url, expected) => {
  expect(fontUrls(face(sources))).toEqual([url]);
  expect(rewriteFontFaces(face(sources), replace)).toBe(face(expected));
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
  await expect(subsetFont(bytes, "")).rejects.toBeInstanceOf(FontError);
});

test("an icon font of which nothing is used keeps an outline", async () => {
  const icons = await subset(font("ttf"), "∀∃");
  const [one, none] = [await subsetFont(icons, "∀"), await subsetFont(icons, "")];
  expect(none.length).toBeGreaterThan(one.length);
});

describeWith(["chromium"], "in Chromium", () => {
  test("a browser draws kept characters as before, and no others", async () => {
    const subsets = await Promise.all(["ttf", "woff", "woff2"].map((type) => subsetFont(font(type), "γ∀")));
    expect(subsets[0].toString("latin1", 0, 4)).toBe("wOF2");
    expect(subsets[0].length).toBeLessThan(font("woff2").length * 0.7);
    const browser = await launchChromium();
    try {
      const tab = await browser.newPage();
      const [whole, ...parts] = await tab.evaluate(
        async (fonts) => {
          const canvas = new OffscreenCanvas(1, 1).getContext("2d");
          const widths = [];
          for (const [index, data] of fonts.entries()) {
            document.fonts.add(await new FontFace(`f${index}`, `url(data:font/woff2;base64,${data})`).load());
            canvas.font = `100px f${index}`;
            widths.push(["AVa fi Γ∀", "∃"].map((text) => canvas.measureText(text).width));
          }
          return widths;
        },
        [font("ttf"), ...subsets].map((bytes) => bytes.toString("base64")),
      );
      for (const [kept, dropped] of parts) expect([kept, dropped === whole[1]]).toEqual([whole[0], false]);
    } finally {
      await browser.close();
    }
  });
});
