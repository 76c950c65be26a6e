import { formatDate } from "../../macros/date-format.ts";
import type { Value } from "../../macros/values.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { addressOf, withoutIndex } from "../../source/addresses.ts";
import { diagnose } from "../../source/diagnostic.ts";
import { byText } from "../../source/paths.ts";
import { updatedOf } from "./front-matter.ts";
import { hasMeta, isPublicPage } from "./public-page.ts";
import type { Step } from "./step.ts";

/** The protocol's limit for one file. */
const MOST = 50_000;

interface Listed {
  /** A copied page has not been read yet, so it may still turn out to say `noindex`. */
  copyOf?: string;
  updated?: [source: string, value: Value];
}

interface Place {
  url: string;
  lastmod?: string;
}

const saysNoindex = (html: string): boolean =>
  hasMeta(html, "name", "robots", /(?:^|[\s,])(?:noindex|none)(?:[\s,]|$)/i);

function listing(outer: string, inner: string, places: Place[]): string {
  const items = places.map(
    ({ url, lastmod }) =>
      `<${inner}><loc>${escapeHtml(url)}</loc>${lastmod ? `<lastmod>${lastmod}</lastmod>` : ""}</${inner}>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?><${outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${items.join("")}</${outer}>`;
}

/** `sitemap.xml`, which is an index of several for a very large site. */
export const sitemap: Step<Listed> = {
  outputs: (project) => (project.sitemap ? ["sitemap.xml"] : []),

  summarize(output, job) {
    const { page, content = "", copyOf } = output;
    if (!isPublicPage(output, job) || saysNoindex(String(content))) return undefined;
    const { sitemap, updated } = page?.fields ?? {};
    if (typeof sitemap !== "object" && /^(?:false|no|off)$/i.test(String(sitemap))) return undefined;
    return { copyOf, updated: updated === undefined ? undefined : [job.source, updated] };
  },

  async run(context) {
    const { site, job, trace, summaries, emit } = context;
    const root = new URL(site.project.base, site.project.url).href;
    const places: Place[] = [];
    for (const [path, { copyOf, updated }] of summaries) {
      if (copyOf !== undefined && saysNoindex(trace.reader.bytes(copyOf).toString("latin1"))) continue;
      const date = updated && updatedOf(...updated, context);
      const lastmod =
        date && (date.clock ? new Date(date.time).toISOString().replace(/\.\d+/, "") : formatDate(date, "iso"));
      places.push({ url: root + addressOf(withoutIndex(path)), lastmod });
    }
    places.sort((a, b) => byText(a.url, b.url));
    if (places.length === 0) {
      return trace.report(
        diagnose("warning", "there is no sitemap, because the site has no pages", { at: job.source }),
      );
    }
    if (places.length <= MOST) return emit({ path: job.output, content: listing("urlset", "url", places) });
    const parts: Place[] = [];
    for (let start = 0; start < places.length; start += MOST) {
      const path = `sitemap-${parts.length + 1}.xml`;
      parts.push({ url: root + path });
      await emit({ path, content: listing("urlset", "url", places.slice(start, start + MOST)) });
    }
    await emit({ path: job.output, content: listing("sitemapindex", "sitemap", parts) });
  },
};
