import type { Value } from "../../macros/values.ts";
import type { Aliased } from "./alias-pages.ts";
import type { Step } from "./step.ts";

/** `redirect_from` is Jekyll's name for what Hugo and Zola call `aliases`. */
const KEYS = ["aliases", "redirect_from"];

/** A redirect at each of a page's former addresses. */
export const aliases: Step<Aliased> = {
  // Only the pages know what its outputs are.
  outputs: (project) => (project.aliases ? ["."] : []),

  summarize({ page, isShared }, { source }) {
    const found = KEYS.flatMap((key) => [page?.fields[key] ?? []].flat().map((value): [string, Value] => [key, value]));
    return { source: isShared ? "" : source, aliases: found.length > 0 ? found : undefined };
  },

  run: async (context) => (await import("./alias-pages.ts")).writeAliases(context),
};
