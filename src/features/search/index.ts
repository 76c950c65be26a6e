import { digest } from "../../base/hash.ts";
import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import { isPublicPage } from "../../site/pages/public-page.ts";
import { indexedPartOf } from "./indexed.ts";

export const SEARCH_FOLDER = "pagefind/";

const hashOfIndexed = (html: string): string => digest(indexedPartOf(html));

/** Pagefind's index of the pages, with its scripts and styles. */
const searchIndex: Step<string | true> = {
  outputs: (project) => (project.search ? [`${SEARCH_FOLDER}pagefind.js`] : []),
  isSlow: true,

  summarize(output, job) {
    if (!isPublicPage(output, job)) return undefined;
    return output.copyOf === undefined ? hashOfIndexed(String(output.content)) : true;
  },

  // A result has the address of the page's first picture, which `images` changes.
  resummarize: hashOfIndexed,

  async run(job, work, summaries) {
    const { indexPages } = await import("./indexing.ts");
    function* pages() {
      for (const [{ path }, hash] of summaries) {
        // A copied page has no hash of its text, so any change to it counts.
        const bytes = work.site.outputs.read(path, hash === true ? work.reader : undefined);
        yield { path, bytes, encoding: job.settings.encoding };
      }
    }
    for (const { path, content } of await indexPages(pages())) work.emit({ path: SEARCH_FOLDER + path, content });
  },
};

export const search: Feature = { steps: { searchIndex } };
