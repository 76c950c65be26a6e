import { expect, test } from "vitest";
import { Builder } from "../../src/commands/build/builder.ts";
import { loadProject } from "../../src/config/project.ts";
import { labelsIn, stretchOf } from "../../src/template/text/editable.ts";
import { folderWith, readTree, WHOLE_FOLDER } from "../support/sites.ts";

async function built(files, editable) {
  const config = `url = "https://example.org/"\n[[feed]]\npages = "posts"\noutput = "feed.xml"\ntitle = "t"\n`;
  const project = await loadProject({ project: folderWith({ "site.toml": config + WHOLE_FOLDER, ...files }) });
  const report = await new Builder({ ...project, editable }).build();
  expect(report.diagnostics).toEqual([]);
  return readTree(report.out);
}

const posts = { "posts/p.md": "---\ndate: 2020-01-02\n---\n# Post\n\nText\n", "_x.md": "*x*" };

test.each([
  ["a.html", "<title>#!INCLUDE(_x.md)</title><textarea>#!INCLUDE(_x.md)</textarea>"],
  ["a.html", '<p title="#!INCLUDE(_x.md)"><!-- #!INCLUDE(_x.md) -->'],
  ["a.html", "<script>x = `#!INCLUDE(_x.md)`</script>"],
  ["a.html", "#!BASE64(#!INCLUDE(_x.md)) #!ESCAPE(html, #!INCLUDE(_x.md))"],
  ["a.html", '#!EACH(p in pages("posts"))<p title="#!VAR(p.content)">#!VAR(p.excerpt)#!END'],
  ["a.js", "x = `#!INCLUDE(_x.md)`"],
  ["a.xml", "<a>#!INCLUDE(_x.md)</a>"],
])("no mark lands where it would be text: %s %s", async (path, text) => {
  const [marked, plain] = [await built({ ...posts, [path]: text }, true), await built({ ...posts, [path]: text })];
  expect(marked[path]).toBe(plain[path]);
  expect(marked["feed.xml"]).toBe(plain["feed.xml"]);
});

test("marks nest, and an include shown as code has none", async () => {
  const out = await built({ ...posts, "a.md": "#!INCLUDE(_x.md)\n\n```\n#!INCLUDE(_x.md)\n```\n" }, true);
  expect(labelsIn(out["a.html"]).map((label) => stretchOf(label).path)).toEqual(["a.md", "_x.md"]);
  expect(out["a.html"].match(/webby-edit/g)).toHaveLength(4);
});
