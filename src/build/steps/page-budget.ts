import { isHtml } from "../../source/addresses.ts";
import { diagnose } from "../../source/diagnostic.ts";
import { formatSize } from "../../source/limits.ts";
import type { Step } from "./step.ts";

const MOST_NAMED = 5;

/** Fails the build for each page that weighs more than its `page_budget`, with all that it loads. */
export const pageBudget: Step<{ source: string; budget: number }> = {
  // It writes nothing.
  outputs: (project) => (project.checksPageBudgets ? ["."] : []),
  readsAll: true,

  summarize: ({ path, isShared, isRedirect }, { source, settings: { pageBudget: budget } }) =>
    budget && isHtml(path) && !isShared && !isRedirect ? { source, budget } : undefined,

  async run({ site, trace, summaries, sizes, read }) {
    const { heaviestFirst, Weigher } = await import("../weigh.ts");
    const weigher = new Weigher(site.project, { sizes, read });
    const over = summaries.flatMap(([path, summary]) => {
      const page = weigher.weigh(path);
      return page.bytes > summary.budget ? { ...page, ...summary } : [];
    });
    for (const { path, bytes, files, source, budget } of over.sort(heaviestFirst)) {
      const [shown, most] = [bytes, budget].map(
        formatSize(bytes) === formatSize(budget) ? (n) => `${n} B` : formatSize,
      );
      const heaviest = files.slice(0, MOST_NAMED).map((file) => `${file.path} (${formatSize(file.bytes)})`);
      const message = `${path} weighs ${shown} with all that it loads, over its page_budget of ${most}`;
      const hint = `its heaviest files: ${heaviest.join(", ")}; webby weigh shows them all`;
      trace.report(diagnose("error", message, { at: source, hint }));
    }
  },
};
