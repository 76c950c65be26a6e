import { expect, test } from "vitest";
import { outputsOf } from "../../support/sites.ts";

test("the sitemap leaves out a page whose canonical address is another", async () => {
  const page = (href: string) => `<!doctype html><link href="${href}" rel="Canonical">`;
  const files = {
    "tea.html": page("https://www.example.org/tea"),
    "é/index.html": page("/%c3%a9/index.html#top"),
    "print/tea.html": page("../tea.html"),
    "guest.html": page("https://example.com/guest.html"),
    "old/copied.html": page("/tea.html"),
    "prose.html": "<!doctype html><!-- <link rel=canonical href=/tea.html> -->",
  };
  const out = await outputsOf(
    files,
    'url = "https://example.org/"\nsitemap = true\n[[target]]\npath = "old"\nmode = "copy"',
  );
  expect(out["sitemap.xml"].match(/(?<=example\.org)[^<]*/g)).toEqual(["/%C3%A9/", "/prose.html", "/tea.html"]);
});
