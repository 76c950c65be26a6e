import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minifyCss } from "../../../src/languages/minify/css.ts";
import { minifyJs } from "../../../src/languages/minify/js.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { libraryFaults, options, scriptFaults } from "./css-js-samples.ts";

const moreSheets = [
  "p { margin: 0px 1.50em 0px; color: white; border: 0px solid rgb(1, 2, 3); transition: top 500ms; flex: 0px }",
  "div { color: blue; > p { top: 1px } @media (width > 1px) { top: 2px } top: 3px }",
  "div { --a: b,  c } @container style(--a: b,  c) { p { color: red } }",
  "b { }; p { color: red } p { top: 1px",
  'p { content: "a\n; color: red; top: 1px 2px / * 3 }',
  "div/**/p { color: red } div /**/ p:nth-child( 2n + 1 ) { top: 1px }",
];

describeWith(["chromium"], "minified CSS and JavaScript in Chromium", () => {
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ offline: true });
  });
  afterAll(() => browser.close());

  async function computedStyles(css: string) {
    await page.setContent(`<!DOCTYPE html><style>${css}</style><div><p>a <b>b</b></p></div>`);
    return page.evaluate(() =>
      [...document.querySelectorAll("body *")].flatMap((element) =>
        [null, "::before"].map((part) => {
          const style = getComputedStyle(element, part);
          // The spacing inside a custom property's text is allowed to shrink.
          return [...style].map((name) => `${name}: ${style.getPropertyValue(name).replace(/ +/g, " ")}`).join("\n");
        }),
      ),
    );
  }

  async function scriptResult(script: string, attributes = "") {
    await page.goto("about:blank");
    await page.setContent(`<!DOCTYPE html><script ${attributes}>${script}</script>`);
    return (await page.waitForFunction("window.result")).jsonValue();
  }

  test.each([...libraryFaults.map(([, source]) => source), ...moreSheets])("%s", async (source) => {
    const { text } = await minifyCss(source, options());
    expect(await computedStyles(text)).toEqual(await computedStyles(source));
  });

  test("lowered CSS means the same", async () => {
    const source =
      "div { position: relative; p { position: relative; inset: 2px; top: 1px } @media (width > 1px) { top: 3px } }";
    const { text } = await minifyCss(source, options(true, { browsers: "safari 12" }));
    expect(text).not.toContain("inset");
    expect(await computedStyles(text)).toEqual(await computedStyles(source));
  });

  test.each(scriptFaults)("terser no longer %s", async (_, source) => {
    const { text } = await minifyJs(source, options(), "script");
    expect(await scriptResult(text)).toEqual(await scriptResult(source));
  });

  test("a module with top-level await", async () => {
    const source = "const load = async () => 42; const answer = await load(); window.result = [answer, load.name];";
    const { text } = await minifyJs(source, options(), "module");
    expect(await scriptResult(text, 'type="module"')).toEqual([42, "load"]);
  });
});
