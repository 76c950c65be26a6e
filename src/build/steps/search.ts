import { digest } from "../../source/hash.ts";
import { isPublicPage } from "./public-page.ts";
import type { Step } from "./step.ts";

export const SEARCH_FOLDER = "pagefind/";

/** A copied page is known by its source, and any other by its hash. */
export type Indexed = { copyOf: string } | { hash: string };

/** Pagefind's index of the pages, with its scripts and styles. */
export const search: Step<Indexed> = {
  outputs: (project) => (project.search ? [`${SEARCH_FOLDER}pagefind.js`] : []),
  isSlow: true,

  summarize(output, job) {
    const { copyOf, content = "" } = output;
    if (!isPublicPage(output, job)) return undefined;
    return copyOf === undefined ? { hash: digest(content) } : { copyOf };
  },

  async run({ job, trace, summaries, read, emit }) {
    const { indexPages } = await import("./search-index.ts");
    function* pages() {
      for (const [path, page] of summaries) {
        const bytes = "copyOf" in page ? trace.reader.bytes(page.copyOf) : read(path);
        yield { path, bytes, encoding: job.settings.encoding };
      }
    }
    for (const { path, content } of await indexPages(pages())) await emit({ path: SEARCH_FOLDER + path, content });
  },
};
