import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { Disk } from "../../src/base/disk.ts";
import { check } from "../../src/commands/check/index.ts";
import { loadProject } from "../../src/config/project.ts";
import * as markdown from "../../src/languages/translate/markdown/index.ts";
import { buildIn, folderWith, WHOLE_FOLDER, write } from "../support/sites.ts";

const layout = (word) => `<!doctype html><main>#!SLOT()</main>#!EACH(p in pages("/posts"))#!VAR(p.title)#!END ${word}`;

test.each([
  ["_layout.html", layout("new"), "new"],
  ["posts/c.md", "# Third", "Third"],
])("after a change to %s, a new builder opens no other post", async (path, text, shown) => {
  const folder = folderWith({
    "site.toml": `layout = "_layout.html"\n${WHOLE_FOLDER}`,
    "_layout.html": layout("old"),
    "posts/a.md": "---\ntitle: First\n---\n<kbd>a</kbd> [b](b.md)",
    "posts/b.md": "# Second\n\nb",
  });
  // A file that has only just changed has no stamp to trust.
  await setTimeout(50);
  await buildIn(folder);
  write(folder, { [path]: text });
  const reads = vi.spyOn(Disk.prototype, "read");
  const { out } = await buildIn(folder);
  expect(out["posts/a.html"]).toContain(shown);
  expect(reads.mock.calls.filter(([each]) => /posts\/[ab]/.test(each))).toEqual([]);
  reads.mockRestore();
});

test("a new post rebuilds only the posts around it", async () => {
  const post = (day) => [`posts/${day}.md`, `---\ntitle: D${day}\ndate: 2024-01-${day}\n---\n`];
  const folder = folderWith({
    "site.toml": `layout = "_layout.html"\n${WHOLE_FOLDER}`,
    "_layout.html":
      '#!SET(n = pages("/posts") | around(page))#!VAR(n.previous.title ?? "-") #!VAR(n.next.title ?? "-")#!SLOT()',
    ...Object.fromEntries([10, 12, 14, 16, 18].map(post)),
  });
  await buildIn(folder);
  write(folder, Object.fromEntries([post(13)]));
  const { out, report } = await buildIn(folder);
  expect([10, 12, 13, 14].map((day) => out[`posts/${day}.html`])).toEqual(["D12 -", "D13 D10", "D14 D12", "D16 D13"]);
  expect(report.rebuilt).toBe(3);
});

test("`check` translates no post that `build` has", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, "a.md": "---\ntitle: A\n---\nText" });
  await buildIn(folder);
  const translations = vi.spyOn(markdown, "markdownToHtml");
  expect((await check(await loadProject({ project: folder }))).checked.files).toBe(1);
  expect(translations).not.toHaveBeenCalled();
});

test("a stored body that lists files is made again for another output folder", async () => {
  const folder = folderWith({
    "site.toml": '[[target]]\npath = "a.html"\n',
    "a.html": '#!EACH(f in files("/x/**"))#!VAR(f.name) #!END',
    "x/one/1.txt": "",
    "x/two/2.txt": "",
  });
  const listed = async (out) => (await buildIn(folder, { out: `${folder}/x/${out}` })).out["a.html"];
  expect(await listed("one")).toMatch(/^2.txt ?$/);
  expect(await listed("two")).toContain("1.txt");
});
