import { readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeWith } from "../../support/programs.ts";
import { write } from "../../support/sites.ts";
import { eventually, serve, serveIn } from "./running.ts";
import { STRICT, shows, visitor } from "./visiting.ts";

describeWith(["chromium"], "in Chromium", () => {
  const visit = visitor();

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

  test("a mistake is shown again when it is saved again", async () => {
    const { page, area, press } = await typedInto();
    for (const text of ["#!NO_SUCH()", "#!NO_SUCH()\n\nMore", "#!NO_SUCH()\n\nMore"]) {
      await area.fill(text);
      await press("Save");
      await page.getByText("no macro is named NO_SUCH").waitFor();
      await press("Close");
      await page.dblclick("p");
    }
  });

  test("a slow save says so", async () => {
    const { page, press } = await typedInto();
    const request = new Promise((resolve) => page.route("**/edit", resolve));
    await press("Save");
    await page.getByText("Saving…").waitFor();
    await (await request).continue();
    await shows(page, "Typed");
  });

  test("a refused save gives its cause in plain words", async () => {
    const { site, page, press } = await typedInto();
    async function expectRefusal(words) {
      await press("Save");
      expect(await page.getByText("Not saved").innerText()).toContain(words);
      expect(await page.getByText("Saving…").count()).toBe(0);
    }
    renameSync(join(site.folder, "index.md"), join(site.folder, "other.md"));
    await eventually(async () => expect((await site.get("/other")).status).toBe(200));
    await expectRefusal("index.md has been renamed");
    await site.stop();
    for (const [args, words] of [
      [["--edit"], "index.md has been renamed"],
      [[], "Not saved: webby serve is running without --edit"],
    ]) {
      const next = await serveIn(site.folder, ["--port", site.port, ...args]);
      await expectRefusal(words);
      await next.stop();
    }
    await page.route("**/edit", (route) => route.fulfill({ status: 404, contentType: "text/html", body: "<h1>No" }));
    await expectRefusal("another server answers");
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
