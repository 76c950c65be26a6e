import type { Output } from "../compile/job.ts";
import type { Project } from "../config/project.ts";
import { escapeHtml } from "../markup/escape.ts";
import { addressOf, isHtml, isStatusPage, withoutIndex } from "../source/addresses.ts";
import type { Result } from "./result.ts";

/** The protocol's limit for one file. */
const MOST = 50_000;

function listing(outer: string, inner: string, urls: string[]): string {
  const items = urls.map((url) => `<${inner}><loc>${escapeHtml(url)}</loc></${inner}>`).join("");
  return `<?xml version="1.0" encoding="UTF-8"?><${outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${items}</${outer}>`;
}

/** `sitemap.xml`, which is an index of several for a very large site. */
export function sitemapOf(results: readonly Result[], { url, base }: Project): Output[] {
  const root = new URL(base, url).href;
  const pages = results
    .flatMap(({ outputs }) => outputs)
    .filter(({ path, isShared, isDraft }) => isHtml(path) && !isStatusPage(path) && !isShared && !isDraft);
  const urls = [...new Set(pages.map(({ path }) => root + addressOf(withoutIndex(path))))].sort();
  // A sitemap must list at least one page.
  if (urls.length === 0) return [];
  if (urls.length <= MOST) return [{ path: "sitemap.xml", text: listing("urlset", "url", urls) }];
  const parts = Array.from({ length: Math.ceil(urls.length / MOST) }, (_, index) => ({
    path: `sitemap-${index + 1}.xml`,
    text: listing("urlset", "url", urls.slice(index * MOST, (index + 1) * MOST)),
  }));
  return [
    ...parts,
    {
      path: "sitemap.xml",
      text: listing(
        "sitemapindex",
        "sitemap",
        parts.map(({ path }) => root + path),
      ),
    },
  ];
}
