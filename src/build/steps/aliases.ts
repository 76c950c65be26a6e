import type { Value } from "../../macros/values.ts";
import type { Aliased, Owners } from "./alias-pages.ts";
import type { Step } from "./step.ts";

/** `redirect_from` is Jekyll's name for what Hugo and Zola call `aliases`. */
const KEYS = ["aliases", "redirect_from"];

/** A redirect at each of a page's former addresses. */
export const aliases: Step<Aliased, Owners> = {
  // Only the pages know what its outputs are.
  outputs: (project) => (project.aliases === false ? [] : ["."]),

  summarize({ page }, { source }) {
    if (!page || KEYS.every((key) => !page.fields[key])) return undefined;
    return {
      source,
      aliases: KEYS.flatMap((key) => [page.fields[key] ?? []].flat().map((value): [string, Value] => [key, value])),
    };
  },

  gather(done) {
    if (!done.some(([, { outputs }]) => outputs.some(({ summaries }) => summaries?.aliases))) return undefined;
    const owners = done.flatMap(([, { source, outputs }]) =>
      outputs.map(({ path, isShared }): Owners[number] => [path, isShared ? "" : source]),
    );
    return [...new Map(owners)].sort();
  },

  run: async (context) => (await import("./alias-pages.ts")).writeAliases(context),
};
