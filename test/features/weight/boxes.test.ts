import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { finder, photo, rewriter } from "./pictures.ts";

// No smaller variant of the first has its exact ratio.
const files = { "a.png": await photo(700, 467).png().toBuffer(), "b.png": await photo(800, 400).png().toBuffer() };
const rewrite = rewriter(finder(files));

let tab: Page;
let visits = 0;

/** Every box once hidden elements are shown and all images have loaded, and the files that were chosen. */
async function visit(html, css, width) {
  await tab.setViewportSize({ width, height: 2000 });
  await tab.unrouteAll();
  const texts = { "": [html, "text/html"], "a.css": [css, "text/css"] };
  await tab.route("**/*", (route) => {
    const path = new URL(route.request().url()).pathname.split("/").at(-1);
    const [body = "", contentType] = texts[path] ?? [files[path]];
    return route.fulfill({ body, contentType });
  });
  // Each visit has its own folder, because a browser prefers a larger image that it already has.
  await tab.goto(`http://site.test/${visits++}/`);
  await tab.evaluate(() => {
    for (const element of document.querySelectorAll("[hidden]")) element.hidden = false;
  });
  await tab.waitForFunction(() => [...document.images].every((image) => image.complete && image.currentSrc));
  return tab.evaluate(() => ({
    boxes: [...document.querySelectorAll("section")].map((section) =>
      [...section.querySelectorAll("*")].flatMap((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return [x, y, width, height];
      }),
    ),
    chosen: [...document.images].map((image) => image.currentSrc.split("/").at(-1)),
  }));
}

/** Each case is drawn on its own, at the top of the page. Gives what a phone chose. */
async function expectNothingMoves(cases, css, { head = "", smallest = false } = {}) {
  const sheet = `section{position:absolute;top:0;left:0;width:100%}${css}`;
  const sections = cases.map((html) => `<section>${html}</section>`).join("");
  const before = `<!doctype html>${head}<link rel=stylesheet href=a.css><body>${sections}`;
  const rewritten = await rewrite(before, { css });
  const after = smallest ? rewritten.replace(/(srcset="[^,]*)[^"]*/g, "$1") : rewritten;
  let chosen = [];
  for (const width of [1000, 300]) {
    const [old, now] = [await visit(before, sheet, width), await visit(after, sheet, width)];
    const moved = (_, at) => old.boxes[at].some((length, side) => Math.abs(length - now.boxes[at][side]) > 0.05);
    expect(cases.filter(moved).slice(0, 5), `at ${width}px`).toEqual([]);
    chosen = now.chosen;
  }
  return chosen;
}

const paragraphs = ["<p><img src=a.png></p><p><img src=a.png></p><p>Text"];

describeWith(["chromium"], "in Chromium", () => {
  beforeAll(async () => {
    const browser = await launchChromium();
    tab = await browser.newPage();
    return () => browser.close();
  });

  test.each([
    ["", "a-700.webp"],
    ["img{max-width:100%}", "a-320.webp"],
    ["img{max-width:100%;height:auto}", "a-320.webp"],
  ])("images in paragraphs stay put with the styles %j", async (css, file) => {
    expect(await expectNothingMoves(paragraphs, css)).toEqual([file, file]);
  });

  test("images stay put under a policy that forbids style attributes", async () => {
    const policy = `<meta http-equiv=Content-Security-Policy content="default-src 'self'">`;
    const cases = [...paragraphs, "<p><img src=b.png loading=lazy></p><p>Text"];
    expect(await expectNothingMoves(cases, "img{max-width:100%}", { head: policy })).toEqual([
      "a-700.webp",
      "a-700.webp",
      "b-320.webp",
    ]);
  });

  test("an image that is hidden at first has its box when it is shown", async () => {
    const cases = ["<div hidden><img src=a.png loading=lazy></div>Text", "<img src=a.png loading=lazy hidden><p>Text"];
    expect(await expectNothingMoves(cases, "img{max-width:100%}")).toEqual(["a-320.webp", "a-320.webp"]);
  });

  test("images stay put in mixtures of flex, grid, floats, tables, padding and sizes", async () => {
    const layouts = [
      ...["", "", "", "display:flex", "display:flex;flex-direction:column", "display:grid", "float:left"],
      ...[
        "display:grid;grid-template-columns:1fr 1fr",
        "display:table-cell",
        "display:flex;align-items:center",
        "display:inline-block",
      ],
    ];
    const choices = {
      outer: [layouts],
      parent: [layouts, ["", "", "width:115px", "width:900px"], ["", "", "height:200px"]],
      image: [
        ["", "", "width:100%", "width:150px", "width:auto"],
        ["", "", "height:auto", "height:auto", "height:100%", "height:90px", "max-height:145px"],
        ["", "max-width:100%", "max-width:100%", "max-width:200px", "min-width:100%"],
        ["", "", "", "padding:9px", "border:5px solid;box-sizing:border-box"],
        ["", "display:block", "float:left", "position:absolute;inset:0", "margin:9px", "flex:1"],
      ],
    };
    let seed = 1;
    const pick = (list) => {
      seed = (seed * 48271) % 2147483647;
      return list[seed % list.length];
    };
    const cases = Array.from({ length: 800 }, () => {
      const [outer, parent, image] = Object.values(choices).map((lists) => lists.map(pick).join(";"));
      const size = pick([
        "",
        "",
        "",
        "width=200",
        "height=100",
        "width=200 height=100",
        "width=50%",
        "width=800 height=400",
      ]);
      const tag = `<img src=${pick(["a", "b"])}.png loading=${pick(["lazy", "eager"])} ${size} style="${image}">`;
      const inner = `<div style="${parent}">${tag}${pick(["", "<b>some text</b>"])}</div><i>more</i>`;
      return pick([0, 0, 0, 1]) ? `<table><tr><td>${tag}<td>${inner}</table>` : `<div style="${outer}">${inner}</div>`;
    });
    // The browser would reuse the largest file for all, and the smallest is the hardest case.
    const chosen = await expectNothingMoves(cases, "", { smallest: true });
    expect(chosen.filter((file) => file.includes("320")).length).toBeGreaterThan(200);
  });
});
