import { expect, test, vi } from "vitest";
import { buildSite, outputsOf, WHOLE_FOLDER } from "../support/sites.ts";

const site = (keys: string) => ({
  "site.toml": `url = "https://example.org/"\nsitemap = true\nfuture = false\n${keys}\n${WHOLE_FOLDER}\n[[feed]]\npages = "b"\noutput = "feed.xml"\ntitle = "F"`,
  "index.html": `#!VAR(today()) #!VAR(pages("b") | group("date", "year") | map("key") | join)`,
  "b/new.md": "---\ndate: 2025-01-01\nupdated: 2025-01-01\n---\n# New",
  "b/late.md": "---\ndate: 2024-12-31T20:00Z\n---\n# Late",
});

test("the day begins in the site's time zone", async () => {
  vi.stubEnv("SOURCE_DATE_EPOCH", String(Date.parse("2024-12-31T21:00Z") / 1000));
  const [utc, tokyo] = [await outputsOf(site("")), await outputsOf(site('timezone = "Asia/Tokyo"'))];
  expect([utc["index.html"], utc["b/new.html"]]).toEqual(["2024-12-31 2024", undefined]);
  expect(tokyo["index.html"]).toBe("2025-01-01 2025");
  expect(tokyo["feed.xml"]).toContain("<pubDate>Tue, 31 Dec 2024 15:00:00 GMT</pubDate>");
  expect(tokyo["sitemap.xml"]).toContain("<lastmod>2025-01-01</lastmod>");
});

test("an unknown time zone is an error at its key", async () => {
  await expect(buildSite(site('timezone = "Berlin"'))).rejects.toThrow(/^site\.toml:4:.*Europe\/Berlin/);
});
