import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../support/programs.ts";
import { eventually } from "./running.ts";

export const STRICT = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; require-trusted-types-for 'script'"><meta name="referrer" content="no-referrer">`;

export const shows = (page, text) => eventually(async () => expect(await page.innerText("body")).toContain(text));

/** Keeps Chromium running for a suite. Gives the function that opens a served site in a new tab. */
export function visitor() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());
  return async (site, path = "") => {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(site.url + path);
    return page;
  };
}
