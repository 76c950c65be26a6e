import type { Targets } from "lightningcss";
import { loadLibrary } from "../../../base/library.ts";
import { remember } from "../../../base/memo.ts";

/** These queries read files, load packages or look at this computer. */
const READS_OUTSIDE = /\bextends\b|\bbrowserslist config\b|\bstats\b|\bcurrent node\b/i;

const known = new Map<string, Targets>();

/** The browsers that a browserslist query names. It throws, with a message for the author, if the query is wrong. */
export function browsersOf(query: string): string[] {
  if (READS_OUTSIDE.test(query)) throw new Error("the query must name its browsers itself");
  const browserslist: typeof import("browserslist") = loadLibrary("browserslist");
  // Otherwise browserslist prints advice on updating its data, which is webby's business and not the author's.
  process.env.BROWSERSLIST_IGNORE_OLD_DATA ??= "1";
  return browserslist(query, { path: false, stats: {} });
}

/** A query's browsers, as lightningcss takes them. */
export function resolveBrowsers(query: string): Targets {
  const { browserslistToTargets }: typeof import("lightningcss") = loadLibrary("lightningcss");
  return remember(known, query, () => browserslistToTargets(browsersOf(query).map(equivalentOf)));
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
