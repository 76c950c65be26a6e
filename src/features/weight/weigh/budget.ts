import { isHtml } from "../../../base/addresses.ts";
import { diagnose } from "../../../base/diagnostic.ts";
import { formatSize } from "../../../base/limits.ts";
import type { Step } from "../../../engine/steps.ts";

const MOST_NAMED = 5;

/** Fails the build for each page that weighs more than its `page_budget`, with all that it loads. */
export const pageBudget: Step<{ source: string; budget: number }> = {
  // It writes nothing.
  outputs: (project) => (project.checksPageBudgets ? ["."] : []),

  summarize: ({ path, isShared, isRedirect }, { source, settings: { pageBudget: budget } }) =>
    budget && isHtml(path) && !isShared && !isRedirect ? { source, budget } : undefined,

  async run(_, work, summaries) {
    const { site, reader } = work;
    const sizes = new Map(site.outputs.all(reader).map(({ path, size }) => [path, size]));
    const { heaviestFirst, Weigher } = await import("./weigh.ts");
    const weigher = new Weigher(site.project, { sizes, read: (path) => site.outputs.read(path, reader) });
    const over = summaries.flatMap(([{ path }, summary]) => {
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
      work.report(diagnose("error", message, { at: source, hint }));
    }
  },
};
