import { escapeHtml } from "../../markup/escape.ts";
import { locationOf } from "../../pages/location.ts";
import { addressOf, isHtml, withoutIndex } from "../../source/addresses.ts";
import { diagnose } from "../../source/diagnostic.ts";
import type { Step } from "./step.ts";

/** The protocol's limit for one file. */
const MOST = 50_000;

function listing(outer: string, inner: string, urls: string[]): string {
  const items = urls.map((url) => `<${inner}><loc>${escapeHtml(url)}</loc></${inner}>`).join("");
  return `<?xml version="1.0" encoding="UTF-8"?><${outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${items}</${outer}>`;
}

/** `sitemap.xml`, which is an index of several for a very large site. */
export const sitemap: Step<true> = {
  outputs: (project) => (project.sitemap ? ["sitemap.xml"] : []),

  summarize({ path, page, isShared, isRedirect }, job) {
    if (!isHtml(path) || isShared || isRedirect || page?.isDraft) return undefined;
    return (page ?? locationOf(job)).isStatusPage ? undefined : true;
  },

  async run({ site: { project }, job, trace, summaries, emit }) {
    const root = new URL(project.base, project.url).href;
    const urls = [...new Set(summaries.map(([path]) => root + addressOf(withoutIndex(path))))].sort();
    if (urls.length === 0) {
      return trace.report(
        diagnose("warning", "there is no sitemap, because the site has no pages", { at: job.source }),
      );
    }
    if (urls.length <= MOST) return emit({ path: job.output, content: listing("urlset", "url", urls) });
    const parts: string[] = [];
    for (let start = 0; start < urls.length; start += MOST) {
      const path = `sitemap-${parts.length + 1}.xml`;
      parts.push(root + path);
      await emit({ path, content: listing("urlset", "url", urls.slice(start, start + MOST)) });
    }
    await emit({ path: job.output, content: listing("sitemapindex", "sitemap", parts) });
  },
};
