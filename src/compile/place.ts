import { posix } from "node:path";
import type { Project } from "../config/project.ts";
import { addressOf, isStatusPage, relativeUrl, withoutIndex } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { nameOf } from "../source/paths.ts";

/** Where an output goes. */
export interface Place {
  output: string;
  /** What others link to. */
  address: string;
  /** The address that its author's relative URLs start from, which `clean_urls` does not change. */
  natural: string;
}

export function placeAt(path: string, isClean: boolean, isExact = false): Place {
  const moves = isClean && !isExact && path.endsWith(".html") && nameOf(path) !== "index.html" && !isStatusPage(path);
  const output = moves ? posix.join(path.slice(0, -".html".length), "index.html") : path;
  return { output, address: addressOf(isClean ? withoutIndex(output) : output), natural: addressOf(path) };
}

/** From the host's root. */
export const urlOf = ({ address }: Place, { base }: Project): string => base + withoutIndex(address);

/** How that output spells the URL of an address. */
export const speller = (place: Place, { base }: Project) =>
  isStatusPage(place.output)
    ? (address: string) => base + address
    : (address: string) => relativeUrl(address, place.address);

/** A URL that this output holds, in full. */
export function absoluteUrl(url: string, { address }: Place, project: Project): string {
  if (!project.url)
    throw new Mistake("absolute needs the site's address", { hint: 'add url = "https://example.org/" to the config' });
  const here = new URL(project.base + address, project.url).href;
  if (!URL.canParse(url, here)) throw new Mistake(`${url} is not a URL`);
  return new URL(url, here).href;
}
