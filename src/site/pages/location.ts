import { posix } from "node:path";
import { addressOf, hasStatusName, relativeUrl, withoutIndex } from "../../base/addresses.ts";
import { nameOf } from "../../base/paths.ts";
import type { Project } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";

/** Where an output goes. */
export interface Location {
  output: string;
  /** What others link to. */
  address: string;
  /** The address that it would have without `clean_urls` and `permalink`. Its author's relative URLs start from here. */
  natural: string;
  /** A server shows a page such as `404.html` at any address, so it cannot know its own folder. */
  isStatusPage: boolean;
}

interface Placing extends Pick<Job, "isExact" | "isNumbered"> {
  cleanUrls?: boolean;
}

export function locationAt(path: string, { cleanUrls, isExact, isNumbered }: Placing = {}): Location {
  const isStatusPage = hasStatusName(path) && (!isNumbered || /^404\.html?$/.test(path));
  const moves = cleanUrls && !isExact && path.endsWith(".html") && nameOf(path) !== "index.html" && !isStatusPage;
  const output = moves ? posix.join(path.slice(0, -".html".length), "index.html") : path;
  const address = addressOf(cleanUrls ? withoutIndex(output) : output);
  return { output, address, natural: addressOf(path), isStatusPage };
}

/** Where a job's output goes unless its front matter moves it. */
export const locationOf = ({ mode, output, isExact, isNumbered, settings }: Job): Location =>
  locationAt(output, { isExact, isNumbered, cleanUrls: settings.cleanUrls && mode === "compile" });

/** Whether `clean_urls` or `permalink` has moved it. */
export const isMoved = ({ output, natural }: Location): boolean => addressOf(output) !== natural;

/** A page's URL from the host's root. */
export const urlOf = ({ address }: Location, { base }: Project): string => base + withoutIndex(address);

/** The URL of an address, as the output at that location must write it. */
export const urlFrom = (from: Location, address: string, { base }: Project): string =>
  from.isStatusPage ? base + address : relativeUrl(address, from.address);
