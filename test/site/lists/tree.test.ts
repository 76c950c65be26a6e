import { expect, test } from "vitest";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

const MENU = "#!EACH(n in nodes)#!VAR(n.title)#!IF(n.children)(#!INCLUDE(_n.html, nodes = n.children))#!END;#!END";
const menu = { "_n.html": MENU, "a.html": '#!INCLUDE(_n.html, nodes = tree("m"))' };
const menuOf = async (files) => (await outputsOf({ ...menu, ...files }))["a.html"];

test("the index comes first, then pages by order, then by name", async () => {
  const files = {
    "m/index.md": "---\norder: 99\n---\n# Home",
    "m/z.md": "---\norder: 2\n---\n# Z",
    "m/use/index.md": "---\norder: 10\n---\n# Use",
    "m/use/deep/a.md": "# A",
    "m/10.md": "# Ten",
    "m/2.md": "No heading",
    "m/use/404.md": "# Lost",
    "m/plans/draft.md": "---\ndraft: true\n---\n# Draft",
  };
  expect(await menuOf(files)).toBe("Home;Z;Use(deep(A;););2;Ten;");
});

test("a README, or a page of the folder's name, stands in for an index", async () => {
  const files = {
    "m/README.md": "# Home",
    "m/a/readme.md": "# A",
    "m/a/1.md": "# One",
    "m/b.md": "# B",
    "m/b/2.md": "# Two",
    "m/c/index.md": "# C",
    "m/c/README.md": "# Notes",
  };
  expect(await menuOf(files)).toBe("Home;A(One;);B(Two;);C(Notes;);");
});

test("a page finds its trail and its neighbours", async () => {
  const layout = `#!SET(t = tree("/"), near = t | flat | around(page))
#!VAR(t | trail(page) | map("title") | join(">")) #!VAR(near.previous.title ?? "-") #!VAR(near.next.mood ?? "-")#!SLOT()`;
  const files = { "_l.html": layout, "index.md": "# Home", "a/b/c.md": "# C", "d.md": "---\nmood: glad\n---\n# D" };
  expect((await outputsOf(files, 'layout = "_l.html"'))["a/b/c.html"]).toMatch(/a(>|&gt;)b(>|&gt;)C Home glad/);
});

test("an edit that leaves the menu alone rebuilds no other page", async () => {
  const folder = folderWith({ "site.toml": WHOLE_FOLDER, ...menu, "m/1.md": "---\nmood: sad\n---\n# One" });
  await buildIn(folder);
  write(folder, { "m/1.md": "---\nmood: glad\n---\n# One\n\nMore" });
  expect((await buildIn(folder)).report.rebuilt).toBe(1);
  write(folder, { "m/1.md": "# Uno" });
  expect((await buildIn(folder)).out["a.html"]).toBe("Uno;");
});

test.each([
  ['#!VAR(tree("gone"))', "a.html:1:1: error: gone does not exist"],
  ['#!VAR(tree("a.html"))', "a.html:1:1: error: tree needs a folder, but a.html is a file"],
  ["#!INCLUDE(_same.html, n = [1])", "_same.html:1:1: error: these includes form a cycle: _same.html → _same.html"],
  ["#!INCLUDE(_more.html, n = 1)", "error: this is nested past the limit of 100"],
  ["<Box>a</Box>", "error: these includes form a cycle: _c/Box.html → _c/Box.html"],
])("%s is an error", async (text, message) => {
  const files = {
    "a.html": text,
    "_same.html": "#!INCLUDE(_same.html, n = [1])",
    "_more.html": "#!INCLUDE(_more.html, n = n + 1)#!INCLUDE(_more.html, n = n + 2)",
    "_c/Box.html": "<Box>b</Box>",
  };
  expect((await buildSite(files, 'components = "_c"')).messages).toEqual([expect.stringContaining(message)]);
});
