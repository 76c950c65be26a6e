import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf } from "../../support/sites.ts";

const BY_YEAR = `permalink = '#!VAR(date | year)/#!VAR(slug ?? (page.path | stem))/'`;

test("a permalink places only the pages that name no place", async () => {
  const files = {
    "index.md": "Home",
    "404.md": "Lost",
    "a.css": "a{top:0}",
    "2024-03-05-tea.md": "Tea",
    "x.md": "---\ndate: 2023-01-02\nslug: cups\n---\nCups",
    "trip/index.md": "---\ndate: 2022-01-01\n---\nTrip",
    "own.md": "---\noutput: mine.html\n---\nOwn",
    "named.md": "---\nfilename: other\n---\nNamed",
  };
  expect(Object.keys(await outputsOf(files, BY_YEAR))).toEqual([
    "2022/trip/index.html",
    "2023/cups/index.html",
    "2024/tea/index.html",
    "404.html",
    "a.css",
    "index.html",
    "mine.html",
    "other.html",
  ]);
});

test("URLs in a moved page, and to it, still lead to the same files", async () => {
  const out = await outputsOf(
    {
      "index.html": '<a href="trip/#a"></a><a href="/trip/index.html"></a><a href="/2022/trip/"></a>',
      "trip/index.md": "---\ndate: 2022-01-01\n---\n![](p.jpg) [t](../2024-03-05-tea.md) [top](#top)",
      "trip/p.jpg": "x",
      "2024-03-05-tea.md": "Tea",
    },
    `${BY_YEAR}\nclean_urls = true\nminify = false`,
  );
  const urlsIn = (path) => [...out[path].matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => url);
  expect(urlsIn("index.html")).toEqual(["2022/trip/#a", "/2022/trip/", "/2022/trip/"]);
  expect(urlsIn("2022/trip/index.html")).toEqual(["../../trip/p.jpg", "../../2024/tea/", "#top"]);
});

test("a target may switch it off", async () => {
  const config = `${BY_YEAR}\n[[target]]\npath = "."\n[[target]]\npath = "info"\npermalink = false`;
  const { out } = await buildIn(folderWith({ "site.toml": config, "info/a.md": "A", "2020-01-01-b.md": "B" }));
  expect(Object.keys(out)).toEqual(["2020/b/index.html", "info/a.html"]);
});

test("a README can become its folder's index", async () => {
  const config = `permalink = '#!VAR(page.path | replace("/README.md", "/") | replace(".md", ".html"))'`;
  const out = await outputsOf({ "README.md": "[u](use/README.md)", "use/README.md": "", "use/a.md": "" }, config);
  expect(Object.keys(out)).toEqual(["index.html", "use/a.html", "use/index.html"]);
  expect(out["index.html"]).toContain("href=use/index.html");
});

test.each([
  [BY_YEAR, "date is not defined"],
  ["permalink = '#!VAR(page.path | stem)'", '"a" has no ending'],
  ["permalink = '../#!VAR(title)/'", "the output ../A/ is outside the output folder"],
])("%s is an error at the page", async (config, message) => {
  const { messages } = await buildSite({ "a.md": "# A" }, config);
  expect(messages).toEqual([`a.md: error: in the config's permalink, ${message}`]);
});

test.each([
  ["a permalink", `permalink = '#!VAR(section)/#!VAR(page.path | stem)/'`, "# A"],
  ["an output", "", '---\noutput: "#!VAR(section)/#!VAR(page.path | stem).html"\n---\n# A'],
])("a mistake in a layout that %s reads is shown once, in the layout", async (_, config, page) => {
  const files = { "_l.html": "---\nsection: s\nper: [25\n---\n#!SLOT()", "a.md": page, "b.md": page };
  const { messages } = await buildSite(files, `layout = "_l.html"\n${config}`);
  expect(messages).toEqual([expect.stringMatching(/^_l\.html:3:\d+: error: bad YAML/)]);
});

test("a missing layout is not blamed on the permalink", async () => {
  const { messages } = await buildSite({ "a.md": "---\nlayout: post\n---\n" }, 'permalink = "#!VAR(section)/"');
  expect(messages).toEqual(["a.md:2:9: error: post does not exist"]);
});
