import { expect, test } from "vitest";
import { write } from "../../support/sites.ts";
import { eventually, serve } from "./running.ts";

async function warningsAt(site, address) {
  const { frames } = JSON.parse((await site.get(`/.webby/warnings?${address}`)).text);
  return frames.map((parts) => parts.join("").split("\n")[0]);
}

test("a page has its own broken links and those of its stylesheet, and no other page's", async () => {
  const site = await serve(
    {
      "é.md": "![](herron.jpg)\n\n[b](b.html#none) [right](b.html#here)",
      "b.html": '<link rel="stylesheet" href="b.css"><p id="here">',
      "b.css": "p { background: url(none.png) }",
      "c.html": '<a href="b.css">Right</a>',
    },
    { config: 'url = "https://example.org/sub/"' },
  );
  expect(await warningsAt(site, "/sub/%C3%A9")).toEqual([
    expect.stringMatching(/^é.md:1:5: warning: herron.jpg is broken/),
    expect.stringMatching(/^é.md:3:5: warning: .*no anchor #none/),
  ]);
  expect(await warningsAt(site, "/sub/b.html")).toEqual([expect.stringMatching(/^b.css:1:\d+: warning: none.png/)]);
  for (const address of ["/sub/c", "/sub/none", "/", "%"]) expect(await warningsAt(site, address)).toEqual([]);
});

test("a build's warning shows on the pages that use its file", async () => {
  const site = await serve({ "a.html": "#!INCLUDE(_part.md)", "b.html": "<p>Right", "_part.md": "[lost](lost.md)" });
  await eventually(() => expect(site.stderr).toMatch(/_part.md.*warning/));
  expect(await warningsAt(site, "/a")).toContain(/_part.md.*warning.*/.exec(site.stderr)[0]);
  expect(await warningsAt(site, "/b")).toEqual([]);
});

test("links are not called broken while the search index is to come, or a page fails", async () => {
  const files = { "a.html": '<script src="pagefind/pagefind-ui.js"></script><a href="b.html">b</a>', "b.html": "<p>b" };
  const site = await serve(files, { config: "search = true" });
  expect(await warningsAt(site, "/a")).toEqual([]);
  write(site.folder, { "b.html": "#!NO_SUCH()" });
  await eventually(() => expect(site.stderr).toContain("NO_SUCH"));
  expect(await warningsAt(site, "/a")).toEqual([]);
});
