import { weight } from "./build/optimize/index.ts";
import { aliases } from "./build/steps/aliases.ts";
import { draftFiles } from "./build/steps/draft-files.ts";
import { draftsMark } from "./build/steps/drafts-mark.ts";
import { feed } from "./build/steps/feed.ts";
import { pageBudget } from "./build/steps/page-budget.ts";
import { pluginOutputs } from "./build/steps/plugin-outputs.ts";
import { search } from "./build/steps/search.ts";
import { sitemap } from "./build/steps/sitemap.ts";
import { builtins } from "./render/builtins.ts";
import { comments } from "./render/comments.ts";
import { type Feature, install } from "./render/feature.ts";

/** Every feature. Steps and rewriters run in this order. */
const features: Feature[] = [
  builtins,
  { steps: { draftFiles, draftsMark, feed } },
  comments,
  { steps: { aliases, sitemap, search, pluginOutputs } },
  weight,
  { steps: { pageBudget } },
  { bundler: () => import("./render/scripts/index.ts") },
];

for (const feature of features) install(feature);
