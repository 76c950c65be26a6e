import { expect, onTestFinished, test } from "vitest";
import { serve } from "../../commands/serve/running.ts";
import { describeWith, launchChromium } from "../../support/programs.ts";
import { buildSite, outputsOf } from "../../support/sites.ts";

const CONFIG = 'aliases = true\nclean_urls = true\nurl = "https://example.org/me/"';
const page = (...aliases) =>
  `---\ntitle: T\naliases:\n${aliases.map((each) => `  - ${JSON.stringify(each)}\n`).join("")}---\nText`;
const redirects = (out) => Object.keys(out).filter((path) => out[path].includes("http-equiv=refresh"));

test.each([
  ["/old/", "old/index.html"],
  ["old", "old/index.html"],
  ["/help/index.html", "help/index.html"],
  ["2019/10/Rustup-1.20.0.html", "2019/10/Rustup-1.20.0.html"],
  ["releases/1.88.0", "releases/1.88.0/index.html"],
  ["./old", "blog/old/index.html"],
  ["../old.htm", "old.htm"],
  ["/caf%C3%A9/", "café/index.html"],
  ["https://example.org/me/old/", "old/index.html"],
  ["http://example.org/me/old/", "old/index.html"],
  ["//Example.org/me/old.html", "old.html"],
  ["https://example.org/me", "index.html"],
  ["/", "index.html"],
  [2019, "2019/index.html"],
])("the alias %s is written to %s", async (alias, path) => {
  const out = await outputsOf({ "blog/tea.md": page(alias) }, CONFIG);
  expect(redirects(out)).toEqual([path]);
  expect(out[path]).toContain('<link rel=canonical href="https://example.org/me/blog/tea/">');
});

test("either key counts, unless the config turns them off", async () => {
  const files = { "a.md": "---\nredirect_from: /b/\naliases: [/c/, /c, /a/, '', null]\n---\n#!VAR(aliases | length)" };
  expect(redirects(await outputsOf(files, CONFIG))).toEqual(["b/index.html", "c/index.html"]);
  expect(Object.keys(await outputsOf(files, "aliases = false"))).toEqual(["a.html"]);
  expect(await outputsOf({ "a.md": "---\ndraft: true\naliases: b\n---" }, CONFIG)).toEqual({});
});

test.each([
  ["/../x", "the alias /../x is outside the output folder"],
  ["%2e%2e/%2e%2e/x.html", "the alias %2e%2e/%2e%2e/x.html is outside the output folder"],
  ["//example.net/x", "the alias //example.net/x is not on this site"],
  ["https://example.org/you/x", "the alias https://example.org/you/x is not on this site"],
  ["https://example.org/me/x#y", "the alias https://example.org/me/x#y has a fragment"],
  ["/?p=1", "the alias /?p=1 has a query"],
  ["/x%00", 'the alias "/x%00" holds a control character'],
  ["/b/", "the alias /b/ clashes with b/index.html, which is built from b.md"],
  ["c.txt", "the alias c.txt clashes with c.txt, which is built from c.txt"],
  ["d.html", "the alias d.html clashes with d.html/e.txt, which is built from d.html/e.txt"],
  ["sitemap.xml", "the alias sitemap.xml clashes with sitemap.xml, which is built from site.toml"],
  ["/taken", "the alias /taken clashes with taken/index.html, an alias of b.md"],
])("the alias %s is an error at its line, and every page is published", async (alias, message) => {
  const files = { "z.md": page("/fine/", alias), "b.md": page("taken/"), "c.txt": "c", "d.html/e.txt": "e" };
  const { out, messages } = await buildSite(files, `${CONFIG}\nsitemap = true`);
  expect(messages).toEqual([`z.md:5:6: error: ${message}`]);
  expect(Object.keys(out)).toEqual(expect.arrayContaining(["b/index.html", "c.txt", "d.html/e.txt", "z/index.html"]));
  expect(redirects(out)).toEqual([]);
});

test("an alias that differs only in case from a page is left out", async () => {
  const { out, messages } = await buildSite({ "a.md": '+++\ntitle = "A"\naliases = ["/A/"]\n+++' }, CONFIG);
  expect(messages).toEqual([expect.stringMatching(/^a.md:3:\d+: warning: the alias \/A\/ is left out/)]);
  expect(Object.keys(out)).toEqual(["a/index.html"]);
});

test("a source in two languages gives its alias to the page nearest to the root", async () => {
  const out = await outputsOf({ "z.md": page("old") }, `${CONFIG}\n[[target]]\npath = "."\noutput = "de"`);
  expect(out["old/index.html"]).toContain("url=../z/");
});

describeWith(["chromium"], "in a browser", () => {
  test("a redirect keeps the fragment, whatever the names hold", async () => {
    const name = `a"'<b>&amp; #1`;
    const server = await serve({ [`${name}.md`]: page("/<i> old/") }, { config: CONFIG });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const tab = await browser.newPage();
    await tab.goto(`${server.url}<i> old/#part`, { waitUntil: "commit" });
    await tab.getByText("Text").waitFor();
    expect(decodeURIComponent(tab.url())).toBe(`${server.url}${name}/#part`);
  });
});
