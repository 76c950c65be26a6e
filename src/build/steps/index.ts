import { aliases } from "./aliases.ts";
import { commentScript } from "./comment-script.ts";
import { draftFiles } from "./draft-files.ts";
import { draftsMark } from "./drafts-mark.ts";
import { feed } from "./feed.ts";
import { pageBudget } from "./page-budget.ts";
import { pluginOutputs } from "./plugin-outputs.ts";
import { search } from "./search.ts";
import { sitemap } from "./sitemap.ts";
import type { Step } from "./step.ts";

/** The whole-site steps, in the order in which they run. */
export const steps: Record<string, Step<unknown>> = {
  draftFiles,
  draftsMark,
  feed,
  commentScript,
  aliases,
  sitemap,
  search,
  pluginOutputs,
  pageBudget,
};
