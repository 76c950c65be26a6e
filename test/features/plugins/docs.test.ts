import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { marked } from "marked";
import { expect, onTestFinished, test } from "vitest";
import { installed } from "../../../src/base/installation.ts";
import { eventually, serveIn } from "../../commands/serve/running.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { buildIn, folderWith, WHOLE_FOLDER, write } from "../../support/sites.ts";

const tokens = marked.lexer(readFileSync(installed("docs/plugins.md"), "utf8")).filter(({ type }) => type !== "space");

/** The code block under the line that names this file. */
const example = (path) => ({ [path]: tokens[tokens.findIndex(({ text }) => text === `\`${path}\`:`) + 1].text });

function siteWith(name, files) {
  const path = `_plugins/${name}.mjs`;
  const folder = folderWith({ "site.toml": `plugins = ["./${path}"]\n${WHOLE_FOLDER}`, ...example(path), ...files });
  symlinkSync(installed("node_modules"), `${folder}/node_modules`);
  return folder;
}

test("the whole API", async () => {
  const { out, messages } = await buildIn(
    siteWith("mine", {
      "_plugins/mine.mjs": tokens.find(({ lang }) => lang === "js").text,
      "a.verse": '---\ntitle: Ode\n---\n< #!VAR(title | shout("?")) #!VAR(lines("notes.txt"))',
      "notes.txt": "a\nb",
    }),
  );
  expect(messages).toEqual([]);
  expect(out).toMatchObject({ "a.html": expect.stringContaining("<pre>&lt; Ode? 2</pre>"), "titles.txt": "Ode" });
});

describeWith(["git"], "with git", () => {
  test("a page shows its last commit, though no source has changed", async () => {
    const folder = siteWith("git", example("about.html"));
    const env = { PATH: process.env.PATH, GIT_COMMITTER_DATE: "2024-03-05T12:00:00Z" };
    const git = (...args) =>
      execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...args], { cwd: folder, env });
    git("init", "--quiet");
    git("commit", "--allow-empty", "--message=Start");
    expect((await buildIn(folder)).out["about.html"]).toContain("Updated just now");
    git("add", "about.html");
    git("commit", "--message=Add a page");
    expect((await buildIn(folder)).out["about.html"]).toContain("Updated 5 March 2024");
  });
});

test("Djot", async () => {
  const { out, messages } = await buildIn(
    siteWith("djot", { "a.dj": '# Tea\n\n{=hot=} #!VAR("*<b>*") [cup][lost]\n' }),
  );
  expect(messages).toEqual([expect.stringMatching(/^a.dj:1:1: warning: .*lost/)]);
  expect(out["a.html"]).toMatch(/<title>Tea<\/title>.*<mark>hot<\/mark> \*&lt;b&gt;\*/s);
});

test("the pages of each tag", async () => {
  const files = { "a.md": "---\ntags: [y, x]\n---\n# A", "b.md": "---\ntags: y\n---\n# B", "c.md": "# C" };
  const [a, b] = ["a", "b"].map((name) => ({ title: name.toUpperCase(), url: `/${name}.html` }));
  expect(JSON.parse((await buildIn(siteWith("tags", files))).out["tags.json"])).toEqual([
    { tag: "x", pages: [a] },
    { tag: "y", pages: [a, b] },
  ]);
});

describeWith(["chromium"], "in Chromium", () => {
  test("a page reloads when a plugin, or a file that it imports, is saved", async () => {
    const plugin = (end) => ({
      "_plugins/mine.mjs": `import word from "./word.mjs"; export default { functions: { say: () => word + "${end}" } }`,
    });
    const word = (text) => ({ "_plugins/word.mjs": `export default "${text}"` });
    const folder = siteWith("mine", { ...plugin("."), ...word("one"), "index.html": "<p>#!VAR(say())" });
    const [{ url }, browser] = await Promise.all([serveIn(folder), launchChromium()]);
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(url);
    for (const [files, text] of [
      [{}, "one."],
      [plugin("!"), "one!"],
      [word("two"), "two!"],
    ]) {
      write(folder, files);
      await eventually(async () => expect(await page.innerText("p")).toBe(text));
    }
  });
});
