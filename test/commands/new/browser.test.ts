import { existsSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { buildIn, folderWith, write } from "../../support/sites.ts";
import { describeInBrowsers } from "../../support/webdriver.ts";
import { eventually, serveIn } from "../serve/running.ts";
import { awkwardBlog, emptyBlog, filesOf, longManual, photo, URL_WITH_PATH } from "./support.ts";

const PHONE = { width: 360, height: 640 };
const DESKTOP = { width: 1280, height: 800 };

const pathOf = (url) =>
  decodeURIComponent(url.replace(URL_WITH_PATH, "").replace(/[?#].*/, "")).replace(/(^|\/)$/, "$1index.html");

describeWith(["chromium"], "in Chromium, under a path", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  /** Builds a site, and gives a phone-sized tab that can visit it. */
  async function open(files) {
    const { out, report, messages } = await buildIn(folderWith(files), { drafts: true });
    expect(messages).toEqual([]);
    const context = await browser.newContext({ viewport: PHONE, baseURL: URL_WITH_PATH });
    onTestFinished(() => context.close());
    await context.route("**", (route) => {
      const path = join(report.out, pathOf(route.request().url()).replace("no/such/page", "404.html"));
      return existsSync(path) ? route.fulfill({ path }) : route.abort();
    });
    return { out, page: await context.newPage() };
  }

  async function expectSoundPages({ out, page }) {
    for (const path of Object.keys(out).filter((each) => each.endsWith(".html"))) {
      await page.goto(path.replace("404.html", "no/such/page"));
      const { urls, ...seen } = await page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        headings: document.querySelectorAll("h1").length,
        urls: Array.from(document.querySelectorAll("[href], [src]"), (element) => element.href ?? element.src),
      }));
      const broken = urls.filter((url) => !(pathOf(url) in out) && !/^mailto:|page#main$/.test(url));
      expect({ ...seen, broken }, path).toEqual({ width: PHONE.width, headings: 1, broken: [] });
    }
  }

  /** Runs axe-core on the page as it stands, in light and in dark. */
  async function expectAccessible(page) {
    if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
    // Only colours differ in the dark.
    for (const [colorScheme, runOnly] of [["dark", ["color-contrast", "link-in-text-block"]], ["light"]]) {
      await page.emulateMedia({ colorScheme });
      const faults = await page.evaluate(async (runOnly) => {
        const { violations } = await window.axe.run({ runOnly, resultTypes: ["violations"], preload: false });
        return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      }, runOnly);
      expect(faults, `${page.url()}, ${colorScheme}, ${page.viewportSize().width} px`).toEqual([]);
    }
  }

  async function tabTo(page, selector) {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press("Tab");
      if (await page.locator(`${selector}:focus-visible`).count()) return;
    }
    throw new Error(`Tab does not reach ${selector}`);
  }

  async function useManual(page) {
    await page.goto("./");
    await tabTo(page, "[popovertarget=menu]");
    await page.keyboard.press("Enter");
    await expectAccessible(page);
    await tabTo(page, "#menu [href$='look/']");
    await page.keyboard.press("Enter");
    await page.waitForURL("look/");

    await tabTo(page, "[name=q]");
    await page.keyboard.type("stranger\n");
    await page.waitForSelector("#results mark");
    // The "#" of a heading's link is not part of the text.
    expect(await page.textContent("#results p")).toContain("lines This block");
    await expectAccessible(page);
    await tabTo(page, "#results a");
    await page.keyboard.press("Enter");
    await page.waitForURL("writing/formatting/code/");
  }

  async function usePortfolio(page) {
    await page.goto("work/hills/");
    await tabTo(page, ".gallery > [popovertarget=picture-2]");
    await page.keyboard.press("Enter");
    await page.waitForFunction(() => document.querySelector(":popover-open img").naturalWidth === 1200);
    await page.keyboard.press("Escape");
    expect(await page.locator(":popover-open").count()).toBe(0);
    expect(await page.locator(":focus img").getAttribute("alt")).toContain("morning mist");
  }

  test.each([
    ["minimal", ["./"]],
    ["blog", ["./", "archive/", "tags/", "posts/writing/", "posts/code-and-maths/"]],
    ["manual", ["./", "writing/formatting/code/", "writing/formatting/alerts/"], useManual],
    ["portfolio", ["./", "about/", "work/tides/"], usePortfolio],
  ])("%s fits a phone, passes axe-core and works by keyboard", async (starter, paths, use) => {
    const { out, page } = await open(filesOf(starter));
    await expectSoundPages({ out, page });
    for (const path of paths) {
      await page.goto(path);
      for (const viewport of [DESKTOP, PHONE]) {
        await page.setViewportSize(viewport);
        await expectAccessible(page);
      }
    }
    await tabTo(page, "main a");
    await use?.(page);
  });

  test("the manual's search finds only what is there, lists all of it, and survives Back", async () => {
    const { page } = await open(longManual());
    const found = (text) => page.getByText(`Found ${text}`).waitFor();
    await page.goto("search-results/?q=install");
    await found("no pages for “install”");
    for (const [query, count] of [
      ["samo", 45],
      ["samovar install", "no"],
      ["samovars", 45],
    ]) {
      await page.fill("[name=q]", query);
      await found(`${count} pages for “${query}”`);
    }
    for (const count of [40, 45]) {
      await page.click("#more");
      await page.locator(`#results li:nth-child(${count})`).waitFor();
    }
    expect(await page.isVisible("#more")).toBe(false);
    await page.click("#results li:last-child a");
    await page.waitForURL(/kitchen/);
    await page.goBack();
    await found("45 pages for “samovars”");
    expect(await page.locator("#results li").count()).toBe(45);
  });

  test("a long manual fits a phone, and its menu opens at the current page", async () => {
    const { page } = await open(longManual());
    await page.goto("wide/");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
    const [name, header] = await Promise.all(
      [".brand", ".site-header"].map((each) => page.locator(each).boundingBox()),
    );
    expect(name.y).toBeGreaterThanOrEqual(0);
    expect(name.y + name.height).toBeLessThanOrEqual(header.height);

    for (const viewport of [PHONE, DESKTOP]) {
      await page.setViewportSize(viewport);
      await page.goto("kitchen/p40/");
      if (viewport === PHONE) await page.click("[popovertarget=menu]");
      await page.waitForFunction(() => document.getAnimations().length === 0);
      expect((await page.locator("[aria-current=page]").boundingBox()).y).toBeLessThan(viewport.height - 40);
      // The reader can still scroll away.
      await page.locator("#menu").evaluate((menu) => menu.scrollTo(0, 0));
      expect(await page.locator("#menu").evaluate((menu) => menu.scrollTop)).toBe(0);
    }
  });

  test("under serve, an open page of results follows edits", async () => {
    const server = await serveIn(folderWith(filesOf("manual")));
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await eventually(async () => expect((await server.get("/my/site/pagefind/pagefind.js")).status).toBe(200));
    await page.goto(`${server.url}search-results/?q=zebra`);
    await page.getByText("Found no pages").waitFor();
    write(server.folder, { "pages/look.md": "# Changing the look\n\nA zebra." });
    await page.getByText("Found 1 page for “zebra”").waitFor();
    await page.fill("[name=q]", "stranger");
    await page.getByText("Found 1 page for “stranger”").waitFor();
  });

  test("the photos in a row of a gallery have one height, and a small one keeps its size", async () => {
    const { page } = await open({
      ...filesOf("portfolio"),
      "work/trip/index.md": "# Trip",
      "work/trip/1.jpg": await photo(1500, 1000),
      "work/trip/2.jpg": await photo(1000, 1500),
      "work/trip/3.jpg": await photo(200, 150),
    });
    await page.setViewportSize(DESKTOP);
    await page.goto("work/trip/");
    const pictures = await page.locator(".gallery > button img").all();
    const [wide, tall, small] = await Promise.all(pictures.map((each) => each.boundingBox()));
    expect(wide.y).toBeCloseTo(tall.y, 0);
    expect(Math.abs(wide.height - tall.height)).toBeLessThan(1);
    expect(small).toMatchObject({ width: 200, height: 150 });
  });

  test.each([
    ["an empty blog", emptyBlog],
    ["an awkward blog", awkwardBlog],
  ])("every page of %s fits, has one h1, and refers only to what exists", async (_, files) => {
    await expectSoundPages(await open(files()));
  });
});

describeInBrowsers((tab) => {
  test("a long menu opens at the current page", async () => {
    const server = await serveIn(folderWith(longManual()));
    await tab.goto(`${server.url}kitchen/p40/`);
    const isInView = () => {
      const menu = document.querySelector("#menu");
      if (menu.clientHeight === 0) menu.showPopover();
      const { bottom } = menu.querySelector("[aria-current=page]").getBoundingClientRect();
      return document.getAnimations().length === 0 && bottom < innerHeight;
    };
    await eventually(async () => expect(await tab.evaluate(isInView)).toBe(true));
  });
});
