import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { WHOLE_FOLDER, write } from "../../support/sites.ts";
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

  async function typedInto(text = "First") {
    const site = await serve({ "index.md": text, "_l.html": `${STRICT}#!SLOT()` }, { args: ["--edit"] });
    const page = await visit(site);
    await page.dblclick("p");
    const area = page.getByLabel("index.md");
    await area.fill("Typed");
    return {
      ...{ site, page, area },
      press: (name) => page.getByRole("button", { name }).click(),
      onDisk: () => readFileSync(join(site.folder, "index.md"), "utf8"),
      async change(text) {
        const old = (await site.get("/")).text;
        write(site.folder, { "index.md": text });
        await eventually(async () => expect((await site.get("/")).text).not.toBe(old));
      },
    };
  }

  test("Cancel and every Escape ask before they drop typed text", async () => {
    const { page, area, press, onDisk } = await typedInto();
    let [asked, answer] = [0, "dismiss"];
    page.on("dialog", (question) => question[answer](void asked++));
    await press("Cancel");
    for (let count = 0; count < 4; count++) await page.keyboard.press("Escape");
    await area.evaluate((element) => element.getRootNode().activeElement.blur());
    for (let count = 0; count < 3; count++) await page.keyboard.press("Escape");
    expect([asked, await area.isVisible(), await area.inputValue()]).toEqual([8, true, "Typed"]);
    answer = "accept";
    await press("Cancel");
    await area.waitFor({ state: "detached" });
    await page.dblclick("p");
    await area.press("Escape");
    await area.waitFor({ state: "detached" });
    expect([asked, onDisk()]).toEqual([9, "First"]);
  });

  test("a change on disk is shown, and is overwritten only on request", async () => {
    const { page, area, press, onDisk, change } = await typedInto();
    const theirs = page.getByLabel("Text on disk");
    for (const [text, button] of [
      ["Elsewhere", "Save"],
      ["Once more", "Save"],
      ["And again", "Overwrite"],
    ]) {
      await change(text);
      await press(button);
      await eventually(async () => expect(await theirs.inputValue()).toBe(text));
      expect([await area.inputValue(), onDisk()]).toEqual(["Typed", text]);
    }
    await change("And again, longer");
    await press("Overwrite");
    await eventually(async () => expect(await theirs.evaluate((area) => area.selectionStart)).toBe("And again".length));
    await page.getByText("Not saved: index.md has changed on disk").waitFor();
    await press("Overwrite");
    await shows(page, "Typed");
    expect(onDisk()).toBe("Typed");
  });

  test("a save outlives its server, and keeps a change to the front matter", async () => {
    const { site, page, press, onDisk } = await typedInto("---\nlayout: _l.html\n---\nFirst");
    await site.stop();
    await press("Save");
    await page.getByText("Not saved: webby serve does not answer").waitFor();
    write(site.folder, { "index.md": "---\nlayout: _l.html\ntitle: New\n---\nFirst" });
    await serveIn(site.folder, ["--port", site.port, "--edit"]);
    await press("Save");
    await shows(page, "Typed");
    expect(onDisk()).toBe("---\nlayout: _l.html\ntitle: New\n---\nTyped");
  });

  test("text that cannot be saved can be downloaded", async () => {
    const { site, page, press } = await typedInto("---\nlayout: _l.html\n---\nFirst");
    rmSync(join(site.folder, "index.md"));
    await press("Save");
    const [download] = await Promise.all([page.waitForEvent("download"), press("Download my text")]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), "utf8")]).toEqual([
      "index.unsaved.md",
      "Typed",
    ]);
  });

  test("the editor opens at the word that was clicked, and scrolls there", async () => {
    const paragraph = `"It's the same" -- [again](https://example.org/the/same/again) and *again*. ${"More words. ".repeat(20)}\n\n`;
    const site = await serve(
      { "index.md": paragraph.repeat(200) },
      { args: ["--edit"], config: "[markdown]\nsmart = true" },
    );
    const page = await visit(site);
    await shows(page, "“It’s");
    const area = page.getByLabel("index.md");
    for (const [selector, index, word] of [
      ["em", 120, "again*"],
      ["p", 57, "It's"],
    ]) {
      await page
        .locator(selector)
        .nth(index)
        .dblclick({ position: { x: 9, y: 9 } });
      const { caret, middle } = await area.evaluate(({ selectionStart, scrollTop, clientHeight, scrollHeight }) => ({
        caret: selectionStart,
        middle: (scrollTop + clientHeight / 2) / scrollHeight,
      }));
      expect(caret).toBe(index * paragraph.length + paragraph.indexOf(word));
      expect(Math.floor(middle * 200)).toBe(index);
      await area.press("Escape");
      await area.waitFor({ state: "detached" });
    }
  });

  test.each([
    ["in a layout", "---\nlayout: _l.html\n---\n"],
    ["with no layout", ""],
  ])("an empty body %s can be written", async (_, text) => {
    const layout = "<!doctype html><h1>Title</h1><main>#!SLOT()</main>";
    const site = await serve({ "index.md": text, "_l.html": layout }, { args: ["--edit"] });
    const page = await visit(site);
    await page.mouse.dblclick(200, 200);
    await page.getByLabel("index.md").waitFor();
    await page.keyboard.type("Words");
    await page.keyboard.press("Control+s");
    await shows(page, "Words");
    expect(readFileSync(join(site.folder, "index.md"), "utf8")).toBe(`${text}Words`);
  });
});
