import { expect, test } from "vitest";
import { buildIn, folderWith, outputsOf } from "../../support/sites.ts";

const target = (path, lang, more = "") =>
  `[[target]]\npath = "${path}"\noutput = "${lang}"\nvars = { lang = "${lang}" }\n${more}\n`;
const switchOf = (list) => `#!EACH(p in ${list})#!VAR(p.vars.lang)=#!VAR(p.url);#!END`;

async function build(config, files) {
  const { out, messages } = await buildIn(folderWith({ "site.toml": config, ...files }));
  expect(messages).toEqual([]);
  return out;
}

test("in two folders, pages are found by their target's vars, and translations by a key", async () => {
  const out = await build(target("english", "en") + target("german", "de"), {
    "english/index.html": switchOf('pages("/") | where("vars.lang", "de")'),
    "english/about.html": `---\nref: about\n---\n${switchOf('pages("/", true) | where("ref", ref)')}`,
    "german/wir.html": "---\nref: about\n---\n",
  });
  expect(out["en/index.html"]).toBe("de=/de/wir.html;");
  expect(out["en/about.html"]).toBe("en=/en/about.html;de=/de/wir.html;");
});

test("vars is not in a page's JSON", async () => {
  const files = {
    "a.html": '#!RAW(pages("p") | json) #!RAW(pages("p") | map("vars") | json) #!VAR(load("_u.md").vars ?? "none")',
    "p/1.html": "",
    "_u.md": "",
  };
  expect((await outputsOf(files, "vars = { n = 1 }"))["a.html"]).toBe(
    '[{"url":"/p/1.html","path":"/p/1.html"}] [{"n":1}] none',
  );
});

test("in one folder, a page finds itself in the other language, wherever that puts it", async () => {
  const german = target("s", "de", "permalink = 'seiten/#!VAR(page.path | stem)/'");
  const out = await build(target("s", "en") + german, {
    "s/a.html": `${switchOf("alternates()")} ${switchOf('tree("/s")')}`,
  });
  expect(out).toEqual({
    "en/a.html": "en=/en/a.html;de=/seiten/a/; en=/en/a.html;",
    "seiten/a/index.html": "en=/en/a.html;de=/seiten/a/; de=/seiten/a/;",
  });
});

test("a page from a list finds the one made from the same item", async () => {
  const page = (each, name) =>
    `---\neach: '${each}'\noutput: "#!VAR(lang)/#!VAR(${name}).html"\n---\n${switchOf("alternates()")}`;
  const out = await build(target("s", "en") + target("s", "de"), {
    "_goods.csv": "en,de\napple,zimtapfel\ntea,tee\ncake,\n",
    "s/goods.html": page('load("/_goods.csv") | where(lang) | sort(lang)', "item[lang]"),
    "s/tags.html": page('pages("/s") | group("tags")', "item.key"),
    "s/copies.html": page('tree("/s")', "item.title"),
    "s/post.md": "---\ntags: [hot]\n---\n# Copy",
  });
  expect(out["de/zimtapfel.html"]).toBe("en=/en/apple.html;de=/de/zimtapfel.html;");
  expect(out["en/cake.html"]).toBe("en=/en/cake.html;");
  expect(out["en/hot.html"]).toBe("en=/en/hot.html;de=/de/hot.html;");
  expect(out["en/Copy.html"]).toBe("en=/en/Copy.html;de=/de/Copy.html;");
});
