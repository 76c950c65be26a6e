import { pathOfAddress, withoutIndex } from "../../base/addresses.ts";
import { diagnose } from "../../base/diagnostic.ts";
import { byText } from "../../base/paths.ts";
import { siteUrlsOf } from "../../base/site-urls.ts";
import { skeletonOf } from "../../engine/job.ts";
import type { Step } from "../../engine/steps.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { scanTags, valueOfAttribute } from "../../markup/tags.ts";
import type { Feature } from "../../site/feature.ts";
import { hasMeta, isPublicPage } from "../../site/pages/public-page.ts";
import { updatedOf } from "../../site/pages/spans.ts";
import { formatDate } from "../../template/date-format.ts";
import type { Variables } from "../../template/scope.ts";
import type { Value } from "../../template/values.ts";

/** The protocol's limit for one file. */
const MOST = 50_000;

interface Listed {
  /** A copied page has not been read yet, so it may still turn out to say `noindex`. */
  copyOf?: string;
  canonical?: string;
  updated?: [source: string, value: Value];
}

interface SitemapEntry {
  url: string;
  lastmod?: string;
}

const saysNoindex = (html: string): boolean =>
  hasMeta(html, "name", "robots", /(?:^|[\s,])(?:noindex|none)(?:[\s,]|$)/i);

function canonicalOf(html: string): string | undefined {
  for (const tag of /rel\s*=[^<>]{0,40}canonical/i.test(html) ? scanTags(html) : []) {
    if (tag.name === "link" && /(?:^|\s)canonical(?:\s|$)/i.test(valueOfAttribute(tag, "rel") ?? ""))
      return valueOfAttribute(tag, "href");
  }
  return undefined;
}

/** Hosts serve a page under several spellings of its address: with or without `www`, `.html` or a last slash. */
function isSamePage(href: string, url: string): boolean {
  const keyOf = ({ host, pathname }: URL) =>
    host.replace(/^www\./, "") + pathOfAddress(pathname).replace(/(?:\/index)?\.html?$|\/$/, "");
  return !URL.canParse(href, url) || keyOf(new URL(href, url)) === keyOf(new URL(url));
}

function xmlOf(outer: string, inner: string, entries: SitemapEntry[]): string {
  const items = entries.map(
    ({ url, lastmod }) =>
      `<${inner}><loc>${escapeHtml(url)}</loc>${lastmod ? `<lastmod>${lastmod}</lastmod>` : ""}</${inner}>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?><${outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${items.join("")}</${outer}>`;
}

/** `sitemap.xml`, which is an index of several for a very large site. */
const sitemapXml: Step<Listed> = {
  outputs: (project) => (project.sitemap ? ["sitemap.xml"] : []),

  summarize(output, job) {
    const { page, copyOf } = output;
    const html = skeletonOf(output) ?? "";
    if (!isPublicPage(output, job) || saysNoindex(html)) return undefined;
    const { sitemap, updated } = (page?.fields ?? {}) as Variables;
    if (typeof sitemap !== "object" && /^(?:false|no|off)$/i.test(String(sitemap))) return undefined;
    return {
      copyOf,
      canonical: canonicalOf(html),
      updated: updated === undefined ? undefined : [job.source, updated],
    };
  },

  run(job, work, summaries) {
    const urls = siteUrlsOf(work.site.project);
    const entries: SitemapEntry[] = [];
    for (const [{ path }, { copyOf, canonical, updated }] of summaries) {
      const url = urls.fullUrlOf(withoutIndex(path));
      const copied = copyOf === undefined ? "" : String(work.reader.bytes(copyOf));
      if (saysNoindex(copied) || !isSamePage(canonical ?? canonicalOf(copied) ?? url, url)) continue;
      const date = updated && updatedOf(...updated, work);
      const lastmod =
        date && (date.clock ? new Date(date.time).toISOString().replace(/\.\d+/, "") : formatDate(date, "iso"));
      entries.push({ url, lastmod });
    }
    entries.sort((a, b) => byText(a.url, b.url));
    if (entries.length === 0) {
      return work.report(diagnose("warning", "there is no sitemap, because the site has no pages", { at: job.source }));
    }
    if (entries.length <= MOST) return work.emit({ path: job.output, content: xmlOf("urlset", "url", entries) });
    const parts: SitemapEntry[] = [];
    for (let start = 0; start < entries.length; start += MOST) {
      const path = `sitemap-${parts.length + 1}.xml`;
      parts.push({ url: urls.fullUrlOf(path) });
      work.emit({ path, content: xmlOf("urlset", "url", entries.slice(start, start + MOST)) });
    }
    work.emit({ path: job.output, content: xmlOf("sitemapindex", "sitemap", parts) });
  },
};

export const sitemap: Feature = { steps: { sitemapXml } };
