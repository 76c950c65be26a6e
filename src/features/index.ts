import { builtins } from "../site/builtins.ts";
import { type Feature, install } from "../site/feature.ts";
import { comments } from "./comments/index.ts";
import { drafts } from "./drafts/index.ts";
import { feeds } from "./feeds/index.ts";
import { plugins } from "./plugins/index.ts";
import { redirects } from "./redirects/index.ts";
import { scripts } from "./scripts/index.ts";
import { search } from "./search/index.ts";
import { sitemap } from "./sitemap/index.ts";
import { weight } from "./weight/index.ts";

/** Every feature. Steps and rewriters run in this order. */
const features: Feature[] = [builtins, drafts, feeds, comments, redirects, sitemap, search, plugins, weight, scripts];

for (const feature of features) install(feature);
