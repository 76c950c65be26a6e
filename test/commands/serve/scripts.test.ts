import { cpSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { folderWith, WHOLE_FOLDER, write } from "../../support/sites.ts";
import { eventually, serveIn } from "./running.ts";

describeWith(["chromium"], "in Chromium", () => {
  test("TypeScript that imports npm packages runs, and reloads when an imported file is saved", async () => {
    const folder = folderWith({
      "site.toml": WHOLE_FOLDER,
      "index.html": `<main></main><script type="module" src="#!ASSET(_app.ts)"></script>
        <aside></aside><script type="module" src="#!ASSET(_even.js)"></script>`,
      "_app.ts": `import { marked } from "marked";
        import textile from "textile-js";
        import { word } from "./_lib/word.ts";
        document.querySelector<HTMLElement>("main")!.innerHTML = marked.parse("# " + word) + textile("h2. " + word);`,
      "_lib/word.ts": 'export const word: string = "one";',
      "_even.js": `import { odd } from "./_odd.js"; export const even = (n) => n === 0 || odd(n - 1);
        document.querySelector("aside").append(even(4));`,
      "_odd.js": 'import { even } from "./_even.js"; export const odd = (n) => n !== 0 && even(n - 1);',
    });
    // One is an ES module, and the other CommonJS.
    for (const name of ["marked", "textile-js"]) {
      const from = new URL(`../../../node_modules/${name}`, import.meta.url);
      cpSync(from, `${folder}/node_modules/${name}`, { recursive: true, dereference: true });
    }
    const [site, browser] = await Promise.all([serveIn(folder), launchChromium()]);
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(site.url);
    const shows = (texts) =>
      eventually(async () => expect(await page.locator("h1, h2, aside").allInnerTexts()).toEqual(texts));

    await shows(["one", "one", "true"]);
    write(folder, { "_lib/word.ts": 'export const word: string = "two";' });
    await shows(["two", "two", "true"]);
    write(folder, {
      "node_modules/textile-js/next.js": 'module.exports = () => "<h2>upgraded</h2>";',
      "node_modules/textile-js/package.json": '{ "main": "next.js" }',
    });
    await shows(["two", "upgraded", "true"]);
  });
});
