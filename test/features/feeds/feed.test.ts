import Parser from "rss-parser";
import { SaxesParser } from "saxes";
import { expect, test, vi } from "vitest";
import * as text from "../../../src/features/feeds/text.ts";
import { buildIn, buildSite, folderWith, outputsOf, WHOLE_FOLDER, write } from "../../support/sites.ts";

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

const post = (day, more) => `---\ntitle: P${day}\ndate: 2024-01-0${day}\n${more}\n---\nText`;
const blog = (feeds, files, targets = WHOLE_FOLDER) => ({
  "site.toml": `url = "https://example.org/"\n${targets}${feeds}`,
  ...files,
});
const jsonFeed = (output, more) =>
  `[[feed]]\npages = "blog"\nformat = "json"\ntitle = "T"\noutput = '${output}'\n${more}\n`;
const listed = (text, key = "title") => JSON.parse(text).items.map((item) => item[key]);

test("updated dates an entry's change and the feed, and guid is its id as typed", async () => {
  const guids = ["a <1> & b", "https://Example.org?p=1&q=2"];
  const files = {
    "blog/1.md": post(1, `updated: 2024-05-06\nguid: ${guids[0]}`),
    "blog/2.md": post(2, `guid: ${guids[1]}`),
  };
  const out = await outputsOf(blog(["rss", "atom", "json"].map((format) => feed(format)).join(""), files));
  const [rss, atom] = await Promise.all(
    ["rss", "atom"].map((format) => new Parser().parseString(out[`feed.${format}`])),
  );
  const ids = [rss.items.map(({ guid }) => guid), atom.items.map(({ id }) => id), listed(out["feed.json"], "id")];
  expect(ids).toEqual(Array(3).fill(guids.toReversed()));
  expect(rss.items[1].isoDate).toBe("2024-01-01T00:00:00.000Z");
  expect(out["feed.atom"].match(/(?<=<updated>)[\d-]+/g)).toEqual(["2024-05-06", "2024-01-02", "2024-05-06"]);
  expect(JSON.parse(out["feed.json"]).items[1]).toMatchObject({
    date_published: "2024-01-01T00:00:00.000Z",
    date_modified: "2024-05-06T00:00:00.000Z",
  });
});

test("two pages with one guid get a warning", async () => {
  const { messages } = await buildSite(
    blog(feed("rss"), { "blog/1.md": post(1, "guid: x"), "blog/2.md": post(2, "guid: x") }),
  );
  expect(messages).toEqual(["blog/1.md:4:7: warning: blog/2.md has the same guid, so feed readers show only one"]);
});

test.each([
  ['lang = "de"', ["P3", "P1"]],
  ['"vars.lang" = "de"', ["P4", "P3"]],
  ['vars.lang = "de"', ["P4", "P3"]],
  ['lang = "de", tags = "tea"', ["P1"]],
  ["price = 4.5", ["P2"]],
  ['lang = "fr"', []],
])("where = { %s }", async (where, titles) => {
  const files = {
    "blog/1.md": post(1, "lang: de\ntags: [cups, tea]"),
    "blog/2.md": post(2, "price: 4.50\ntags: tea"),
    "blog/de/3.md": post(3, ""),
    "blog/de/4.md": post(4, "lang: en"),
  };
  const targets = `${WHOLE_FOLDER}[[target]]\npath = "blog/de"\nvars = { lang = "de" }\n`;
  const out = await outputsOf(blog(jsonFeed("f.json", `where = { ${where} }\nlimit = 2`), files, targets));
  expect(listed(out["f.json"])).toEqual(titles);
});

test("where and each find a language among targets that share their sources", async () => {
  const targets = ["en", "de"].map((lang) => `[[target]]\npath = "blog"\noutput = "${lang}"\nvars.lang = "${lang}"\n`);
  const feeds = jsonFeed("f.json", 'where = { lang = "de" }') + jsonFeed("#!VAR(item.key).json", 'each = "lang"');
  const out = await outputsOf(blog(feeds, { "blog/1.md": post(1, "") }, targets.join("")));
  expect(["f", "de", "en"].map((name) => listed(out[`${name}.json`], "url").join())).toEqual(
    ["de", "de", "en"].map((lang) => `https://example.org/${lang}/1.html`),
  );
});

test("a feed whose only pages come from each gets a warning", async () => {
  const files = { "blog/tea.html": "---\neach: '[1]'\noutput: '#!VAR(item).html'\n---\nTea" };
  expect((await buildSite(blog(jsonFeed("f.json", ""), files))).messages).toEqual([
    expect.stringMatching(/^site.toml:.* warning: this feed is empty: .* blog\/tea.html$/),
  ]);
});

test("an entry has the title that its page sets, in the feed's language", async () => {
  const targets = ["en", "de"].map((lang) => `[[target]]\npath = "blog"\noutput = "${lang}"\nvars.lang = "${lang}"\n`);
  const files = { "blog/1.md": '#!SET(title = {en: "Tea", de: "Tee"}[lang])\nText' };
  const out = await outputsOf(blog(jsonFeed("#!VAR(item.key).json", 'each = "lang"'), files, targets.join("")));
  expect([listed(out["en.json"], "title"), listed(out["de.json"], "title")]).toEqual([["Tea"], ["Tee"]]);
});

test("each writes a feed for every value, whose text stays text", async () => {
  const files = {
    "blog/1.md": post(1, "tags: [Tea, '<a> & b']"),
    "blog/2.md": post(2, "tags: tea"),
    "blog/3.md": post(3, ""),
  };
  const config =
    '[[feed]]\npages = "blog"\neach = "tags"\noutput = "t/#!VAR(item.key | slug).xml"\ntitle = "On #!VAR(item.key)"';
  const feeds = Object.entries(await outputsOf(blog(config, files))).filter(([path]) => path.startsWith("t/"));
  const read = await Promise.all(feeds.map(([, xml]) => new Parser().parseString(xml)));
  expect(read.map(({ title, items }) => [title.toLowerCase(), ...items.map(({ title }) => title)])).toEqual([
    ["on <a> & b", "P1"],
    ["on tea", "P2", "P1"],
  ]);
  expect(feeds[1][1]).toContain('href="https://example.org/t/tea.xml"');
});

test.each([
  [
    "#!VAR(item.key).json",
    'each = "up"',
    '8:1: error: the feed for "../x" is bound for ../x.json, which is outside the output folder',
  ],
  [
    "t/#!VAR(item.key | slug).json",
    'each = "sign"',
    '8:1: error: the feed for "++" is bound for t/.json, which is not a name for an output',
  ],
  ["#!VAR(item.key | nope).json", 'each = "up"', "8:1: error: no filter is named nope"],
  ["#!VAR(item.key).json", 'each = "sing"', "5:1: warning: no page of this feed has the key sing"],
  ["f.json", 'where = { lnag = "de" }', "5:1: warning: no page of this feed has the key lnag"],
])("a feed to %s with %s says what is wrong", async (output, more, message) => {
  const { messages } = await buildSite(blog(jsonFeed(output, more), { "blog/1.md": post(1, "up: ../x\nsign: ++") }));
  expect(messages).toEqual([`site.toml:${message}`]);
});

test.each([
  ['each = "tags"', "each needs an output that differs for every feed"],
  ['where = { lang = ["de"] }', "where must give each key one text"],
])("the config refuses %s", (more, message) =>
  expect(buildSite(blog(jsonFeed("f.json", more), {}))).rejects.toThrow(message),
);

test("a link from the root, or in full, follows a page that clean_urls moves", async () => {
  const post = "[a](/me/blog/undated.html#a) [b](https://example.org/me/blog/undated.html) [c](/blog/undated.html)";
  const out = await outputsOf({ ...site(feed("json")), "blog/a.md": `---\ndate: 2025-01-01\n---\n${post}` });
  expect(urlsIn(JSON.parse(out["feed.json"]).items[0].content_html)).toEqual([
    `${links[2]}#a`,
    links[2],
    "https://example.org/blog/undated.html",
  ]);
});

test("an edited post rebuilds only the feeds that it is in", async () => {
  const post = (tag, text) => `---\ntitle: T\ntags: [${tag}]\n---\n${text}`;
  const each = '[[feed]]\npages = "blog"\neach = "tags"\noutput = "#!VAR(item.key).xml"\ntitle = "T"\n';
  const folder = folderWith({
    "site.toml": `url = "https://example.org/"\n${WHOLE_FOLDER}${each}`,
    "blog/a.md": post("x", "one"),
    "blog/b.md": post("y", "two"),
  });
  await buildIn(folder);
  const writes = vi.spyOn(text, "writeFeed");
  write(folder, { "blog/a.md": post("x", "three"), "blog/c.md": post("z", "four") });
  const { out } = await buildIn(folder);
  expect(writes.mock.calls.map(([{ output }]) => output)).toEqual(["x.xml", "z.xml"]);
  expect(["x", "y", "z"].map((tag) => /one|two|three|four/.exec(out[`${tag}.xml`])[0])).toEqual([
    "three",
    "two",
    "four",
  ]);
  writes.mockRestore();
});
