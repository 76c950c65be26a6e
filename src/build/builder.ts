import { mkdirSync } from "node:fs";
import type { Project } from "../config/project.ts";
import { prune } from "../graph/packs.ts";
import { diskOf, Site } from "../graph/site.ts";
import { Store } from "../graph/store.ts";
import { withPlugins } from "../plugins/index.ts";
import type { Manifest } from "../plugins/protocol.ts";
import { type Diagnostic, diagnose, distinct, fail, isError, isSystemError, reasonOf } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { lock } from "../source/lock.ts";
import { perOwner, remember } from "../source/memo.ts";
import { relativePath } from "../source/paths.ts";
import { parseDependency } from "../source/reader.ts";
import { unusedHidden } from "./advice.ts";
import { type Cache, cacheOf, emptyCache, graphOf, keyOf, readCache, writeCache } from "./cache.ts";
import { findQuietly, Guard } from "./guard.ts";
import { type Planned, plan } from "./plan.ts";
import { publish } from "./publish.ts";
import { readRecord, writeRecord } from "./record.ts";
import { removeTemporaries } from "./remove.ts";
import { type Report, reportOf } from "./report.ts";
import { type RunOptions, Scheduler } from "./schedule.ts";
import { STATE_FOLDER, State, storeFolder } from "./state.ts";

export type { RunOptions };

const readsBySource = perOwner(({ results }: Cache) => {
  const bySource = new Map<string, Set<string>>();
  for (const { source, dependencies } of results.values()) {
    const paths = remember(bySource, source, () => new Set([source]));
    for (const [kind, path] of dependencies.map(parseDependency)) if (kind === "file") paths.add(path);
  }
  return bySource;
});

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
  #known?: { disk: Disk; planned: Planned };
  #isSaved = true;
  #stateError?: unknown;

  /** If it `savesLate`, the cache reaches the disk only on `save()`, so that no rebuild waits for that. */
  constructor(
    readonly project: Project,
    private readonly savesLate = false,
  ) {
    this.#state = new State(project);
  }

  build(options: RunOptions = {}): Promise<Report> {
    return this.#locked(() =>
      withPlugins(
        this.project,
        (plugins) => this.#build(options, plugins),
        (inputs) => this.#awaitMending(inputs),
      ),
    );
  }

  /** The files that the last build read to compile a source, starting with that source. */
  readsOf(source: string): string[] {
    return [...((this.#cache && readsBySource(this.#cache).get(source)) ?? [source])];
  }

  async save(): Promise<void> {
    if (!this.#isSaved) await this.#locked(async () => this.#save());
  }

  /** Writes to the state folder. A project in which that fails is still built, with a warning. */
  #keep(write: () => void): void {
    try {
      write();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#stateError = error;
    }
  }

  #save(): void {
    const cache = this.#cache;
    if (!cache || this.#isSaved) return;
    this.#keep(() => writeCache(this.#state, cache));
    prune(storeFolder(this.project));
    this.#isSaved = true;
  }

  async #locked<T>(work: () => Promise<T>): Promise<T> {
    this.#stateError = undefined;
    this.#keep(() => this.#state.create());
    const unlock = await lock(this.#state.folder).catch((error) => {
      this.#stateError = error;
    });
    try {
      return await work();
    } finally {
      unlock?.();
    }
  }

  async #build(options: RunOptions, plugins?: Manifest): Promise<Report> {
    const { project } = this;
    this.hasDeferred = false;
    // Plugins have a say in the plan, as they add file types.
    const known =
      this.#known?.planned.plan.plugins?.hash === plugins?.hash ? this.#stillKnown(options.edited) : undefined;
    const disk = known?.disk ?? diskOf(project);
    [this.disk, this.#known] = [disk, undefined];
    const planned = known?.planned ?? (await plan(project, disk));
    planned.plan.plugins = plugins;
    const isComplete = !planned.diagnostics.some(isError);
    const site = new Site(project, planned.plan, disk, new Store(storeFolder(project), options.force));
    const key = keyOf(site);
    const old = options.force ? emptyCache(key) : this.#cache?.key === key ? this.#cache : readCache(this.#state, key);
    const recorded = readRecord(this.#state);
    this.#prepareOutputFolder();

    const scheduler = new Scheduler(site, old, { ...options, edited: known && options.edited });
    const byId = await scheduler.runAll(isComplete);
    const results = [...byId.values()];
    this.hasDeferred = scheduler.hasDeferred;

    const graph = graphOf(results, site, old);
    this.inputs = graph.inputs;
    for (const path of plugins?.inputs ?? []) this.inputs.add(path);
    const guard = new Guard(project, disk, [...this.inputs, ...site.plan.jobs.map(({ source }) => source)]);
    const record = (paths: Iterable<string>) => this.#keep(() => writeRecord(this.#state, paths));
    const published = publish(results, { project, guard, recorded, record, isComplete, force: options.force });

    this.#cache = cacheOf(key, graph, byId);
    if (scheduler.hasLearned) this.#isSaved = false;
    if (!this.savesLate) this.#save();

    const told = [project, planned, ...results, scheduler, published].flatMap(({ diagnostics }) => diagnostics);
    if (!told.some(isError)) {
      told.push(...unusedHidden(planned.hidden, this.inputs, project), ...this.#stateWarnings());
      this.#known = { disk, planned };
    }
    return reportOf(project, results, {
      ...published,
      ran: scheduler.rebuilt.size,
      saved: scheduler.saved,
      diagnostics: distinct(told),
    });
  }

  /** Has the watcher look at the files of a plugin that could not be loaded. */
  #awaitMending(inputs: readonly string[]): void {
    [this.disk, this.#known] = [this.disk ?? diskOf(this.project), undefined];
    for (const path of inputs) this.inputs.add(path);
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

  /** The last build's view of the project, if these edits leave it as it was. */
  #stillKnown(edited?: ReadonlySet<string>) {
    const known = this.#known;
    const wasFile = (real: string) => {
      const found = known && findQuietly(known.disk, relativePath(this.project.root, real));
      return found?.real === real && !found.isFolder;
    };
    return edited && [...edited].every(wasFile) ? known : undefined;
  }

  #stateWarnings(): Diagnostic[] {
    if (!this.#stateError) return [];
    const message = `cannot write to ${STATE_FOLDER}: ${reasonOf(this.#stateError)}`;
    return [diagnose("warning", message, { hint: "without it every build is a full one, and old outputs stay" })];
  }
}
