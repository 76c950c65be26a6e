import { mkdirSync } from "node:fs";
import { diskOf, Site } from "../compile/site.ts";
import type { Project } from "../config/project.ts";
import { type Diagnostic, diagnose, distinct, fail, isError, isSystemError, reasonOf } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { lock } from "../source/lock.ts";
import { perOwner } from "../source/memo.ts";
import { isWithin, relativePath } from "../source/paths.ts";
import { type Fact, partsOf } from "../source/reader.ts";
import { type Cache, emptyCache, keyOf, readCache, writeCache } from "./cache.ts";
import { findQuietly, Guard } from "./guard.ts";
import { type Planned, plan } from "./plan.ts";
import { publish } from "./publish.ts";
import { readRecord, writeRecord } from "./record.ts";
import { type Report, reportOf } from "./report.ts";
import { hasFailed, type Result } from "./result.ts";
import { Runner } from "./run.ts";
import { STATE_FOLDER, State } from "./state.ts";
import { removeTemporaries } from "./sweep.ts";
import { runJobs } from "./threads.ts";
import { Verifier } from "./verify.ts";

export interface RunOptions {
  /** Ignores the cache, and replaces files in `out` that webby did not write. */
  force?: boolean;
  /** How many threads to use. By default, as many as pay for themselves. */
  jobs?: number;
  /**
   * Real paths of files that were edited. Given this, a builder takes all other sources to be as they were, and
   * does not look.
   */
  edited?: ReadonlySet<string>;
  onProgress?(done: number, total: number): void;
}

const FILE_FACTS = new Set(["file", "stamp", "exists"]);

const factsBySource = perOwner(({ results }: Cache) => {
  const bySource = new Map<string, Fact[]>();
  for (const { source, facts } of results.values()) bySource.set(source, facts.concat(bySource.get(source) ?? []));
  return bySource;
});

/** Builds a project, once or again and again. Between builds it keeps the cache in memory. */
export class Builder {
  /** The project paths that the last build read or looked for. */
  inputs = new Set<string>();
  /** The disk as the last build saw it. */
  disk?: Disk;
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
    return this.#locked(() => this.#build(options));
  }

  /** The files that the last build read to compile a source, starting with that source. */
  readsOf(source: string): string[] {
    const facts = (this.#cache ? factsBySource(this.#cache).get(source) : undefined)?.map(partsOf) ?? [];
    return [...new Set([source, ...facts.filter(([kind]) => kind === "file").map(([, path]) => path)])];
  }

  async save(): Promise<void> {
    if (!this.#isSaved) await this.#locked(async () => this.#save());
  }

  /** A project that cannot be written to is still built. */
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
    if (cache && !this.#isSaved) this.#keep(() => writeCache(this.#state, cache));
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

  async #build(options: RunOptions): Promise<Report> {
    const { project } = this;
    const known = this.#stillKnown(options.edited);
    const disk = known?.disk ?? diskOf(project);
    [this.disk, this.#known] = [disk, undefined];
    const whole = known?.planned ?? (await plan(project, disk));
    const { hidden, diagnostics, ids, ...planned } = whole;
    const site = new Site(project, planned, disk);
    const key = keyOf(site);
    const old = options.force ? emptyCache(key) : this.#cache?.key === key ? this.#cache : readCache(this.#state, key);
    const recorded = readRecord(this.#state);
    try {
      mkdirSync(project.out, { recursive: true });
    } catch (error) {
      throw fail(`cannot make the output folder ${this.#state.out}: ${reasonOf(error)}`);
    }
    // A builder that has built before has seen to these.
    if (!this.#cache) removeTemporaries(project.out);

    const { results, ran } = await this.#run(site, old, ids, { ...options, edited: known && options.edited });
    const isComplete = !diagnostics.some(isError);
    if (project.sitemap && isComplete && !results.some(hasFailed)) results.push(await mapSite(site, results));

    const cache = this.#learn(site, old, results);
    const guard = new Guard(project, disk, [...this.inputs, ...planned.jobs.map(({ source }) => source)]);
    const record = (paths: Iterable<string>) => this.#keep(() => writeRecord(this.#state, paths));
    const published = publish(results, { project, guard, recorded, record, isComplete, force: options.force });
    for (const [index, id] of ids.entries()) {
      const result = results[index] as Result;
      if (!hasFailed(result)) cache.results.set(id, result);
    }
    this.#cache = cache;
    if (!this.savesLate) this.#save();

    const told = [
      ...project.diagnostics,
      ...diagnostics,
      ...results.flatMap((result) => result.diagnostics),
      ...published.diagnostics,
    ];
    if (!told.some(isError)) {
      told.push(...this.#advice(hidden));
      this.#known = { disk, planned: whole };
    }
    return reportOf(project, results, { ...published, ran, diagnostics: distinct(told) });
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

  async #run(site: Site, old: Cache, ids: string[], { jobs, edited, onProgress }: RunOptions) {
    const verifier = new Verifier(site, old, edited);
    const results: Result[] = new Array(ids.length);
    const pending: number[] = [];
    for (const [index, id] of ids.entries()) {
      const result = old.results.get(id);
      if (result && (await verifier.isFresh(result))) results[index] = result;
      else pending.push(index);
    }
    if (pending.length > 0 || verifier.hasLearned || old.results.size !== ids.length) this.#isSaved = false;
    let done = 0;
    await runJobs(site, pending, jobs, (index, result) => {
      results[index] = result;
      onProgress?.(++done, pending.length);
    });
    return { results, ran: pending.length };
  }

  /** A cache of just what these results stand on. */
  #learn(site: Site, old: Cache, results: readonly Result[]): Cache {
    const cache = emptyCache(old.key);
    const facts = new Set<Fact>();
    for (const result of results) for (const fact of result.facts) facts.add(fact);
    this.inputs = new Set();
    for (const fact of facts) {
      const [kind, subject] = partsOf(fact);
      if (FILE_FACTS.has(kind)) {
        const stamp = site.disk.stamps.get(subject) ?? old.stamps.get(subject);
        if (stamp) cache.stamps.set(subject, stamp);
        this.inputs.add(subject);
        continue;
      }
      const grounds = site.grounds.get(fact) ?? old.grounds.get(fact);
      if (grounds) cache.grounds.set(fact, grounds);
      for (const each of grounds ?? []) facts.add(each);
    }
    return cache;
  }

  *#advice(hidden: Planned["hidden"]): Generator<Diagnostic> {
    const { targets, components } = this.project;
    const used = hidden.length > 0 ? [...this.inputs, ...targets.map(({ path }) => path), components ?? ""] : [];
    for (const folder of new Set(hidden)) {
      if (used.some((path) => isWithin(path.normalize(), folder))) continue;
      const hint = "to publish it, give it a [[target]] of its own; to silence this, add it to exclude";
      yield diagnose("warning", "this folder is left out for its underscore, and nothing reads it", {
        at: folder,
        hint,
      });
    }
    if (this.#stateError) {
      const message = `cannot write to ${STATE_FOLDER}: ${reasonOf(this.#stateError)}`;
      yield diagnose("warning", message, { hint: "without it every build is a full one, and old outputs stay" });
    }
  }
}

async function mapSite(site: Site, results: readonly Result[]): Promise<Result> {
  const { sitemapOf } = await import("./sitemap.ts");
  const { configName: source = "", settings } = site.project;
  const job = { mode: "sitemap", source, type: "xml", output: "sitemap.xml", settings } as const;
  const result = await new Runner(site).run(job, sitemapOf(results, site.project));
  if (result.outputs.length === 0 && !hasFailed(result))
    result.diagnostics.push(diagnose("warning", "there is no sitemap, because the site has no pages", { at: source }));
  return result;
}
