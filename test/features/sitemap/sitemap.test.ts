import { expect, test } from "vitest";
import { buildSite, outputsOf } from "../../support/sites.ts";

const CONFIG = 'url = "https://example.org/"\nsitemap = true\naliases = true';
const entries = (out) => out["sitemap.xml"].match(/(?<=<url><loc>https:\/\/example.org\/).*?(?=<\/url>)/g);

test("a page can stay out, by its front matter or by a meta tag", async () => {
  const files = {
    "a.md": '---\naliases: old\n---\n`<meta name="robots" content="noindex">`',
    "b.md": "---\nsitemap: false\n---",
    "c.html": "<META CONTENT='nofollow,NOINDEX' NAME=Robots>",
    "d.html": '<!-- <meta name="robots" content="noindex"> --><meta name=robots content="index, noimageindex">',
    "copied/e.html": "<meta name=robots content=none>",
    "copied/f.html": "f",
  };
  const out = await outputsOf(files, `${CONFIG}\nminify = false\n[[target]]\npath = "copied"\nmode = "copy"`);
  expect(entries(out)).toEqual(["a.html</loc>", "copied/f.html</loc>", "d.html</loc>"]);
});

test("updated is the lastmod, and one that is no date is a warning", async () => {
  const files = {
    "a.md": "---\nupdated: March 4, 2025\n---",
    "b.md": "+++\nupdated = 2025-03-04T01:00:00+02:00\n+++",
    "c.md": "---\ntitle: C\nupdated: weekly\n---",
  };
  const { out, messages } = await buildSite(files, CONFIG);
  expect(entries(out)).toEqual([
    "a.html</loc><lastmod>2025-03-04</lastmod>",
    "b.html</loc><lastmod>2025-03-03T23:00:00Z</lastmod>",
    "c.html</loc>",
  ]);
  expect(messages).toEqual(["c.md:3:10: warning: updated is not a date, so feeds and the sitemap ignore it"]);
});
