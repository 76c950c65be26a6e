import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { Disk } from "../../src/base/disk.ts";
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
