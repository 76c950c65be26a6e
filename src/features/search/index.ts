import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import { isPublicPage } from "../../site/pages/public-page.ts";

export const SEARCH_FOLDER = "pagefind/";

/** Pagefind's index of the pages, with its scripts and styles. */
const searchIndex: Step<true> = {
  outputs: (project) => (project.search ? [`${SEARCH_FOLDER}pagefind.js`] : []),
  isSlow: true,
  summarize: (output, job) => isPublicPage(output, job) || undefined,

  async run(job, work, summaries) {
    const { indexPages } = await import("./indexing.ts");
    function* pages() {
      for (const [{ path }] of summaries)
        yield { path, bytes: work.site.outputs.read(path, work.reader), encoding: job.settings.encoding };
    }
    for (const { path, content } of await indexPages(pages())) work.emit({ path: SEARCH_FOLDER + path, content });
  },
};

export const search: Feature = { steps: { searchIndex } };
