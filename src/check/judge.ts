import { climbs } from "../source/paths.ts";
import { type Destination, type Host, percentDecoded } from "./destination.ts";
import { readRedirects } from "./redirects.ts";
import { readText } from "./scan.ts";
import type { Served, ServedFile } from "./served.ts";

/** What is wrong with a link. `form` is only a risk: its file is there, but under the other Unicode form. */
export type Fault = Destination & {
  /** The page may well work without it, as it does without a source map. */
  isOptional?: boolean;
} & (
    | { kind: "file" | "climbs" | "outside" }
    | { kind: "anchor" | "form"; file: ServedFile }
    // That page's import maps do not cover the specifier, or map it to a URL that leads nowhere.
    | { kind: "import"; page: string; mapped?: string }
  );

/** The top of a page, a script's route, or a view or clip of an image. */
const NEEDS_NO_ANCHOR = /^(?:$|top$|[!/]|svgView\(|xywh=|t=[\d,n])/i;

export type Judge = (destination: Destination) => Fault | undefined;

export function judgeOf(host: Host, served: Served): Judge {
  const rules = served.find("_redirects")?.real;
  const isRedirected = readRedirects(rules ? readText(rules) : "", host);

  return (destination) => {
    const { address, path, fragment } = destination;
    if (climbs(path)) return { ...destination, kind: "climbs" };
    const inSite = host.pathInSite(destination);
    const file = inSite === undefined ? undefined : served.find(inSite);
    if (!file) {
      return isRedirected(path) ? undefined : { ...destination, kind: inSite === undefined ? "outside" : "file" };
    }
    const anchors = NEEDS_NO_ANCHOR.test(fragment) ? undefined : served.anchorsOf(file);
    if (anchors && !anchors.has(fragment) && !anchors.has(percentDecoded(fragment))) {
      return { ...destination, kind: "anchor", file };
    }
    const isSpelledAlike = `${host.folder}${file.path}`.startsWith(percentDecoded(address));
    return isSpelledAlike ? undefined : { ...destination, kind: "form", file };
  };
}
