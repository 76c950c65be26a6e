import type { Targets } from "lightningcss";
import { remember } from "../../../base/memo.ts";

/** These queries read files, load packages or look at this computer. */
const READS_OUTSIDE = /\bextends\b|\bbrowserslist config\b|\bstats\b|\bcurrent node\b/i;

const known = new Map<string, Promise<Targets>>();

/** The browsers that a browserslist query names. It rejects, with a message for the author, if the query is wrong. */
export async function browsersOf(query: string): Promise<string[]> {
  if (READS_OUTSIDE.test(query)) throw new Error("the query must name its browsers itself");
  const { default: browserslist } = await import("browserslist");
  // Otherwise browserslist prints advice on updating its data, which is webby's business and not the author's.
  process.env.BROWSERSLIST_IGNORE_OLD_DATA ??= "1";
  return browserslist(query, { path: false, stats: {} });
}

/** The same, as lightningcss takes them. */
export function resolveBrowsers(query: string): Promise<Targets> {
  return remember(known, query, async () => {
    const [browsers, { browserslistToTargets }] = await Promise.all([browsersOf(query), import("lightningcss")]);
    return browserslistToTargets(browsers.map(equivalentOf));
  });
}

/**
 * lightningcss has no data on these browsers, and would take them to support everything. Each counts as a browser
 * with the same engine, at an age no younger than its own.
 */
const EQUIVALENTS: Partial<Record<string, (version: string) => string>> = {
  and_chr: (version) => `chrome ${version}`,
  and_ff: (version) => `firefox ${version}`,
  ie_mob: (version) => `ie ${version}`,
  op_mob: (version) => `opera ${version}`,
  op_mini: () => "opera 12",
  kaios: (version) => (version.startsWith("2") ? "firefox 48" : "firefox 84"),
  bb: (version) => (version === "7" ? "safari 5" : "safari 6"),
  and_qq: () => "chrome 78",
  and_uc: () => "chrome 78",
  baidu: () => "chrome 78",
};

function equivalentOf(browser: string): string {
  const [name = "", version = ""] = browser.split(" ");
  return EQUIVALENTS[name]?.(version) ?? browser;
}
