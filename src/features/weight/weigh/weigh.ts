import { addressOf, isHtml } from "../../../base/addresses.ts";
import { remember, TextCache } from "../../../base/memo.ts";
import { byText } from "../../../base/paths.ts";
import { fileAt, type SiteUrls, siteUrlsOf } from "../../../base/site-urls.ts";
import type { Project } from "../../../config/project.ts";
import { transferSize } from "../../../engine/compress.ts";
import type { UrlKind } from "../../../markup/references.ts";
import { type IsUsed, usage } from "../purge/usage.ts";
import { wordsOfPage, wordsOfScript } from "../purge/words.ts";
import { type Load, loadsOfPage, loadsOfScript, loadsOfSheets, readSheet, type Sheet } from "./loads.ts";

export const CATEGORIES = ["html", "css", "scripts", "images", "fonts", "other"] as const;

export type Category = (typeof CATEGORIES)[number];

const categories: Partial<Record<UrlKind, Category>> = {
  stylesheet: "css",
  script: "scripts",
  image: "images",
  font: "fonts",
};

export interface WeighedFile {
  /** From the output folder. */
  path: string;
  kind: Category;
  /** Gzipped, unless its format is compressed already. */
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
export interface Files {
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

/** What relative URLs start from: the address of the file that holds them, and its `<base>`. */
type Start = [address: string, base?: string];

/** The stylesheets and scripts of one document, of which a page with frames has several. */
interface Parts {
  sheets: [Sheet, from: Start][];
  scripts: string[];
}

/** Weighs pages. What they share is read and compressed once. */
export class Weigher {
  readonly #urls: SiteUrls;
  readonly #bytes = new Map<string, number>();
  readonly #sheets = new Map<string, Sheet>();
  readonly #inlineSheets = new TextCache<Sheet>(1_000_000);
  readonly #imports = new Map<string, Load[]>();
  readonly #usages = new Map<string, IsUsed>();

  constructor(
    project: Pick<Project, "url" | "base">,
    private readonly files: Files,
  ) {
    this.#urls = siteUrlsOf(project);
  }

  weigh(path: string): WeighedPage {
    const visit: Visit = { kinds: new Map([[path, "html"]]), remote: new Set() };
    this.#visitPage(path, visit);
    const files = [...visit.kinds].map(([each, kind]) => ({ path: each, kind, bytes: this.#bytesOf(each) }));
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    return { path, bytes, files: files.sort(heaviestFirst), remote: [...visit.remote].sort() };
  }

  /** The output that a server would send for a URL. */
  outputAt(url: string, from = "", base = ""): string | undefined {
    const path = this.#urls.pathOf(url, from, base);
    return path === undefined ? undefined : fileAt(path, (file) => this.files.sizes.has(file));
  }

  #bytesOf(path: string): number {
    const { sizes, read } = this.files;
    return remember(this.#bytes, path, () => transferSize(path, sizes.get(path) ?? 0, read));
  }

  #visitPage(path: string, visit: Visit): void {
    const html = String(this.files.read(path));
    const { loads, styles, base = "" } = loadsOfPage(html);
    const from: Start = [addressOf(path), base];
    const parts: Parts = { sheets: [], scripts: [] };
    for (const css of styles)
      this.#addSheet(
        this.#inlineSheets.get(css, () => readSheet(css)),
        from,
        visit,
        parts,
      );
    for (const load of loads) this.#add(load, from, visit, parts);

    const sheets = parts.sheets.map(([sheet]) => sheet);
    if (sheets.every(({ images, faces }) => images.length + faces.length === 0)) return;
    const words = wordsOfPage(html);
    const usages = [usage(words, []), ...parts.scripts.map((script) => this.#usageOf(script))];
    const isUsed = (name: string) => usages.some((each) => each(name));
    const found = loadsOfSheets(sheets, { html, isUsed, values: words.values });
    for (const [index, [, url]] of parts.sheets.entries()) {
      for (const load of found[index] ?? []) this.#add(load, url, visit, parts);
    }
  }

  #usageOf(script: string): IsUsed {
    return remember(this.#usages, script, () => usage(wordsOfScript(String(this.files.read(script))), []));
  }

  #addSheet(sheet: Sheet, from: Start, visit: Visit, parts: Parts): void {
    parts.sheets.push([sheet, from]);
    for (const url of sheet.imports) this.#add({ url, kind: "stylesheet" }, from, visit, parts);
  }

  #add({ url, kind }: Load, from: Start, visit: Visit, parts: Parts): void {
    if (/^(?:data|blob|about|javascript):/i.test(url)) return;
    const remote = this.#urls.remoteOf(url, from[1]);
    if (remote) visit.remote.add(remote);
    const path = this.outputAt(url, ...from);
    if (path === undefined || visit.kinds.has(path)) return;
    const target: Start = [addressOf(path)];
    const isFrame = kind === "other" && isHtml(path);
    visit.kinds.set(path, isFrame ? "html" : (categories[kind] ?? "other"));
    const text = () => String(this.files.read(path));
    if (isFrame) this.#visitPage(path, visit);
    else if (kind === "stylesheet") {
      this.#addSheet(
        remember(this.#sheets, path, () => readSheet(text())),
        target,
        visit,
        parts,
      );
    } else if (kind === "script") {
      parts.scripts.push(path);
      for (const load of remember(this.#imports, path, () => loadsOfScript(text())))
        this.#add(load, target, visit, parts);
    }
  }
}
