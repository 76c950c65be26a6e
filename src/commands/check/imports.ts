import { remember } from "../../base/memo.ts";
import type { SiteUrls } from "../../base/site-urls.ts";
import { isScriptType } from "../../markup/references/html.ts";
import { findReferences, type Reference, urlSyntaxOf } from "../../markup/references.ts";
import { PLAIN_AND_LINKS, scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { ImportMap } from "./import-map.ts";
import type { Fault, Judge } from "./judge.ts";
import { type Broken, keyOfFault } from "./locate.ts";
import type { Served, ServedFile } from "./served.ts";

/** What came of one specifier in one file, over all the pages that load it. */
interface ImportResult {
  /** The fault on the first page on which the import fails. */
  fault?: Fault;
  worksSomewhere?: boolean;
  /** The import failed on a page that cannot do without it, unlike one that reaches it only through `import()`. */
  isNeeded?: boolean;
  isMapped?: boolean;
}

const specifiersIn = (code: string) => findReferences(code, "js").filter(({ isSpecifier }) => isSpecifier);

/** Follows each page's scripts and their imports through that page's import maps, as a browser does. */
export class ImportChecker {
  readonly #specifiers = new Map<string, Reference[]>();
  /** The results by the file's path, and then by the specifier. */
  readonly #results = new Map<string, Map<string, ImportResult>>();

  constructor(
    private readonly urls: SiteUrls,
    private readonly served: Served,
    private readonly judge: Judge,
  ) {}

  /** The page's relative URLs start `from` there. */
  addPage(page: string, html: string, from: string | undefined): void {
    if (from === undefined || !/<script/i.test(html)) return;
    const map = new ImportMap(this.urls, from);
    const [inline, sources]: [Reference[], string[]] = [[], []];
    for (const tag of scanTags(html, PLAIN_AND_LINKS)) {
      if (tag.name !== "script" || tag.closing) continue;
      const [type, src] = [valueOfAttribute(tag, "type")?.trim() ?? "", valueOfAttribute(tag, "src")];
      if (type.toLowerCase() === "importmap") map.add(html.slice(tag.end, tag.rawEnd));
      else if (!isScriptType(type)) continue;
      else if (src === undefined) inline.push(...specifiersIn(html.slice(tag.end, tag.rawEnd)));
      else sources.push(src);
    }

    /** Each script that was reached, and whether the page needs it. */
    const reached = new Map<string, boolean>();
    const load = (url: string, base: string, isNeeded: boolean): void => {
      const file = this.served.find(this.urls.pathInSite(this.urls.onHost(url, base)));
      if (!file || reached.get(file.path) || reached.get(file.path) === isNeeded) return;
      reached.set(file.path, isNeeded);
      queue.push([file.path, this.urls.hostAddressOf(file.path), this.#specifiersOf(file), isNeeded]);
    };
    const queue: [path: string, address: string, Reference[], isNeeded: boolean][] = [[page, from, inline, true]];
    for (const url of sources) load(url, from, true);

    for (const [path, address, specifiers, isFileNeeded] of queue) {
      for (const { url, kind, isDynamic } of specifiers) {
        const [mapped, isNeeded] = [map.resolve(url, address), isFileNeeded && !isDynamic];
        if (mapped !== undefined) load(mapped, from, isNeeded);
        else if (kind !== "package") load(url, address, isNeeded);
        if (mapped === undefined && kind !== "package") continue;

        // Uncopied, the specifier would keep its whole page in memory.
        const results = remember(this.#results, path, () => new Map<string, ImportResult>());
        const result = remember(results, structuredClone(url), (): ImportResult => ({}));
        const written = this.urls.onHost(url, address);
        const target = mapped === undefined ? undefined : this.urls.onHost(mapped, from);
        // What a map names in full is checked as one of the page's links.
        const isLost = target && !map.names(mapped as string) && this.judge(target) !== undefined;
        result.isMapped ||= mapped !== undefined;
        if (written && (mapped === undefined || isLost)) {
          result.fault ??= structuredClone({ ...written, kind: "import", page, mapped });
          result.isNeeded ||= isNeeded;
        } else result.worksSomewhere = true;
      }
    }
  }

  /** Whether an import map sends this URL in that file elsewhere, so that it need not lead anywhere itself. */
  isMapped(path: string, url: string): boolean {
    return this.#results.get(path)?.get(url)?.isMapped === true;
  }

  /** Once all pages are added. A script may call `import()` only on the pages that provide for it. */
  *brokenIn(path: string): Generator<[string, Broken]> {
    for (const [url, { fault, isNeeded, worksSomewhere }] of this.#results.get(path) ?? []) {
      if (!fault || (worksSomewhere && !isNeeded)) continue;
      yield [keyOfFault(fault), { url, fault: { ...fault, isOptional: !isNeeded }, count: 1 }];
    }
  }

  #specifiersOf(file: ServedFile): Reference[] {
    if (urlSyntaxOf(file.path) !== "js") return [];
    return remember(this.#specifiers, file.path, () => structuredClone(specifiersIn(this.served.textOf(file))));
  }
}
