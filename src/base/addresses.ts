import { posix } from "node:path";
import { nameOf } from "./paths.ts";
import { quietly } from "./quietly.ts";

/** Needs no further escaping in any attribute, stylesheet or script. */
export const escapeUrl = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

// An address is a percent-encoded URL path from the site's root, with no slash in front.

export const addressOf = (path: string): string =>
  /^[\w./-]*$/.test(path) ? path : path.split("/").map(escapeUrl).join("/");

/** A stray `%` stands for itself, as it does for servers. */
export const percentDecoded = (text: string): string =>
  text.includes("%") ? (quietly(() => decodeURIComponent(text)) ?? text) : text;

/** The path that an address spells, in composed Unicode. */
export const pathOfAddress = (address: string): string => percentDecoded(address).normalize();

export const withoutIndex = (path: string): string =>
  nameOf(path) === "index.html" ? path.slice(0, -"index.html".length) : path;

export const isHtml = (path: string): boolean => /\.html?$/i.test(path);

/** Whether a page is named after one of HTTP's error codes, as `404.html` is. */
export const hasStatusName = (path: string): boolean =>
  /(?:^|\/)(?:40[\dx]|41[0-8]|42[1-689]|431|451|50[0-8x]|51[01])\.html?$/.test(path);

/** The path of a URL within the site, and its query and fragment. Nothing if it names another host or scheme. */
export function splitUrl(url: string): [path: string, suffix: string] | undefined {
  if (/^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url)) return undefined;
  const end = url.search(/[?#]|$/);
  return [url.slice(0, end), url.slice(end)];
}

/** Where a URL's path leads from the address `from`. Nothing if it starts at the host's root and misses `base`. */
export function resolveAddress(path: string, from: string, base: string): string | undefined {
  if (path.startsWith("/")) return `${path}/`.startsWith(base) ? path.slice(base.length) : undefined;
  if (path === "") return from;
  const folder = from.slice(0, from.lastIndexOf("/") + 1);
  return posix.normalize(folder + path.replace(/(?<=^|\/)\.\.?$/, "$&/")).replace(/^\.\/$/, "");
}

export function relativeUrl(to: string, from: string): string {
  const [here, there] = [from.split("/").slice(0, -1), to.split("/")];
  let shared = 0;
  while (shared < here.length && shared < there.length - 1 && here[shared] === there[shared]) shared++;
  const url = "../".repeat(here.length - shared) + there.slice(shared).join("/");
  // A colon in the first segment would read as a scheme.
  return /^(?:[^/]*:|$)/.test(url) ? `./${url}` : url;
}
