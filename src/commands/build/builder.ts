import type { Stamps } from "../../base/disk.ts";
import { perOwner, remember } from "../../base/memo.ts";
import { parseDependency } from "../../base/reader.ts";
import type { Cache } from "../../engine/cache.ts";
import { cacheKeyOf, emptyCache, knowledgeOf, readCache, writeCache } from "../../engine/cache.ts";
import { findQuietly, Guard } from "../../engine/guard.ts";
import type { Plan } from "../../engine/job.ts";
import { prune } from "../../engine/packs.ts";
import { publish } from "../../engine/publish.ts";
import { readRecord, writeRecord } from "../../engine/record.ts";
import { questionOf, Records } from "../../engine/records.ts";
import { removeTemporaries } from "../../engine/remove.ts";
import type { Result } from "../../engine/result.ts";
import { Scheduler } from "../../engine/schedule.ts";
import { diskOf, Site } from "../../engine/site.ts";
import { State, storeFolder } from "../../engine/state.ts";
import { Store } from "../../engine/store.ts";
import { runPlan } from "../../site/jobs/rounds.ts";
import "../../features/index.ts";
import { mkdirSync } from "node:fs";
import { fail, isError, reasonOf, uniqueDiagnostics } from "../../base/diagnostic.ts";
import type { Disk } from "../../base/disk.ts";
import { relativePath } from "../../base/paths.ts";
import { tuneV8 } from "../../base/v8-flags.ts";
import type { Project } from "../../config/project.ts";
import { withPlugins } from "../../features/plugins/index.ts";
import type { Manifest } from "../../features/plugins/protocol.ts";
import { recoverRecord } from "../../site/jobs/recover.ts";
import { unusedHidden } from "../../site/plan/advice.ts";
import { type Planned, plan } from "../../site/plan/plan.ts";
import { type Report, reportOf } from "./report.ts";

export interface RunOptions extends Pick<Site, "postpone" | "onProgress"> {
  /** Ignores the cache, and replaces files in `out` that webby did not write. */
  force?: boolean;
  /** How many threads to use. By default, as many as pay for themselves. */
  jobs?: number;
  /** Real paths of the files that were edited. Given this, a builder takes all other sources to be as they were. */
  edited?: ReadonlySet<string>;
}

const bySource = perOwner((results: readonly Result[]) => {
  const groups = new Map<string, Result[]>();
  for (const result of results) remember(groups, result.job.source, (): Result[] => []).push(result);
  return groups;
});

/** Builds a project, once or again and again. Between builds it keeps the cache in memory. */
export class Builder {
  /** The project paths that the last build read or looked for. */
  inputs = new Set<string>();
  /** The disk as the last build saw it. */
  disk?: Disk;
  #results: readonly Result[] = [];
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
    const { project } = this;
    const { planned, disk, edited } = await this.#plan(options, plugins);
    const isComplete = !planned.diagnostics.some(isError);
    const cache = this.#loadCache(planned.plan, options);
    const site = this.#open(planned.plan, disk, cache, { ...options, edited });

    const scheduler = new Scheduler(site, cache.outputs);
    await runPlan(site, scheduler, isComplete).finally(() => scheduler.close());
    const { results, rebuilt } = scheduler;

    const { inputs, ...knowledge } = knowledgeOf(
      results.flatMap(({ dependencies }) => dependencies),
      site,
    );
    this.inputs = new Set([...inputs, ...(plugins?.inputs ?? [])]);
    const published = await this.#publish(results, site, cache.outputs, isComplete, options);
    this.#results = results;
    this.#keepCache({ ...knowledge, key: cache.key, outputs: published.stamps }, site.records.hasLearned);

    const messages = [project, planned, ...results, published].flatMap(({ diagnostics }) => diagnostics);
    if (!messages.some(isError)) {
      messages.push(
        ...unusedHidden(planned.hidden, this.inputs, knowledge.records, project),
        ...this.#state.warnings(),
      );
      this.#lastPlanned = planned;
    }
    return reportOf(site, results, { ...published, rebuilt: rebuilt.size, diagnostics: uniqueDiagnostics(messages) });
  }

  /** The last plan serves again if the watcher has seen only edits to files that were there. */
  async #plan({ edited }: RunOptions, plugins?: Manifest) {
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
    this.disk = isSame ? lastDisk : diskOf(project);
    const planned = isSame ? last : await plan(project, this.disk, plugins);
    planned.plan.plugins = plugins;
    return { planned, disk: this.disk, edited: isSame ? edited : undefined };
  }

  #loadCache(plan: Plan, { force }: RunOptions): Cache {
    const key = cacheKeyOf(this.project, plan);
    if (force) return emptyCache(key);
    return this.#cache?.key === key ? this.#cache : readCache(this.#state, key);
  }

  /** The site for one build, with its output folder ready. */
  #open(plan: Plan, disk: Disk, cache: Cache, { force, jobs, edited, postpone, onProgress }: RunOptions): Site {
    try {
      mkdirSync(this.project.out, { recursive: true });
    } catch (error) {
      throw fail(`cannot make the output folder ${this.#state.out}: ${reasonOf(error)}`);
    }
    // Only a killed build leaves these, and its lock too, unless that went with the cache.
    if (this.#state.wasInterrupted || cache.records.size === 0) removeTemporaries(this.project.out);
    this.#state.wasInterrupted = false;
    const [store, records] = [
      new Store(storeFolder(this.project), force ? Date.now() : 0),
      new Records(disk, cache, edited),
    ];
    return new Site(this.project, plan, { disk, store, records, key: cache.key, threads: jobs, postpone, onProgress });
  }

  async #publish(results: Result[], site: Site, stamps: Stamps, isComplete: boolean, { force }: RunOptions) {
    const { project, disk, plan, stage } = site;
    const state = this.#state;
    const guard = new Guard(project, disk, [...this.inputs, ...plan.jobs.map(({ source }) => source)]);
    const record = (paths: Iterable<string>) => state.tryWriting(() => writeRecord(state, paths));
    const { files, fault } = readRecord(state);
    const { recorded, diagnostics } = fault
      ? await recoverRecord(state, site, results, fault === "damaged")
      : { recorded: files, diagnostics: [] };
    if (fault === "damaged" || (fault && recorded.size > 0)) record(recorded);
    const published = await publish(results, { project, guard, stage, stamps, recorded, record, isComplete, force });
    return { ...published, diagnostics: [...diagnostics, ...published.diagnostics] };
  }

  #keepCache(cache: Cache, hasLearned: boolean): void {
    this.#cache = cache;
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
    const own = (bySource(this.#results).get(source) ?? []).flatMap(({ dependencies }) => dependencies);
    const inputs = own.flatMap((dependency) => this.#cache?.records.get(questionOf(dependency))?.inputs ?? []);
    return [
      ...new Set([
        source,
        ...inputs.map(parseDependency).flatMap(({ kind, subject }) => (kind === "file" ? subject : [])),
      ]),
    ];
  }
}
