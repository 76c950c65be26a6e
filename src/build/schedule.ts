import { readFileSync } from "node:fs";
import { type Job, subjobOf } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { Verifier } from "../graph/verify.ts";
import { queries } from "../queries/index.ts";
import type { DerivedImage } from "../render/image.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { stampOf } from "../source/disk.ts";
import { digest } from "../source/hash.ts";
import { lazy, remember } from "../source/memo.ts";
import type { Cache } from "./cache.ts";
import type { Postpone } from "./encoder.ts";
import { mayBePinned, pinned } from "./integrity.ts";
import { limit } from "./limit.ts";
import { isOptimized } from "./optimize/held.ts";
import { OutputFolder, statsOf } from "./output-folder.ts";
import { jobOnDemand } from "./referred.ts";
import type { Saved } from "./report.ts";
import { type Held, hasFailed, type Result, type Written } from "./result.ts";
import type { Task } from "./run.ts";
import { steps } from "./steps/index.ts";
import { Pool } from "./workers.ts";

export interface RunOptions {
  /** Ignores the cache, and replaces files in `out` that webby did not write. */
  force?: boolean;
  /** How many threads to use. By default, as many as pay for themselves. */
  jobs?: number;
  /** Real paths of the files that were edited. Given this, a builder takes all other sources to be as they were. */
  edited?: ReadonlySet<string>;
  /** Lets a slow step keep its last outputs, until a build without this. */
  defer?: boolean;
  onProgress?(done: number, total: number, what?: "images"): void;
  /** Given this, an image that is not in the store is handed over, and the original is used until a later build. */
  postpone?: Postpone;
}

const waitsForPages = ({ mode, subject = "" }: Job): boolean =>
  mode === "step" && (steps[subject]?.summarize ?? steps[subject]?.gather) !== undefined;

/** A feed is long work, so it must not come last. Nor first, since the other threads wait for the first job. */
function stepsEarly(jobs: readonly Job[]): Job[] {
  const others = jobs.filter(({ mode }) => mode !== "step");
  return [...others.slice(0, 1), ...jobs.filter(({ mode }) => mode === "step"), ...others.slice(1)];
}

/** Gets a result for every job: the cached one if that still holds, or else a new one. */
export class Scheduler {
  readonly #done: [Job, Result][] = [];
  /** The planned jobs that had to run, or that led to a job that did. */
  readonly rebuilt = new Set<number>();
  /** A slow step has yet to catch up. */
  hasDeferred = false;
  saved?: Saved;
  /** Those that belong to no job. */
  diagnostics: Diagnostic[] = [];
  #hasChanged = false;
  readonly #verifier: Verifier;
  readonly #pool: Pool;
  readonly #folder: OutputFolder;
  readonly #tasks = new Map<string, Promise<Result>>();
  readonly #doneTasks: [Job, Result][] = [];
  readonly #encoder = lazy(async () => {
    const { Encoder } = await import("./encoder.ts");
    return new Encoder(this.site, this.options.jobs, this.options.postpone);
  });

  constructor(
    private readonly site: Site,
    private readonly cache: Cache,
    private readonly options: RunOptions,
  ) {
    this.#verifier = new Verifier(site, cache, queries, options.edited);
    this.#pool = new Pool(site, options.jobs);
    this.#folder = new OutputFolder(site.project.out);
  }

  /** The cache is worth saving. */
  get hasLearned(): boolean {
    return this.#hasChanged || this.#verifier.hasLearned || this.cache.results.size !== this.#done.length;
  }

  /** The pages, and then the whole-site steps. The results are by job id, in the order of the plan. */
  async runAll(isPlanComplete: boolean): Promise<Map<string, Result>> {
    const { jobs } = this.site.plan;
    try {
      const results = await this.#resultsOf(jobs.filter((job) => !waitsForPages(job) && !mayBePinned(job)));
      await this.#finish([...results].filter(([{ mode }]) => mode !== "step"));
      const hashes = new Set(this.#done.flatMap(([, { integrity = [] }]) => integrity));
      const pinnable = jobs.filter(mayBePinned).map((job) => pinned(job, hashes, this.site.disk));
      await this.#finish([...(await this.#resultsOf(pinnable))]);
      await this.#runDemanded(hashes);
      const checkSteps = isOptimized(this.site.project) ? await this.#optimize(isPlanComplete) : undefined;
      for (const job of jobs.filter(({ mode }) => mode === "step")) {
        const result = results.get(job);
        await (result ? this.#finish([[job, result]]) : this.#runStep(job, isPlanComplete));
      }
      await checkSteps?.();
    } finally {
      this.#pool.close();
      this.site.store.flush();
    }
    return new Map(this.#done.sort(([a], [b]) => a.index - b.index).map(([{ id }, result]) => [id, result]));
  }

  async #resultsOf(jobs: readonly Job[]): Promise<Map<Job, Result>> {
    const results = new Map<Job, Result | undefined>();
    for (const job of jobs) results.set(job, await this.#cached(job));
    const pending = jobs.filter((job) => !results.get(job));
    if (pending.length > 0) {
      this.#pool.prepare(pending);
      await this.#verifier.restoreAnswers();
      let count = 0;
      this.#hasChanged = true;
      await this.#pool.run(stepsEarly(pending), (job, result) => {
        results.set(job, result);
        this.rebuilt.add(job.index);
        this.options.onProgress?.(++count, pending.length);
      });
    }
    return results as Map<Job, Result>;
  }

  /** Takes these results in, and runs the jobs that they start. */
  async #finish(done: [Job, Result][]): Promise<void> {
    const started = new Map<string, Job>();
    for (const [job, result] of done) {
      this.#done.push([job, result]);
      for (const each of (!hasFailed(result) && result.started) || []) {
        const subjob = subjobOf(this.site.plan.jobs[job.index] as Job, each);
        started.set(subjob.id, subjob);
      }
    }
    const [images, others] = [true, false].map((is) =>
      [...started.values()].filter(({ mode }) => (mode === "image") === is),
    ) as [Job[], Job[]];
    if (others.length > 0) await this.#finish([...(await this.#resultsOf(others))]);
    if (images.length > 0) await this.#runImages(images);
  }

  /** Builds the files that were left out until something referred to them. Each may refer to more. */
  async #runDemanded(hashes: ReadonlySet<string>): Promise<void> {
    const seen = new Set<string>();
    for (const [referrer, result] of this.#done) {
      for (const path of result.demands ?? []) {
        const found = seen.has(path) ? undefined : await jobOnDemand(path, referrer, this.site);
        seen.add(path);
        if (!found) continue;
        const job = mayBePinned(found) ? pinned(found, hashes, this.site.disk) : found;
        const cached = await this.#cached(job);
        if (!cached) {
          await this.#verifier.restoreAnswers();
          this.#hasChanged = true;
          this.rebuilt.add(job.index);
        }
        await this.#finish([[job, cached ?? (await this.#pool.runner.run(job))]]);
      }
    }
  }

  /** sharp has threads of its own, so these need no workers. */
  async #runImages(jobs: readonly Job[]): Promise<void> {
    const encoder = await this.#encoder();
    let count = 0;
    const runOne = async (job: Job) => {
      const image: DerivedImage = JSON.parse(job.subject as string);
      await this.#task({ ...job, source: image.source }, (context) => encoder.publish(image, context));
      this.options.onProgress?.(++count, jobs.length, "images");
    };
    await Promise.all(jobs.map(runOne));
    this.#collectTasks();
  }

  /** Gives what is left to do after the steps. */
  async #optimize(isPlanComplete: boolean): Promise<() => Promise<void>> {
    const { site } = this;
    const { optimize } = await import("./optimize/index.ts");
    // A thread renders one page at a time.
    const inTurn = limit(1);
    const renderAgain = (job: Job, held: Held) =>
      inTurn(() => this.#verifier.restoreAnswers().then(() => this.#pool.runner.renderAgain(job, held)));
    // The held texts of other threads are in packs that this one has not seen.
    site.store.flush();
    const { saved, notes, checkSteps } = await optimize({
      site,
      isPlanComplete,
      done: this.#done,
      encoder: await this.#encoder(),
      run: (job, task) => this.#task(job, task),
      read: (output) => this.#read(output),
      textOf: async (job, held) => held.content ?? site.store.derive("held", [held.hash], () => renderAgain(job, held)),
      onProgress: (done, total) => this.options.onProgress?.(done, total, "images"),
    });
    [this.saved, this.diagnostics] = [saved, notes];
    for (const [, { held = [] }] of this.#done) for (const each of held) each.content = undefined;
    this.#collectTasks();
    return async () => {
      this.diagnostics.push(...(await checkSteps()));
      this.#collectTasks();
    };
  }

  /** Runs a job on this thread, beside others, and only once however many ask for it. */
  #task(job: Job, task: Task): Promise<Result> {
    return remember(this.#tasks, job.id, async () => {
      const cached = await this.#cached(job);
      const result = cached ?? (await this.#pool.runner.run(job, task));
      this.#hasChanged ||= !cached;
      this.#doneTasks.push([job, result]);
      return result;
    });
  }

  /** In an order that does not depend on which ended first. */
  #collectTasks(): void {
    for (const done of this.#doneTasks.splice(0).sort(([a], [b]) => (a.id < b.id ? -1 : 1))) this.#done.push(done);
  }

  #read({ path, staged }: Written): Buffer {
    return readFileSync(staged?.temporary ?? this.#folder.placeOf(path));
  }

  async #runStep(planned: Job, isPlanComplete: boolean): Promise<void> {
    const name = planned.subject as string;
    if (!isPlanComplete || this.#done.some(([, result]) => hasFailed(result))) return;
    const gathered = steps[name]?.gather?.(this.#done);
    if (steps[name]?.gather && gathered === undefined) return;
    const all = this.#done.flatMap(([, { outputs }]) => outputs);
    const outputs = new Map(
      all.filter((each) => each.summaries?.[name] !== undefined).map((each) => [each.path, each]),
    );
    const summaries = [...outputs.keys()]
      .sort()
      .map((path): [string, unknown] => [path, outputs.get(path)?.summaries?.[name]]);
    const readable = steps[name]?.readsAll ? new Map(all.map((each) => [each.path, each])) : outputs;
    const read = (path: string) => this.#read(readable.get(path) as Written);
    // A held output was summarized before it had its final text.
    let finals = this.saved ? summaries.map(([path]) => outputs.get(path)?.hash) : "";
    if (steps[name]?.readsAll) finals = all.map(({ path, size, hash }) => `${path} ${hash ?? size}`).sort();
    // A copy or a link has no hash, but its job runs again when it has changed.
    const isNew = ([{ id }, result]: [Job, Result]) => result !== this.cache.results.get(id);
    const hasNewCopy =
      steps[name]?.readsAll && this.#done.some((done) => isNew(done) && done[1].outputs.some(({ hash }) => !hash));
    // With the summaries in its id, a step has a cached result only while they are the same.
    const job = { ...planned, id: `${planned.id} ${digest(JSON.stringify([summaries, gathered]) + finals)}` };
    let result = hasNewCopy ? undefined : await this.#cached(job);
    if (!result && this.options.defer && steps[name]?.isSlow) {
      const [, last] = [...this.cache.results].find(([id]) => id.startsWith(`${planned.id} `)) ?? [];
      if (last?.outputs.every((output) => this.#isInPlace(output))) {
        this.hasDeferred = true;
        // Under another id, so that no later build takes it to be up to date.
        return this.#finish([[{ ...planned, id: `${planned.id} deferred` }, last]]);
      }
    }
    if (!result) {
      await this.#verifier.restoreAnswers();
      const sizes = new Map([...readable].map(([path, { size }]) => [path, size]));
      const inputs = { site: this.site, job, summaries, gathered, sizes, read };
      result = await this.#pool.runner.run(job, async (context) => steps[name]?.run({ ...inputs, ...context }));
      this.#hasChanged = true;
    }
    await this.#finish([[job, result]]);
  }

  async #cached({ id }: Job): Promise<Result | undefined> {
    const result = this.cache.results.get(id);
    const holds = result && (await this.#verifier.allHold(result.dependencies));
    return holds && result.outputs.every((output) => this.#isInPlace(output)) ? result : undefined;
  }

  #isInPlace(output: Written): boolean {
    try {
      const place = this.#folder.placeOf(output.path);
      const stats = statsOf(place);
      if (!stats?.isFile() || stats.size !== output.size) return false;
      if (stampOf(stats) === output.stamp) return true;
      this.#hasChanged = true;
      output.stamp = undefined;
      return output.hash !== undefined && stats.nlink === 1 && digest(readFileSync(place)) === output.hash;
    } catch {
      return false;
    }
  }
}
