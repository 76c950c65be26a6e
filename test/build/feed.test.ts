import Parser from "rss-parser";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { buildSite, outputsOf, WHOLE_FOLDER } from "../support/sites.ts";

const feed = (format, more = "") =>
  `[[feed]]\npages = "blog"\noutput = "feed.${format}"\nformat = "${format}"\ntitle = "A & <B>"\n${more}\n`;
const site = (feeds) => ({
  "site.toml": `url = "https://example.org/me/"\nsitemap = true\nclean_urls = true\n${WHOLE_FOLDER}${feeds}`,
  "blog/a.md":
    "---\ntitle: Ant & <Bee> ]]> ]]>\ndate: 2024-03-01 10:00 +02:00\ntags: [x & y]\nauthor: A & A\n---\n![](a.png) [b](b%20é.md) [c](/me/c/) <i>]]> ]]></i>",
  "blog/b é.md": "---\ndate: 2024-01-01\n---\n# B",
  "blog/undated.md": "u",
  "blog/draft.md": "---\ndraft: true\n---",
  "404.html": "",
});
const links = ["a", "b%20%C3%A9", "undated"].map((name) => `https://example.org/me/blog/${name}/`);
const urlsIn = (html) => html.match(/(?<=(?:src|href)="?)http[^" >]+/g);
const inner = ["https://example.org/me/blog/a.png", links[1], "https://example.org/me/c/"];

test.each(["rss", "atom"])("%s is read by another parser", async (format) => {
  const xml = (await outputsOf(site(feed(format))))[`feed.${format}`];
  new SaxesParser({ xmlns: true }).write(xml).close();
  const { title, items } = await new Parser().parseString(xml);
  expect([title, items.map(({ link }) => link)]).toEqual(["A & <B>", links]);
  expect(items[0].isoDate).toBe("2024-03-01T08:00:00.000Z");
  expect(items[0].title).toBe(format === "rss" ? "Ant & <Bee> ]]> ]]>" : "Ant &amp; &lt;Bee&gt; ]]&gt; ]]&gt;");
  expect(urlsIn(items[0]["content:encoded"] ?? items[0].content)).toEqual(inner);
  expect(xml.match(/20\d\d(?=-\d\d-| \d\d:)/g).every((year) => year === "2024")).toBe(true);
  expect(xml).not.toContain("&amp;amp;");
});

test("a JSON feed keeps to its limit", async () => {
  const { title, items, feed_url } = JSON.parse((await outputsOf(site(feed("json", "limit = 1"))))["feed.json"]);
  expect([title, feed_url, items.length]).toEqual(["A & <B>", "https://example.org/me/feed.json", 1]);
  expect(items[0]).toMatchObject({
    id: links[0],
    title: "Ant & <Bee> ]]> ]]>",
    tags: ["x & y"],
    date_published: "2024-03-01T08:00:00.000Z",
  });
  expect(urlsIn(items[0].content_html)).toEqual(inner);
});

test("the sitemap lists the published pages", async () => {
  const found = [];
  const parser = new SaxesParser();
  parser.on("text", (text) => found.push(text));
  parser.write((await outputsOf(site(""), "", { drafts: true }))["sitemap.xml"]).close();
  expect(found).toEqual(links);
});

test("a feed of a missing folder is an error at its key", async () => {
  const { messages } = await buildSite(site(feed("rss").replace('"blog"', '"blgo"')));
  expect(messages).toEqual(["site.toml:7:1: error: blgo does not exist"]);
});

test.each(["rss", "atom"])(
  "%s takes a tag with markup in it, and names a post whose title is empty",
  async (format) => {
    const files = {
      ...site(feed(format, "limit = 1")),
      "blog/a.md": '---\ntitle: ""\ndate: 2025-01-01\ntags: [<a>]\n---',
    };
    const xml = (await outputsOf(files))[`feed.${format}`];
    const [parser, tags] = [new SaxesParser(), []];
    parser.on("opentag", ({ name, attributes }) => name === "category" && tags.push(attributes.term));
    parser.write(xml).close();
    const [item] = (await new Parser().parseString(xml)).items;
    expect([item.title, item.categories ?? tags]).toEqual(["a", ["<a>"]]);
  },
);

test("a site with no pages gets no sitemap, and a warning", async () => {
  const { out, messages } = await buildSite({ "a.txt": "" }, 'url = "https://example.org"\nsitemap = true');
  expect(Object.keys(out)).toEqual(["a.txt"]);
  expect(messages).toEqual(["site.toml: warning: there is no sitemap, because the site has no pages"]);
});
