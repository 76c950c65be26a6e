import type { Job, JobOutputs } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import { type Document, readDocument } from "../pages/document.ts";
import { isDraft } from "../pages/drafts.ts";
import { checkDate, hasEach, type Page, pageAt } from "../pages/page.ts";
import { eachQuery, type Item, itemsOf } from "../queries/each.ts";
import { pageOfItem } from "../queries/items.ts";
import { services } from "../queries/services.ts";
import { describe } from "../render/describe.ts";
import { renderPage } from "../render/page.ts";
import { renderRedirect } from "../render/redirect.ts";

/** The blocks of a source's front matter that are to be published, by number, and not yet described. */
async function blocksOf(job: Job, document: Document, site: Site, trace: Trace): Promise<Map<number, Page>> {
  const pages = new Map<number, Page>();
  for (const index of document.blocks.keys()) {
    const page = pageAt(job, document, index);
    const isHidden = await isDraft(page, site, trace.reader);
    if (isHidden && !site.project.drafts) continue;
    checkDate(page);
    // Layouts can then mark a draft, however its author said so.
    pages.set(index, isHidden ? { ...page, fields: { ...page.fields, draft: true } } : page);
  }
  return pages;
}

async function emitPage(page: Page, site: Site, trace: Trace, { emit }: JobOutputs): Promise<void> {
  const render = page.block.data.redirect_to ? renderRedirect : renderPage;
  const output = await render(page, site, services, trace);
  if (!output || trace.hasFailed) return;
  await emit(output);
  // Each page has its own allowance of work, and its own bundles.
  trace.steps = 0;
  trace.uses.clear();
}

/** Renders a source's pages, and starts a job for each item of an `each`. */
export async function compileSource(job: Job, site: Site, trace: Trace, outputs: JobOutputs): Promise<void> {
  const document = readDocument(site, trace.reader, job);
  const pages = await blocksOf(job, document, site, trace);
  trace.drafts += document.blocks.length - pages.size;
  for (const [index, page] of pages) {
    if (hasEach(page)) {
      const subject = `${index}\n${job.id}`;
      const each = await site.ask(eachQuery(services), subject, trace.reader);
      trace.merge(each.trace);
      for (const output of each.items.keys()) outputs.start({ mode: "item", subject: `${output}\n${subject}` });
    } else await emitPage(await describe(page, site, trace), site, trace, outputs);
    if (trace.hasFailed) return;
  }
}

export async function compileItem({ subject = "" }: Job, site: Site, trace: Trace, outputs: JobOutputs): Promise<void> {
  const page = await pageOfItem(subject, site, trace);
  if (page) await emitPage(page, site, trace, outputs);
}

/** All of a source's pages at once, for the commands that run no jobs. */
export async function* pagesOf(job: Job, document: Document, site: Site, trace: Trace): AsyncGenerator<Item> {
  for (const [, page] of await blocksOf(job, document, site, trace)) {
    if (hasEach(page)) yield* (await itemsOf(page, site, services, trace)).values();
    else yield { page: await describe(page, site, trace), trace: trace.branch() };
  }
}
