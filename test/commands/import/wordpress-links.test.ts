import { expect, test } from "vitest";
import { exportOf, importAndBuild } from "./wordpress-blogs.ts";

const CATEGORIES = [
  [4, "food", ""],
  [5, "green-tea", "food"],
].map(
  ([id, slug, parent]) => `<wp:category><wp:term_id>${id}</wp:term_id>
<wp:category_nicename>${slug}</wp:category_nicename><wp:category_parent>${parent}</wp:category_parent></wp:category>`,
);

/** Imports a post with these links, and gives where each leads now. */
async function follow(urls, post = {}, others = []) {
  const content = urls.map((url) => `<a href="${url}">x</a>`).join(" ");
  const terms = { tags: ["Ann", "Food", "Old name"], categories: ["Food", "Green tea"] };
  const xml = exportOf([{ slug: "a", content, ...terms, ...post }, ...others])
    .replace("<item>", `${CATEGORIES.join("")}<item>`)
    .replace("<![CDATA[Old name]]>", "New name");
  const { files } = await importAndBuild(xml);
  const links = Array.from(files["posts/2020-03-04-a.html"].matchAll(/href="([^"]*)"/g), ([, url]) => url);
  return { leads: Object.fromEntries(urls.map((url, at) => [url, links[at]])), report: files["import-report.txt"] };
}

test("links to tags and categories are rewritten in each of their forms", async () => {
  const expected = {
    "/tag/old-name/": "../tags/new-name/",
    "/tag/food/page/2/": "../tags/food/",
    "/?tag=food": "../tags/food/",
    "/category/food/green-tea/": "../categories/green-tea/",
    "/category/green-tea": "../categories/green-tea/",
    "/?cat=5": "../categories/green-tea/",
    "/index.php?category_name=food": "../categories/food/",
    "/archives/category/food/": "../categories/food/",
    "/?cat=6": "/?cat=6",
    "/category/ann/": "/category/ann/",
  };
  expect((await follow(Object.keys(expected))).leads).toEqual(expected);
});

test("an export names no base, so a link under another one is matched by its slug, and reported", async () => {
  const expected = {
    "/topics/old-name/": "../tags/new-name/",
    "/sections/food/green-tea/": "../categories/green-tea/",
    "/topics/food/": "/topics/food/",
    "/author/ann/": "/author/ann/",
    "/2020/03/ann/": "/2020/03/ann/",
    "https://else.example/tag/ann/": "https://else.example/tag/ann/",
  };
  const { leads, report } = await follow(Object.keys(expected));
  expect(leads).toEqual(expected);
  expect(report).toContain("taken for links to tags or categories:\n  /topics/old-name/ → /tags/new-name/\n");
  expect(report).toContain("lacks:\n  /topics/food/\n");
});

test("the home page's slug leads home, and the id of the posts page to the list", async () => {
  const pages = [
    { type: "page", slug: "welcome", path: "/" },
    { type: "page", slug: "blog", content: "" },
  ];
  const expected = { "/welcome/#b": "../#b", "/?page_id=3": "../blog/" };
  expect((await follow(Object.keys(expected), {}, pages)).leads).toEqual(expected);
});

test("the report has the old and new address of each tag and category", async () => {
  expect((await follow([])).report).toBe(`the addresses of tags and categories changed:
  /category/food/ → /categories/food/
  /category/food/green-tea/ → /categories/green-tea/
  /tag/ann/ → /tags/ann/
  /tag/food/ → /tags/food/
  /tag/old-name/ → /tags/new-name/
`);
  const { report } = await follow([], { path: "/?p=1" });
  expect(report).toContain("/?cat=5 → /categories/green-tea/\n  /?tag=ann → /tags/ann/\n");
});
