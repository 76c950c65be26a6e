import { expect, test } from "vitest";
import { describeWith } from "../../support/programs.ts";
import { WHOLE_FOLDER, write } from "../../support/sites.ts";
import { eventually, serve, serveIn } from "./running.ts";
import { STRICT, shows, visitor } from "./visiting.ts";

describeWith(["chromium"], "in Chromium", () => {
  const visit = visitor();

  test.each([
    ["a page with no body tag", (text) => text],
    ["a page with a strict policy", (text) => `<!doctype html>${STRICT}<p>${text}`],
    ["a copied Latin-1 page", (text) => Buffer.from(`<meta charset="iso-8859-1"><p>${text}`, "latin1")],
    ["a copied UTF-16 page", (text) => Buffer.from(`\ufeff<p>${text}`, "utf16le")],
  ])("%s reloads", async (_, pageOf) => {
    const site = await serve({ "index.html": pageOf("é one"), "site.toml": `${WHOLE_FOLDER}mode = "copy"` });
    const page = await visit(site);
    await shows(page, "é one");
    write(site.folder, { "index.html": pageOf("é two") });
    await shows(page, "é two");
  });

  test("stylesheets, imported ones too, swap without a reload", async () => {
    const site = await serve({
      "index.html": '<link rel="stylesheet" href="a.css"><style>@import "c.css";</style><p>text<input>',
      ...{ "a.css": '@import "b.css"; p { top: 1px }', "b.css": "p { left: 1px }", "c.css": "p { right: 1px }" },
    });
    const page = await visit(site);
    await page.fill("input", "kept");
    for (const [path, side] of Object.entries({ "b.css": "left", "c.css": "right", "a.css": "top" })) {
      write(site.folder, { [path]: `p { ${side}: 2px }` });
      const read = () => page.$eval("p", (element, name) => getComputedStyle(element)[name], side);
      await eventually(async () => expect(await read()).toBe("2px"));
    }
    await eventually(async () => expect(await page.locator("link, style").count()).toBe(2));
    expect(await page.inputValue("input")).toBe("kept");
  });

  test("an error shows as text over the last good page, and leaves when it is fixed", async () => {
    const good = `${STRICT}<p>good`;
    const site = await serve({ "index.html": good });
    const page = await visit(site);
    write(site.folder, { "index.html": "<b>bold</b> #!INCLUDE(none.html)" });
    const overlay = page.locator("#webby-errors dialog");
    expect(await overlay.innerText()).toMatch(/index\.html:1:13: error: none\.html does not exist\n.*<b>bold<\/b>/);
    expect(await overlay.locator("mark").innerText()).toBe("#");
    expect(await overlay.evaluate((element) => getComputedStyle(element).colorScheme)).toBe("dark");
    await shows(page, "good");
    write(site.folder, { "index.html": good });
    await overlay.waitFor({ state: "detached" });
  });

  test("on a phone, an error's lines wrap, and a long list of errors starts at its top", async () => {
    const site = await serve({ "index.html": '<meta name="viewport" content="width=device-width">' });
    const page = await visit(site);
    await page.setViewportSize({ width: 320, height: 500 });
    const bad = Array.from({ length: 9 }, (_, at) => [`${at}.html`, `${"long".repeat(30)} #!INCLUDE(none.html)`]);
    write(site.folder, Object.fromEntries(bad));
    await page.getByText("8.html").waitFor();
    const hidden = (element) => [element.scrollWidth - element.clientWidth, element.scrollTop];
    for (const part of await page.locator("#webby-errors dialog, #webby-errors pre").all()) {
      expect(await part.evaluate(hidden)).toEqual([0, 0]);
    }
  });

  test("warnings wait behind a small button, and leave when they are mended", async () => {
    const site = await serve({ "index.html": `${STRICT}<input><img src="herron.svg">`, "heron.svg": "<svg/>" });
    const page = await visit(site);
    const badge = page.getByRole("button", { name: "1 warning" });
    const { width, height } = await badge.boundingBox();
    expect(width * height).toBeLessThan(4000);
    await page.click("input");
    await badge.click();
    await page.getByText("did you mean heron.svg?").waitFor();
    await page.getByRole("button", { name: "Hide" }).click();
    await badge.waitFor({ state: "detached" });
    const answered = page.waitForResponse(/warnings/);
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await (await answered).finished();
    await page.waitForTimeout(100);
    expect(await badge.count()).toBe(0);
    await page.reload();
    await badge.waitFor();
    const asked = page.waitForResponse(/warnings/);
    write(site.folder, { "herron.svg": "<svg/>" });
    await asked;
    await badge.waitFor({ state: "detached" });
  });

  test("a site that starts with a bad config, and then a bad page, appears once both are fixed", async () => {
    const site = await serve({ "site.toml": `output = 1\n${WHOLE_FOLDER}`, "index.html": "#!NO_SUCH()" });
    const page = await visit(site);
    await page.getByText("site.toml:1").waitFor();
    write(site.folder, { "site.toml": WHOLE_FOLDER });
    await page.getByText("no macro is named NO_SUCH").waitFor();
    write(site.folder, { "index.html": "<p>at last" });
    await shows(page, "at last");
    expect(await page.locator("#webby-errors").count()).toBe(0);
  });

  test("a missing page appears when it is written, and a page outlives its server", async () => {
    const site = await serve({ "404.html": "<p>lost" });
    const page = await visit(site, "new");
    write(site.folder, { "new.md": "found" });
    await shows(page, "found");
    expect(await site.stop()).toBe(0);
    write(site.folder, { "new.md": "again" });
    await serveIn(site.folder, ["--port", site.port]);
    await shows(page, "again");
  });

  test("two servers of one project both reload", async () => {
    const first = await serve({ "index.html": "<p>one" });
    const pages = [await visit(first), await visit(await serveIn(first.folder))];
    write(first.folder, { "index.html": "<p>two" });
    for (const page of pages) await shows(page, "two");
  });
});
