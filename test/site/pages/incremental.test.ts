import { afterEach, expect, test, vi } from "vitest";
import { checkIncremental } from "../../support/incremental.ts";
import { buildIn, folderWith, WHOLE_FOLDER } from "../../support/sites.ts";

afterEach(() => vi.unstubAllEnvs());

const page = (front, body = "Text") => `---\n${front}\n---\n${body}\n`;
const target = (lang) => `[[target]]\npath = "s"\noutput = "${lang}"\nvars = { lang = "${lang}" }\n`;

test("files, trees and CSV rebuild as a clean build would", async () => {
  const layout = '#!VAR(tree("/m") | trail(page) | map("title") | join) #!SLOT()';
  const versions = {
    "site.toml": [`layout = "_l.html"\n${WHOLE_FOLDER}`],
    "_l.html": [layout, `#!VAR((tree("/m") | flat | around(page)).next.mood ?? "-") ${layout}`],
    "_n.html": ["#!EACH(n in nodes)#!VAR(n.title) #!VAR(n.url ?? '')(#!INCLUDE(_n.html, nodes = n.children))#!END"],
    "menu.html": ['#!INCLUDE(_n.html, nodes = tree("m"))'],
    "parts.html": [
      page('each: tree("m")\noutput: "part-#!VAR(loop.index).html"', '#!VAR([item] | flat | map("title"))'),
    ],
    "m/keep.md": ["# Keep"],
    "m/a.md": ["# A", "# Other", page("order: 1\nmood: glad", "# A"), page("order: 1\nmood: sad", "# A"), null],
    "m/b/index.md": [null, "# B", page("draft: true"), page("output: moved.html", "# B")],
    "m/b/c.md": ["# C", "# Sea", "#!INCLUDE(/_title.md)", null],
    "_title.md": ["# One", "# Two"],
    "gallery.html": ['#!RAW(files("_p/**/*.png") | json)'],
    "_p/1.png": [null, "x", "xx"],
    "_p/deep/2.png": [null, "y", "yyy"],
    "prices.html": ['#!RAW(load("_p.csv") | sort("price") | json)'],
    "_p.csv": ["name,price\na,2\nb,1\n", "name;price\na;1\nb;2\n", "name,name\na,b\n"],
  };
  await checkIncremental(versions, { seed: 1, runs: 6 });
});

test("permalinks, languages and withheld files rebuild as a clean build would", async () => {
  const permalink = "permalink = '#!VAR(lang)/#!VAR(slug ?? (page.path | stem))/'";
  const keys = [`future = false\ndraft_folders = true\n${permalink}`, "future = false\ndraft_folders = true"];
  const versions = {
    "site.toml": keys.map((top) => `${top}\n${target("en")}${target("de")}`),
    "s/index.html": ['<a href="trip/">#!VAR(pages("/s") | where("vars.lang", lang) | map("url"))</a>'],
    "s/a.md": [
      "Text",
      "![](trip/p.png)",
      '<link rel="stylesheet" href="trip/s.css">',
      page("date: 2999-01-01", "![](trip/p.png)"),
    ],
    "s/b.html": ["slug: x", "slug: y"].map((front) => page(front, '#!VAR(alternates() | map("url"))')),
    "s/trip/index.md": [page("draft: true"), page("date: 2999-01-01"), page("slug: rome", "![](p.png)"), null],
    "s/trip/day.md": [null, "Day", page("draft: true")],
    "s/trip/p.png": ["x", "xx", null],
    "s/trip/s.css": ["a{top:url(p.png)}", "a{top:0}"],
  };
  await checkIncremental(versions, { seed: 2, runs: 6 });
});

test("each new day gives what a clean build gives on that day", async () => {
  const files = {
    "site.toml": `future = false\ndraft_folders = true\n${WHOLE_FOLDER}`,
    "index.html": '#!VAR(tree("/") | flat | length)',
    "day.html": "#!VAR(today())",
    "trip/index.md": page("date: 1970-01-03"),
    "trip/p.png": "x",
  };
  const folder = folderWith(files);
  for (const day of [0, 1, 2, 3, 1]) {
    vi.stubEnv("SOURCE_DATE_EPOCH", String(day * 86_400));
    const { out } = await buildIn(folder);
    expect(out).toEqual((await buildIn(folderWith(files))).out);
    expect("trip/p.png" in out).toBe(day >= 2);
  }
});
