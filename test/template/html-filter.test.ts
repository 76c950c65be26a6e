import { expect, test } from "vitest";
import { outputsOf } from "../support/sites.ts";

test("the html filter keeps an excerpt that is markup, and escapes one that is text", async () => {
  const out = await outputsOf({
    "index.html": '#!EACH(post in pages("posts"))#!RAW(post.excerpt | html)#!END',
    "posts/a.md": "A *first* paragraph",
    "posts/b.md": "---\nexcerpt: The <b> tag\n---\nBody",
  });
  expect(out["index.html"]).toBe("<p>A <em>first</em> paragraph</p>The &lt;b&gt; tag");
});
