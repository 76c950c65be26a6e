import { expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const listed = async (key, posts, config = "") => {
  const files = Object.fromEntries(posts.map((post, index) => [`p/${index}.md`, post]));
  return outputsOf(
    { ...files, "index.html": `#!EACH(p in pages("p"))#!RAW(p.${key})#!END` },
    `minify = false\n${config}`,
  );
};

test.each([
  ["One.\n\nTwo.\n\n<!--more-->\n\nThree.", "<p>One.</p>\n<p>Two.</p>"],
  ["One *two <!-- more --> three*.", "<p>One <em>two</em></p>"],
  ["One.\n\n`<!--more-->`", "<p>One.</p>"],
  ["A[^1].\n\n<!--more-->\n\n[^1]: B", "<p>A.</p>"],
  ["- a[^1]\n\n[^1]: A note.", ""],
  ['<svg><use href="#icon"/></svg> [b](#b)', '<p><svg><use href="#icon"/></svg> <a href="p/0.html#b">b</a></p>'],
  ["## A\n\n<!--more-->", '<h2 id="a">A</h2>'],
])("the excerpt of %j", async (post, excerpt) => {
  const out = await listed("excerpt", [post], "markdown.heading_links = true");
  expect(out["index.html"]).toBe(excerpt);
});

test("footnotes in the content of two posts have no id in common", async () => {
  const post = "Barley[^1].\n\n[^1]: For beer.";
  const out = await listed("content", [post, post]);
  const ids = out["index.html"].match(/(?<= id=")[^"]+/g) ?? [];
  const links = [...out["index.html"].matchAll(/href="([^"#]*)#([^"]+)"/g)];
  expect(new Set(ids).size).toBe(ids.length);
  expect(links.length).toBeGreaterThan(1);
  for (const [, page, id] of links) expect(out[page || "index.html"]).toContain(` id="${id}"`);
});

test("the layout of a page from a list has its excerpt and content", async () => {
  const out = await outputsOf({
    "a.md": '---\neach: \'["Oak", "Elm"]\'\noutput: "#!VAR(item).html"\nlayout: _l.html\n---\nA #!VAR(item).\n\nMore.',
    "_l.html": "#!VAR(page.excerpt | strip_tags)|#!VAR(page.content | strip_tags)|#!SLOT()",
  });
  expect(out["Elm.html"]).toMatch(/^A Elm\.\|A Elm\.\s+More\.\s*\|/);
  expect(out["Oak.html"]).toMatch(/^A Oak\.\|/);
});

test("a page from a list cannot show its own content", async () => {
  const { messages } = await buildSite({ "a.html": "---\neach: '[1]'\noutput: b.html\n---\n#!RAW(page.content)" });
  expect(messages).toEqual([expect.stringContaining("its own content")]);
});
