import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import type { Value } from "../../template/values.ts";
import type { Aliased } from "./alias-pages.ts";

/** `redirect_from` is Jekyll's name for what Hugo and Zola call `aliases`. */
const KEYS = ["aliases", "redirect_from"];

/** A redirect at each of a page's former addresses. */
const aliases: Step<Aliased> = {
  // Only the pages know what its outputs are.
  outputs: (project) => (project.aliases === false ? [] : ["."]),

  summarize({ page }, { source }) {
    if (!page || KEYS.every((key) => !page.fields[key])) return undefined;
    return {
      source,
      aliases: KEYS.flatMap((key) =>
        [(page.fields[key] as Value) ?? []].flat().map((value): [string, Value] => [key, value]),
      ),
    };
  },

  run: async (_, work, summaries) =>
    summaries.length > 0 ? (await import("./alias-pages.ts")).writeAliases(summaries, work) : undefined,
};

export const redirects: Feature = { steps: { aliases } };
