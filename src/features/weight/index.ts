import { isHtml } from "../../base/addresses.ts";
import type { Project } from "../../config/project.ts";
import type { Rewriter, Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import { pathIn } from "../../template/functions.ts";
import type { Replaced } from "./images/copies.ts";
import { KEYS, SAVED, type Saving, usesKey, WEIGHT } from "./names.ts";
import type { Survey } from "./survey.ts";
import { pageBudget } from "./weigh/budget.ts";

const isOn = (project: Project): boolean => KEYS.some((key) => usesKey(project, key));

const FINGERPRINTED = /\.[\da-f]{10}\.css$/;

const rewriter: Rewriter<Survey> = {
  isOn,
  summarize: async (output, _, work) => (await import("./survey.ts")).survey(output, work),
  takes({ path, copyOf, isShared, isRedirect }, job, survey) {
    if (!survey || !KEYS.some((key) => job.settings[key])) return false;
    // A `.min.css` is copied only because it needs no minifying.
    if (/\.css$/i.test(path)) return copyOf === undefined || job.isCopiedByDefault === true;
    const mayChange =
      job.settings.fonts || survey.images?.length || survey.names.some((name) => FINGERPRINTED.test(name));
    return isHtml(path) && copyOf === undefined && !isShared && !isRedirect && Boolean(mayChange);
  },
  run: async (output, job, work) => (await import("./rewrite.ts")).rewrite(output, job, work),
};

const total = (all: Saving[]): Saving => ({
  before: all.reduce((sum, { before }) => sum + before, 0),
  after: all.reduce((sum, { after }) => sum + after, 0),
});

/** Says what was saved, and what was not. It writes nothing. */
const savings: Step<Replaced[]> = {
  outputs: (project) => (isOn(project) ? ["."] : []),
  async run(_, work) {
    const overview = await work.ask((await import("./overview.ts")).overviewQuery, null);
    await (await import("./purge/plugin-outputs.ts")).checkPluginOutputs(overview, work);
    const replaced = work.site.outputs.summaries<Replaced[]>(SAVED, work.reader).flatMap(([, each]) => each);
    const purged = Array.from(overview.stylesheets, ([file, { size }]) => ({ before: file.size, after: size }));
    const sizes = {
      images: [...new Map(replaced).values()],
      purge: purged.filter(({ before, after }) => after < before),
      fonts: [...overview.subsets.values()],
    };
    const keys = KEYS.filter((key) => usesKey(work.site.project, key));
    return { saved: Object.fromEntries(keys.map((key) => [key, total(sizes[key])])) };
  },
};

export const weight: Feature = {
  functions: {
    image: {
      args: ["path", "[options]"],
      apply: async ([path, options], context) =>
        (await import("./images/image-function.ts")).imageValue(pathIn(path, "image", context), options, context),
    },
  },
  lateModules: [() => import("./rewrite.ts"), () => import("./images/encode.ts")],
  rewriters: { [WEIGHT]: rewriter },
  steps: { [SAVED]: savings, pageBudget },
};
