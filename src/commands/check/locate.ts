import { posix } from "node:path";
import { isHtml, pathOfAddress, percentDecoded, splitUrl } from "../../base/addresses.ts";
import type { Source, Span } from "../../base/diagnostic.ts";
import type { Disk } from "../../base/disk.ts";
import { remember } from "../../base/memo.ts";
import { climbs, isIndex, isWithin, nameOf, resolvePath } from "../../base/paths.ts";
import type { Destination, SiteUrls } from "../../base/site-urls.ts";
import { outputOf } from "../../config/project.ts";
import { diskOf } from "../../engine/site.ts";
import type { Builder } from "../build/builder.ts";
import type { BuiltFile } from "../build/report.ts";
import { destinationOf, type Fault } from "./judge.ts";
import { type Mention, mentionsIn } from "./mentions.ts";
import { isStylesheet, readText } from "./scan.ts";

/** A faulty link in a built file, and how often it stands there. */
export interface Broken {
  url: string;
  count: number;
  fault: Fault;
}

/** A URL as its author wrote it, and the address that it starts from. */
export interface WrittenUrl {
  url: string;
  from: string | undefined;
  at: Span;
}

interface Candidate extends WrittenUrl {
  role: Mention["role"];
  /** The candidates with the least of it win. */
  doubt: number;
}

const LAST_RESORT = 9;

/** A link to a file that exists may have been respelled on its way, as from `a.md` to `a/`. */
const anchorKey = ({ path, fragment }: Destination): string =>
  `${path.replace(/(?:(?:^|\/)index)?\.\w+$|\/$/, "")}#${percentDecoded(fragment)}`;

/** Equal for the links that are wrong in the same way. */
export const keyOfFault = (fault: Fault): string => (fault.kind === "anchor" ? anchorKey(fault) : fault.path);

/** Traces built URLs back to the authors' files, by where they lead: their spelling may have changed. */
export class Locator {
  readonly #disk: Disk;
  readonly #pages = new Map<string, BuiltFile>();
  readonly #shared = new Map<string, [Source, Mention[]]>();

  constructor(
    private readonly builder: Builder,
    private readonly urls: SiteUrls,
    files: readonly BuiltFile[],
  ) {
    this.#disk = diskOf(builder.project);
    for (const file of files) if (isHtml(file.path)) remember(this.#pages, file.source, () => file);
  }

  /** The origins of a file's broken links, by their keys. Its relative URLs start `from` there. */
  locate(file: BuiltFile, from: string | undefined, broken: ReadonlyMap<string, Broken>): Map<string, WrittenUrl[]> {
    const found = new Map<string, Candidate[]>();
    const { configName } = this.builder.project;
    const starts = from === this.urls.hostAddressOf(file.path) ? this.#startsOf(file) : [from];
    const rebased = isStylesheet(file.path) ? byEachTail(broken) : undefined;
    for (const path of [...this.builder.readsOf(file.source), ...(configName ? [configName] : [])]) {
      const isOwn = path === file.source;
      const [source, mentions] = isOwn ? this.#read(path) : remember(this.#shared, path, () => this.#read(path));
      // The content of another page keeps leading where it did there.
      const shown = isOwn ? undefined : this.#pages.get(path);
      const froms = shown ? [...this.#startsOf(shown), ...starts] : starts;
      for (const { url, offset, role } of mentions) {
        const add = (key: string, from: string | undefined, doubt: number) => {
          // In an asset, a URL starts from the asset's own source, and may be right although the page's is wrong.
          const isUnsure = role === "link" && !isOwn && !shown && this.#namesFile(url, path);
          const at = { source, offset };
          remember(found, key, () => []).push({ url, from, at, role: isUnsure ? "likely" : role, doubt });
        };
        for (const [index, from] of froms.entries()) {
          const to = destinationOf(url, from, this.urls);
          const key = to && [to.path, anchorKey(to)].find((each) => broken.has(each));
          if (key !== undefined) add(key, from, role === "value" ? index + 4 : index);
        }
        const key = role === "link" ? rebased?.get(tailOf(url, this.urls)) : undefined;
        if (key !== undefined) add(key, undefined, LAST_RESORT);
      }
    }
    return new Map([...found].map(([key, candidates]) => [key, choose(candidates, broken.get(key) as Broken)]));
  }

  /** Whether the file's own source has the last word of a URL, as it does if its macros put that URL together. */
  mayHaveMade({ source }: BuiltFile, fault: Fault): boolean {
    const word = fault.kind === "anchor" ? fault.fragment : nameOf(fault.path.replace(/\/$/, ""));
    return this.#read(source)[0].text.includes(word);
  }

  /** Where the author's relative URLs may start from, likeliest first: a page may have moved from under them. */
  #startsOf({ path, source }: BuiltFile): string[] {
    const { targets } = this.builder.project;
    const isMoved =
      path.endsWith("/index.html") && !isIndex(source) && targets.some(({ settings }) => settings.cleanUrls);
    const paths = isMoved ? [path.replace(/\/index\.html$/, ".html"), path] : [path];
    for (const target of targets.filter((each) => isWithin(source, each.path))) {
      paths.push(posix.join(outputOf(target), posix.relative(target.path, source)));
    }
    return paths.map((each) => this.urls.hostAddressOf(each));
  }

  /** Whether a relative URL leads from a source to another file of the project. */
  #namesFile(url: string, source: string): boolean {
    const [path] = splitUrl(url) ?? [];
    const file = path && !path.startsWith("/") && resolvePath(pathOfAddress(path), source);
    return !!file && !climbs(file) && !file.includes("\0") && this.#disk.find(file)?.isFolder === false;
  }

  #read(path: string): [Source, Mention[]] {
    const found = this.#disk.find(path);
    const text = found && !found.isFolder ? readText(found.real, this.builder.project.settings.encoding) : "";
    const source = { path, text };
    return [source, mentionsIn(source)];
  }
}

const tailOf = (url: string, urls: SiteUrls): string => urls.onHost(url, "")?.path.replace(/^(?:\.\.\/)+/, "") ?? "";

/** A bundle or an asset holds CSS from other folders, so only the end of a URL is as its author wrote it. */
function byEachTail(broken: ReadonlyMap<string, Broken>): Map<string, string> {
  const keys = new Map<string, string>();
  for (const [key, { fault }] of broken) {
    const segments = fault.path.split("/");
    for (const index of segments.keys()) keys.set(segments.slice(index).join("/"), key);
  }
  keys.delete("");
  return keys;
}

/** Every certain link, and as many of the others as it takes to explain what was built. */
function choose(candidates: readonly Candidate[], { count }: Broken): WrittenUrl[] {
  const least = candidates.reduce((least, { doubt }) => Math.min(least, doubt), LAST_RESORT);
  const best = candidates.filter(({ doubt }) => doubt === least);
  const certain = best.filter(({ role }) => role === "link");
  return certain.concat(best.filter(({ role }) => role !== "link").slice(0, Math.max(0, count - certain.length)));
}
