import { fstatSync, openSync, realpathSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { hasStatusName } from "../../base/addresses.ts";
import { type Diagnostic, isError } from "../../base/diagnostic.ts";
import { stampOf } from "../../base/disk.ts";
import { folderOf, isUnder } from "../../base/paths.ts";
import { statsOf } from "../../engine/output-folder.ts";
import { SEARCH_FOLDER } from "../../features/search/index.ts";
import type { Builder } from "../build/builder.ts";
import type { Report } from "../build/report.ts";
import { type Frame, framesOf } from "./frames.ts";
import { warningsOf } from "./warnings.ts";
import type { Outcome } from "./watch.ts";

export interface OpenFile {
  path: string;
  descriptor: number;
  size: number;
}

/** Among other numbered pages, `404.html` is an ordinary one. */
const isNumberedPage = (path: string) => /\/\d+\.html?$/.test(path);

/** The site as the last build left it, and the browsers that show it. */
export class Preview {
  builder?: Builder;
  /**
   * Browsers are told when pages and stylesheets last changed, not what happened, so one that missed a message, or
   * outlived a server, still does the right thing.
   */
  readonly state = { pages: Date.now(), styles: 0, search: 0, errors: [] as Frame[] };
  #report?: Report;
  #files = new Set<string>();
  /** Stamps of the files sent. Another server of this project may write a change first, and this build then not. */
  readonly #sent = new Map<string, string>();
  readonly #listeners = new Set<ServerResponse>();

  get base(): string {
    return this.builder?.project.base ?? "/";
  }

  has(path: string): boolean {
    return this.#files.has(path);
  }

  /** It was built, and has since been removed, as with all of `.webby/`. */
  hasLost(path: string): boolean {
    return this.builder !== undefined && this.has(path) && !statsOf(join(this.builder.project.out, path));
  }

  /** The `404.html` that is nearest above an output path, such as a language's own. */
  missingPageFor(path: string): string {
    for (let folder = folderOf(path); folder !== "." && folder !== ""; folder = folderOf(folder)) {
      const isSeries = (each: string) => folderOf(each) === folder && isNumberedPage(each) && !hasStatusName(each);
      if (this.has(`${folder}/404.html`) && ![...this.#files].some(isSeries)) return `${folder}/404.html`;
    }
    return "404.html";
  }

  /** Only a file of the build, and never through a link that leaves the site. The caller closes it. */
  open(path: string): OpenFile | undefined {
    const out = this.builder?.project.out;
    if (!out || !this.has(path) || !statsOf(join(out, path))?.isFile()) return undefined;
    const real = realpathSync.native(join(out, path));
    if (!isUnder(real, out)) return undefined;
    const descriptor = openSync(real, "r");
    const stats = fstatSync(descriptor);
    this.#sent.set(path, stampOf(stats));
    return { path, descriptor, size: stats.size };
  }

  update({ report, builder = this.builder }: Outcome): void {
    const { state, base } = this;
    const changed = report.files.filter(({ path, written }) => written || !this.has(path)).map(({ path }) => path);
    for (const [path, stamp] of this.#sent) {
      const stats = statsOf(join(report.out, path));
      if (stats && stampOf(stats) === stamp) continue;
      changed.push(path);
      this.#sent.delete(path);
    }
    // A page that fails keeps its last good output.
    this.#files = new Set([...(report.ok ? [] : this.#files), ...report.files.map(({ path }) => path)]);
    for (const path of report.removed) this.#files.delete(path);
    this.builder = builder;
    this.#report = report;

    const isStyle = (path: string) => /\.css(?:\.map)?(?:\.gz|\.br)?$/i.test(path);
    // The search index follows an edit by a moment, and only a page that is searching reloads again for it.
    const isShown = (path: string) => !(builder?.project.search && path.startsWith(SEARCH_FOLDER));
    if (base !== this.base || report.removed.some(isShown) || !changed.filter(isShown).every(isStyle)) state.pages++;
    else if (changed.some(isShown)) state.styles++;
    if (!changed.every(isShown)) state.search++;
    state.errors = framesOf(report.diagnostics.filter(isError));
    for (const listener of this.#listeners) this.#tell(listener);
  }

  /** They are found only when a browser asks, so that no build waits for them. */
  async warningsOf(page: string): Promise<Diagnostic[]> {
    return this.builder && this.#report ? warningsOf(page, this.builder, this.#report) : [];
  }

  subscribe(response: ServerResponse): void {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("retry: 500\n\n");
    this.#listeners.add(response.on("close", () => this.#listeners.delete(response)));
    this.#tell(response);
  }

  #tell(listener: ServerResponse): void {
    listener.write(`data: ${JSON.stringify(this.state)}\n\n`);
  }
}
