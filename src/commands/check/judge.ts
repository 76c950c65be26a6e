import { isHtml, pathOfAddress, percentDecoded } from "../../base/addresses.ts";
import { climbs, endingOf } from "../../base/paths.ts";
import type { Destination, SiteUrls } from "../../base/site-urls.ts";
import { isPattern, readRedirects } from "./redirects.ts";
import { type Purpose, readText } from "./scan.ts";
import type { Served, ServedFile } from "./served.ts";

/** What is wrong with a link. `form` is only a risk: its file is there, but under the other Unicode form. */
export type Fault = Destination & {
  /** The page may well work without it, as it does without a source map. */
  isOptional?: boolean;
} & (
    | { kind: "file" | "climbs" | "outside" | "local" }
    | { kind: "picture"; format: string }
    | { kind: "anchor" | "form"; file: ServedFile }
    // That page's import maps do not cover the specifier, or map it to a URL that leads nowhere.
    | { kind: "import"; page: string; mapped?: string }
  );

/** The top of a page, a script's route, or a view or clip of an image. */
const NEEDS_NO_ANCHOR = /^(?:$|top$|[!/]|svgView\(|xywh=|t=[\d,n])/i;

/** A file on the author's own computer. */
const LOCAL = /^(?:file:|[a-z]:(?:[\\/]|%5c))/i;

/** Where a URL leads, if it is one to check. A local file has its whole URL as its address. */
export const destinationOf = (url: string, from: string | undefined, urls: SiteUrls): Destination | undefined =>
  LOCAL.test(url) ? { address: url, path: pathOfAddress(url), query: "", fragment: "" } : urls.onHost(url, from);

/** An app's own addresses may hold a dot, as `/users/ann.lee` does, but do not end like these. */
const FILE_ENDING = /\.(?:html?|pdf|zip|epub|txt|xml|csv|docx?|xlsx?|png|jpe?g|gif|webp|svg|mp[34])$/i;

/** Browsers give up after as many. */
const MOST_REDIRECTS = 20;

export type Judge = (destination: Destination, use?: Purpose) => Fault | undefined;

export function judgeOf(urls: SiteUrls, served: Served): Judge {
  const rules = served.find("_redirects")?.real;
  const ruleFor = readRedirects(rules ? readText(rules) : "", urls);

  /** Whether a rule leads from a missing file to something that serves for it. */
  function isRedirected(request: Destination, use: Purpose, hops = 0): boolean {
    const rule = ruleFor(request);
    if (!rule || rule.status >= 400 || hops > MOST_REDIRECTS) return false;
    const target = /[/=]:\w/.test(rule.to) ? undefined : urls.onHost(rule.to, "");
    const path = urls.pathInSite(target);
    if (!target || path === undefined) return true;
    // One page for all addresses, as an app has, stands in for no picture, script, stylesheet or other file.
    const isFile = use !== "visit" || (rule.status < 300 && FILE_ENDING.test(request.path));
    if (isFile && isPattern(rule) && (isHtml(path) || !endingOf(path))) return false;
    // A rewrite may lead to a function of the host's.
    return rule.status < 300 || served.find(path) !== undefined || isRedirected(target, use, hops + 1);
  }

  return (destination, use = "load") => {
    const { address, path, fragment } = destination;
    if (LOCAL.test(address)) return { ...destination, kind: "local" };
    if (climbs(path)) return { ...destination, kind: "climbs" };
    const inSite = urls.pathInSite(destination);
    const file = served.find(inSite);
    if (!file && isRedirected(destination, use)) return undefined;
    if (!file) return { ...destination, kind: inSite === undefined ? "outside" : "file" };
    const format = use === "show" && served.unshownFormatOf(file);
    if (format) return { ...destination, kind: "picture", format };
    const anchors = NEEDS_NO_ANCHOR.test(fragment) ? undefined : served.anchorsOf(file);
    if (anchors && !anchors.has(fragment) && !anchors.has(percentDecoded(fragment))) {
      return { ...destination, kind: "anchor", file };
    }
    const isSpelledAlike = `${urls.folder}${file.path}`.startsWith(percentDecoded(address));
    return isSpelledAlike ? undefined : { ...destination, kind: "form", file };
  };
}
