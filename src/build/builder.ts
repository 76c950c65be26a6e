import { mkdirSync } from "node:fs";
import type { Project } from "../config/project.ts";
import { prune } from "../graph/packs.ts";
import { diskOf, Site } from "../graph/site.ts";
import { Store } from "../graph/store.ts";
import { withPlugins } from "../plugins/index.ts";
import type { Manifest } from "../plugins/protocol.ts";
import { distinct, fail, isError, reasonOf } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { relativePath } from "../source/paths.ts";
import { tuneV8 } from "../source/v8-flags.ts";
import { unusedHidden } from "./advice.ts";
import { type Cache, cacheOf, emptyCache, graphOf, keyOf, readCache, readsBySource, writeCache } from "./cache.ts";
import { findQuietly, Guard } from "./guard.ts";
import { type Planned, plan } from "./plan.ts";
import { publish } from "./publish.ts";
import { readRecord, writeRecord } from "./record.ts";
import { recoverRecord } from "./recover.ts";
import { removeTemporaries } from "./remove.ts";
import { type Report, reportOf } from "./report.ts";
import type { Result } from "./result.ts";
import { type RunOptions, Scheduler } from "./schedule.ts";
import { State, storeFolder } from "./state.ts";

export type { RunOptions };

/** Builds a project, once or again and again. Between builds it keeps the cache in memory. */
export class Builder {
  /** The project paths that the last build read or looked for. */
  inputs = new Set<string>();
  /** The disk as the last build saw it. */
  disk?: Disk;
  /** The last build put off a slow step. */
  hasDeferred = false;
  readonly #state: State;
  #cache?: Cache;
  #isSaved = true;
  /** The plan of the last build, if that succeeded. */
  #lastPlanned?: Planned;

  /** If it `savesLate`, the cache reaches the disk only on `save()`, so that no rebuild waits for that. */
  constructor(
    readonly project: Project,
    private readonly savesLate = false,
  ) {
    this.#state = new State(project);
  }

  build(options: RunOptions = {}): Promise<Report> {
    const build = async (plugins?: Manifest) => {
      let report: Report | undefined;
      // Only now, since the plugins' thread would start more slowly.
      tuneV8(true);
      try {
        report = await this.#build(options, plugins);
        return report;
      } finally {
        tuneV8(false);
        // A job that fails between two of its files, as on a full disk, cannot tell of the first.
        if (!report?.ok) removeTemporaries(this.project.out);
      }
    };
    return this.#state.locked(() => withPlugins(this.project, build, (inputs) => this.#watchBrokenPlugin(inputs)));
  }

  async #build(options: RunOptions, plugins?: Manifest): Promise<Report> {
    const { planned, site, edited } = await this.#plan(options, plugins);
    const isComplete = !planned.diagnostics.some(isError);
    const cache = this.#loadCache(site, options);
    this.#prepareOutputFolder();

    const scheduler = new Scheduler(site, cache, { ...options, edited });
    const resultsById = await scheduler.runAll(isComplete);
    const results = [...resultsById.values()];

    const graph = graphOf(results, site, cache);
    this.inputs = new Set([...graph.inputs, ...(plugins?.inputs ?? [])]);
    const published = await this.#publish(results, site, isComplete, options);
    this.#keepCache(cacheOf(cache.key, graph, resultsById), scheduler);

    const { project } = this;
    const messages = [project, planned, ...results, scheduler, published].flatMap(({ diagnostics }) => diagnostics);
    if (!messages.some(isError)) {
      messages.push(...unusedHidden(planned.hidden, this.inputs, project), ...this.#state.warnings());
      this.#lastPlanned = planned;
    }
    const { rebuilt, saved } = scheduler;
    return reportOf(project, results, { ...published, ran: rebuilt.size, saved, diagnostics: distinct(messages) });
  }

  /** The last plan serves again if the watcher has seen only edits to files that were there. */
  async #plan({ edited, force }: RunOptions, plugins?: Manifest) {
    const { project, disk: lastDisk } = this;
    const last = this.#lastPlanned;
    const wasFile = (real: string) => {
      const found = lastDisk && findQuietly(lastDisk, relativePath(project.root, real));
      return found?.real === real && !found.isFolder;
    };
    // Plugins add file types, and so have a say in the plan.
    const isSame =
      last && lastDisk && edited && last.plan.plugins?.hash === plugins?.hash && [...edited].every(wasFile);
    this.#lastPlanned = undefined;
    this.hasDeferred = false;
    this.disk = isSame ? lastDisk : diskOf(project);
    const planned = isSame ? last : await plan(project, this.disk, plugins);
    planned.plan.plugins = plugins;
    const site = new Site(project, planned.plan, this.disk, new Store(storeFolder(project), force));
    return { planned, site, edited: isSame ? edited : undefined };
  }

  #loadCache(site: Site, { force }: RunOptions): Cache {
    const key = keyOf(site);
    if (force) return emptyCache(key);
    return this.#cache?.key === key ? this.#cache : readCache(this.#state, key);
  }

  #prepareOutputFolder(): void {
    try {
      mkdirSync(this.project.out, { recursive: true });
    } catch (error) {
      throw fail(`cannot make the output folder ${this.#state.out}: ${reasonOf(error)}`);
    }
    // Only a killed build leaves these, so a builder looks once.
    if (!this.#cache) removeTemporaries(this.project.out);
  }

  async #publish(results: Result[], site: Site, isComplete: boolean, { force }: RunOptions) {
    const { project, disk, plan } = site;
    const state = this.#state;
    const guard = new Guard(project, disk, [...this.inputs, ...plan.jobs.map(({ source }) => source)]);
    const record = (paths: Iterable<string>) => state.tryWriting(() => writeRecord(state, paths));
    const { files, fault } = readRecord(state);
    const { recorded, diagnostics } = fault
      ? await recoverRecord(state, site, results, fault === "damaged")
      : { recorded: files, diagnostics: [] };
    if (fault === "damaged" || (fault && recorded.size > 0)) record(recorded);
    const published = await publish(results, { project, guard, recorded, record, isComplete, force });
    return { ...published, diagnostics: [...diagnostics, ...published.diagnostics] };
  }

  #keepCache(cache: Cache, { hasLearned, hasDeferred }: Scheduler): void {
    this.#cache = cache;
    this.hasDeferred = hasDeferred;
    if (hasLearned) this.#isSaved = false;
    if (!this.savesLate) this.#save();
  }

  async save(): Promise<void> {
    if (!this.#isSaved) await this.#state.locked(async () => this.#save());
  }

  #save(): void {
    const cache = this.#cache;
    if (!cache || this.#isSaved) return;
    this.#state.tryWriting(() => writeCache(this.#state, cache));
    prune(storeFolder(this.project));
    this.#isSaved = true;
  }

  /** A plugin that does not load ends the build early, and the watcher must still learn of its files. */
  #watchBrokenPlugin(inputs: readonly string[]): void {
    this.disk ??= diskOf(this.project);
    this.#lastPlanned = undefined;
    for (const path of inputs) this.inputs.add(path);
  }

  /** The files that the last build read to compile a source, starting with that source. */
  readsOf(source: string): string[] {
    return [...((this.#cache && readsBySource(this.#cache).get(source)) ?? [source])];
  }
}
