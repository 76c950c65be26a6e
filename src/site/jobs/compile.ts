import { Reader } from "../../base/reader.ts";
import type { Job } from "../../engine/job.ts";
import { jobKind } from "../../engine/jobs.ts";
import type { Context } from "../../engine/query.ts";
import { eachQuery, pagesForEach } from "../lists/each.ts";
import { pageOfItem } from "../lists/items.ts";
import { pagesOf } from "../pages/metadata.ts";
import { checkDate, hasEach, type Page } from "../pages/page.ts";
import { renderPage } from "../render/page.ts";
import { renderRedirect } from "../render/redirect.ts";
import { noticeOf } from "./notice.ts";

/** The pages of a source that this build publishes, and how many it holds back as drafts. */
async function publishedIn(job: Job, work: Context): Promise<{ pages: Page[]; drafts: number }> {
  const { pages: all, mistakes } = await pagesOf(job, work);
  const pages = all.filter(({ isDraft }) => !isDraft || work.site.project.drafts);
  work.replay({ diagnostics: mistakes });
  for (const page of pages) {
    checkDate(page);
    work.replay({ diagnostics: page.mistakes });
  }
  return { pages: work.hasFailed ? [] : pages, drafts: all.length - pages.length };
}

/** Each page has its own allowance of work, its own bundles, and its own sum of the files that it read. */
async function emitPage(page: Page, work: Context): Promise<void> {
  const own = work.branch(new Reader(work.site.disk));
  const render = page.fields.redirect_to ? renderRedirect : renderPage;
  const output = await own.attempt(page.job.source, () => render(page, own));
  if (output) work.emit(output);
  work.reader.add([...own.reader.dependencies]);
  work.replay({ diagnostics: own.diagnostics, outputs: own.outputs });
}

export const itemJob = jobKind<[index: number, output: string]>({
  name: "item",
  runs: "threads",
  async make(job, [index, output], work) {
    const page = await pageOfItem([[job.id, index], output], work);
    if (page) await emitPage(page, work);
    return noticeOf(job, work);
  },
});

/** Renders a source's pages, and starts a job for each item of an `each`. It gives the number of drafts held back. */
export async function compileSource(job: Job, work: Context): Promise<number> {
  const { pages, drafts } = await publishedIn(job, work);
  for (const page of pages) {
    if (!hasEach(page)) await emitPage(page, work);
    else {
      const { items } = await work.ask(eachQuery, [job.id, page.index]);
      for (const path of items.keys()) work.emit({ path, madeBy: itemJob([page.index, path]) });
    }
    if (work.hasFailed) break;
  }
  return drafts;
}

/** All of a source's pages at once, for the commands that run no jobs. */
export async function* allPagesOf(job: Job, work: Context): AsyncGenerator<Page> {
  for (const page of (await publishedIn(job, work)).pages) {
    if (!hasEach(page)) yield page;
    else for (const item of (await pagesForEach(page, work)).values()) yield item.page;
  }
}
