import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

const URL_KEY = 'url = "https://example.org/"\n';
const feed = (format: string, keys: string) => `[[feed]]\nformat = "${format}"\n${keys}\n`;
const target = (path: string, output: string, lang: string) =>
  `[[target]]\npath = "${path}"\noutput = "${output}"\nvars = { lang = "${lang}" }\n`;

test.each([
  ["rss", ["<link>https://example.org/de/</link>", "<language>de</language>"]],
  ["atom", ['rel="alternate" href="https://example.org/de/"', 'xml:lang="de"']],
  ["json", ['"home_page_url":"https://example.org/de/"', '"language":"de"', "version/1.1"]],
])("a language's %s feed leads to its home, and states the language", async (format, parts) => {
  const keys = 'pages = "s/b"\neach = "lang"\noutput = "#!VAR(item.key).feed"\ntitle = "F"';
  const out = await outputsOf({
    "site.toml": URL_KEY + target("s", ".", "en") + target("s", "de", "de") + feed(format, keys),
    "s/index.md": "# Home",
    "s/b/index.md": "# Blog",
    "s/b/2024-01-01-a.md": "# A",
  });
  for (const part of parts) expect(out["de.feed"]).toContain(part);
  expect(out["en.feed"]).toMatch(/https:\/\/example\.org\/["<]/);
});

test("a language may be in front matter, and a feed of several states none", async () => {
  const page = (lang: string) => `---\nlang: ${lang}\n---\n# A`;
  const feeds =
    feed("rss", 'pages = "pt"\noutput = "pt.xml"\ntitle = "F"') +
    feed("rss", 'pages = "."\noutput = "all.xml"\ntitle = "F"');
  const files = { "index.md": page("en"), "a.md": page("en"), "pt/index.md": page("pt_BR"), "pt/a.md": page("pt_BR") };
  const out = await outputsOf(files, URL_KEY + feeds);
  expect(out["pt.xml"]).toMatch(/<link>https:\/\/example\.org\/pt\/<\/link>.*<language>pt-BR</s);
  expect(out["all.xml"]).not.toContain("<language>");
});

test.each([
  ["rss", ["title", "description", "tag", "guid"]],
  ["atom", ["title", "description", "tag", "guid", "owner", "writer"]],
])("in %s, text that looks like an entity stays as it is", async (format, names) => {
  const keys =
    'pages = "b"\noutput = "f.xml"\ntitle = "title &amp; <"\ndescription = "description &amp; <"\nauthor = "owner &amp; <"';
  const post = '---\ntags: ["tag &amp; <"]\nguid: "guid &amp; <"\nauthor: "writer &amp; <"\n---\n# A';
  const out = await outputsOf({ "b/a.md": post }, URL_KEY + feed(format, keys));
  const [texts, parser] = [[] as string[], new SaxesParser()];
  parser.on("text", (text) => texts.push(text));
  parser.on("attribute", ({ value }) => texts.push(value));
  parser.write(out["f.xml"]).close();
  expect(texts).toEqual(expect.arrayContaining(names.map((name) => `${name} &amp; <`)));
});
