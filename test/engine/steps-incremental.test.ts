import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { checkIncremental } from "../support/incremental.ts";
import { buildIn, folderWith, WHOLE_FOLDER, write } from "../support/sites.ts";

const config = (more, lang) => `url = "https://example.org/"
sitemap = true
aliases = true
page_budget = "1 kB"
${more}
[[target]]
path = "."
[[target]]
path = "blog/de"
vars = { lang = "${lang}" }
[[target]]
path = "copied"
mode = "copy"
[[feed]]
pages = "blog"
output = "de.xml"
format = "atom"
title = "De"
where = { lang = "de" }
[[feed]]
pages = "blog"
each = "tags"
output = "tags/#!VAR(item.key | slug).xml"
title = "On #!VAR(item.key)"
`;
const post = (keys, body = "Text") => `---\n${keys}\n---\n${body}`;
const NOINDEX = "<meta name=robots content=noindex>";

test(
  "redirects, feeds, the sitemap, the search index and budgets are those of a clean build",
  { timeout: 120_000 },
  () =>
    checkIncremental(
      {
        "site.toml": [config("", "de"), config("search = true", "de"), config("clean_urls = true", "fr")],
        "blog/a.md": [
          post("tags: [tea]\naliases: old\nlang: de"),
          post("tags: [Tea, cups]\naliases: [/b/, older.html]\nguid: x"),
          post("updated: 2025-01-02\ntags: cups", "Other"),
          post("updated: soon"),
          post("\n\nupdated: soon"),
          null,
        ],
        "blog/de/b.md": [
          post("tags: tea\nguid: x"),
          post("sitemap: false\nredirect_from: Old"),
          post("draft: true\naliases: d"),
        ],
        "old/index.html": [null, "Here", NOINDEX],
        "copied/c.html": ["<img src=p.png>", "Two", NOINDEX],
        "copied/p.png": ["small", "large".repeat(300), null],
      },
      { seed: 17, runs: 4 },
    ),
);

test("page_budget sees an edit of a linked file that keeps its size", async () => {
  const config = `page_budget = "2 kB"\n${WHOLE_FOLDER}[[target]]\npath = "x.js"\nmode = "link"`;
  const noise = Array.from({ length: 100 }, (_, n) => createHash("sha256").update(`${n}`).digest("hex")).join("");
  const folder = folderWith({ "site.toml": config, "a.html": "<script src=x.js></script>", "x.js": "a".repeat(6400) });
  expect((await buildIn(folder)).messages).toEqual([]);
  write(folder, { "x.js": noise });
  expect((await buildIn(folder)).messages).toEqual([expect.stringContaining("over its page_budget")]);
});
