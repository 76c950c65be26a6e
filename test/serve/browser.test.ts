import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeWith, launchChromium } from "../support/programs.ts";
import { WHOLE_FOLDER, write } from "../support/sites.ts";
import { eventually, serve, serveIn } from "./running.ts";

const STRICT = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; require-trusted-types-for 'script'"><meta name="referrer" content="no-referrer">`;

describeWith(["chromium"], "in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function visit(site, path = "") {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(site.url + path);
    return page;
  }
  const shows = (page, text) => eventually(async () => expect(await page.innerText("body")).toContain(text));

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
    expect(await overlay.innerText()).toMatch(
      /index\.html:1:13: error: none\.html does not exist\n.*<b>bold<\/b>.*\n +\| +\^/,
    );
    expect(await overlay.evaluate((element) => getComputedStyle(element).colorScheme)).toBe("dark");
    await shows(page, "good");
    write(site.folder, { "index.html": good });
    await overlay.waitFor({ state: "detached" });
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

  test("a double click edits the innermost Markdown, in a file or a block", async () => {
    const layout = `<!doctype html>${STRICT}<h1>Plain</h1>#!SLOT()\n#!TRANSLATE(markdown)\nFooter\n#!END\n`;
    const index = "---\nlayout: _layout.html\n---\nBefore\n\n#!INCLUDE(_inner.md)\n\n*After*\n";
    const site = await serve(
      { "index.md": index, "_inner.md": "Inner\n", "_layout.html": layout },
      { args: ["--edit"] },
    );
    const page = await visit(site);
    await page.dblclick("h1");
    for (const [word, path, before] of [
      ["Inner", "_inner.md", "Inner\n"],
      ["After", "index.md", index],
      ["Footer", "_layout.html", layout],
    ]) {
      await page.getByText(word).dblclick({ position: { x: 5, y: 5 } });
      const area = page.getByLabel(path);
      await area.fill((await area.inputValue()).replace(word, `${word} é`));
      await (word === "Inner" ? page.getByRole("button", { name: "Save" }).click() : area.press("Control+s"));
      await shows(page, `${word} é`);
      expect(readFileSync(join(site.folder, path), "utf8")).toBe(before.replace(word, `${word} é`));
    }
  });

  test("a change on disk is not overwritten, and what was typed is not lost", async () => {
    const site = await serve({ "index.md": "First" }, { args: ["--edit"] });
    const page = await visit(site);
    await page.dblclick("p");
    await page.fill("textarea", "Typed");
    write(site.folder, { "index.md": "Elsewhere" });
    await eventually(async () => expect((await site.get("/")).text).toContain("Elsewhere"));
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByText("Not saved: index.md has changed on disk").waitFor();
    expect(await page.inputValue("textarea")).toBe("Typed");
    expect(readFileSync(join(site.folder, "index.md"), "utf8")).toBe("Elsewhere");
    await page.getByRole("button", { name: "Cancel" }).click();
    await shows(page, "Elsewhere");
  });
});
