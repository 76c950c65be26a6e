import { isHtml } from "../../../base/addresses.ts";
import { remember, TextCache } from "../../../base/memo.ts";
import { byText } from "../../../base/paths.ts";
import { fileAt, type OutputUrls, type SiteUrls, siteUrlsOf } from "../../../base/site-urls.ts";
import type { Project } from "../../../config/project.ts";
import { transferSize } from "../../../engine/compress.ts";
import type { UrlKind } from "../../../markup/references.ts";
import { usage } from "../purge/usage.ts";
import { wordsOfPage, wordsOfScript } from "../purge/words.ts";
import { type Load, loadsOfPage, loadsOfScript, loadsOfSheets, readSheet, type SheetLoads } from "./loads.ts";

export const CATEGORIES = ["html", "css", "scripts", "images", "fonts", "other"] as const;

export type Category = (typeof CATEGORIES)[number];

const categories: Partial<Record<UrlKind, Category>> = {
  stylesheet: "css",
  script: "scripts",
  image: "images",
  font: "fonts",
};

export interface WeighedFile {
  /** The path from the output folder. */
  path: string;
  kind: Category;
  /** The size gzipped, unless its format is compressed already. */
  bytes: number;
}

export interface WeighedPage {
  path: string;
  bytes: number;
  /** The page and all that it loads from the site, heaviest first. */
  files: WeighedFile[];
  /** The URLs that it loads from elsewhere, which are not counted. */
  remote: string[];
}

/** A built site. */
export interface BuiltSite {
  sizes: ReadonlyMap<string, number>;
  read(path: string): Buffer;
}

export const heaviestFirst = (a: { bytes: number; path: string }, b: { bytes: number; path: string }): number =>
  b.bytes - a.bytes || byText(a.path, b.path);

/** What has been found so far, on the way through one page. */
interface Visit {
  kinds: Map<string, Category>;
  remote: Set<string>;
}

function perPath<T>(make: (path: string) => T): (path: string) => T {
  const made = new Map<string, T>();
  return (path) => remember(made, path, () => make(path));
}

/** Weighs pages. What they share is read and compressed once. */
export class Weigher {
  readonly #urls: SiteUrls;
  readonly #inlineSheets = new TextCache<SheetLoads>(1_000_000);
  readonly #bytesOf = perPath((path) => transferSize(path, this.files.sizes.get(path) ?? 0, this.files.read));
  readonly #sheetAt = perPath((path) => readSheet(this.#textOf(path)));
  readonly #importsOf = perPath((path) => loadsOfScript(this.#textOf(path)));
  readonly #usageOf = perPath((path) => usage(wordsOfScript(this.#textOf(path)), []));

  constructor(
    project: Pick<Project, "url" | "base">,
    private readonly files: BuiltSite,
  ) {
    this.#urls = siteUrlsOf(project);
  }

  weigh(path: string): WeighedPage {
    const visit: Visit = { kinds: new Map([[path, "html"]]), remote: new Set() };
    this.#visitDocument(path, visit);
    const files = [...visit.kinds].map(([each, kind]) => ({ path: each, kind, bytes: this.#bytesOf(each) }));
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    return { path, bytes, files: files.sort(heaviestFirst), remote: [...visit.remote].sort() };
  }

  /** The output that a server would send for a URL. */
  outputAt(url: string, from = this.#urls.inOutput("")): string | undefined {
    const path = from.pathOf(url);
    return path === undefined ? undefined : fileAt(path, (file) => this.files.sizes.has(file));
  }

  #textOf(path: string): string {
    return String(this.files.read(path));
  }

  /** Each document has stylesheets and scripts of its own, and a page with frames has several documents. */
  #visitDocument(document: string, visit: Visit): void {
    const sheets: (SheetLoads & { from: OutputUrls })[] = [];
    const scripts: string[] = [];
    const addSheet = (sheet: SheetLoads, from: OutputUrls) => {
      sheets.push({ ...sheet, from });
      for (const url of sheet.imports) add({ url, kind: "stylesheet" }, from);
    };
    const add = ({ url, kind }: Load, from: OutputUrls): void => {
      if (/^(?:data|blob|about|javascript):/i.test(url)) return;
      const [remote, path] = [from.remoteOf(url), this.outputAt(url, from)];
      if (remote) visit.remote.add(remote);
      if (path === undefined || visit.kinds.has(path)) return;
      const isFrame = kind === "other" && isHtml(path);
      visit.kinds.set(path, isFrame ? "html" : (categories[kind] ?? "other"));
      if (isFrame) this.#visitDocument(path, visit);
      else if (kind === "stylesheet") addSheet(this.#sheetAt(path), this.#urls.inOutput(path));
      else if (kind === "script") {
        scripts.push(path);
        for (const load of this.#importsOf(path)) add(load, this.#urls.inOutput(path));
      }
    };

    const html = this.#textOf(document);
    const { loads, styles, base } = loadsOfPage(html);
    const from = this.#urls.inOutput(document, base);
    for (const sheet of styles.map((css) => this.#inlineSheets.get(css, () => readSheet(css)))) addSheet(sheet, from);
    for (const load of loads) add(load, from);

    if (sheets.every(({ images, faces }) => images.length + faces.length === 0)) return;
    const words = wordsOfPage(html);
    const usages = [usage(words, []), ...scripts.map((script) => this.#usageOf(script))];
    const isUsed = (name: string) => usages.some((each) => each(name));
    const loadsOf = loadsOfSheets(sheets, { html, isUsed, values: words.values });
    for (const sheet of sheets) for (const load of loadsOf(sheet)) add(load, sheet.from);
  }
}
