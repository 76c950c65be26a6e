import type { Targets } from "lightningcss";
import { remember } from "../../source/memo.ts";

/** These queries read files, load packages or look at this computer. */
const READS_OUTSIDE = /\bextends\b|\bbrowserslist config\b|\bstats\b|\bcurrent node\b/i;

const known = new Map<string, Promise<Targets>>();

/** The browsers that a browserslist query names. It rejects, with a message for the author, if the query is wrong. */
export function resolveBrowsers(query: string): Promise<Targets> {
  return remember(known, query, async () => {
    if (READS_OUTSIDE.test(query)) throw new Error("the query must name its browsers itself");
    const [{ default: browserslist }, { browserslistToTargets }] = await Promise.all([
      import("browserslist"),
      import("lightningcss"),
    ]);
    // Otherwise browserslist prints advice on updating its data, which is webby's business and not the author's.
    process.env.BROWSERSLIST_IGNORE_OLD_DATA ??= "1";
    return browserslistToTargets(browserslist(query, { path: false, stats: {} }));
  });
}
