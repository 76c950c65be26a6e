import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { installed } from "../base/installation.ts";
import { untuned } from "../base/v8-flags.ts";
import { answerAll, type Batch, type Briefing, type Round, type ThreadSetup, untaken } from "./assist.ts";
import type { Request } from "./job.ts";
import { statsOf } from "./output-folder.ts";
import { Context } from "./query.ts";
import type { Site } from "./site.ts";

/** Starting a thread and warming it up costs about as much as this many short pages, or their Markdown in bytes. */
const [JOBS_PER_THREAD, BYTES_PER_JOB] = [300, 4000];
/** Each thread has its own heap, and past this many the one writer is what a build waits for. */
const MOST_THREADS = 6;
/** In milliseconds: how long the pace is watched, and how much work must be left for slow jobs to get threads. */
const [LAP, LONG_BUILD] = [1000, 5000];

/** In short pages. The size of a few sources tells enough. */
function workOf(requests: readonly Request[], site: Site): number {
  const pages = requests.flatMap(({ key }) => site.job(key[0]) ?? []).filter(({ mode }) => mode === "compile");
  const sample = pages.filter((_, index) => pages.length >= 100 && index % Math.floor(pages.length / 20) === 0);
  const bytes = sample.reduce((sum, { source }) => sum + (statsOf(join(site.project.root, source))?.size ?? 0), 0);
  return pages.length * (1 + bytes / (sample.length || 1) / BYTES_PER_JOB);
}

const sharedNumber = () => new Int32Array(new SharedArrayBuffer(4));

const cores = (): number => untuned(() => process.getBuiltinModule("node:os")).availableParallelism();

function threadsFor(jobs: number, millisecondsLeft = 0): number {
  const useful = Math.min(MOST_THREADS, millisecondsLeft > LONG_BUILD ? jobs : Math.floor(jobs / JOBS_PER_THREAD));
  return useful > 1 ? Math.min(useful, cores()) : 1;
}

/** The threads of one build. This thread works too, and each takes the next request when it is free. */
export class Pool {
  readonly #workers: Worker[] = [];
  /** The workers that have had no briefing for the round in hand. */
  #idle: Worker[] = [];
  #count: (count: number) => void = () => {};
  #fail: (error: unknown) => void = () => {};

  /** `isShared` says whether other threads may want the answer to a question. */
  constructor(
    private readonly site: Site,
    private readonly isShared: (question: string) => boolean,
  ) {}

  /** Answers the requests, and leaves their records with this thread. By default, as many threads as pay do that. */
  async run(requests: readonly Request[]): Promise<void> {
    const { site } = this;
    const isUnderWay = this.#workers.length > 0;
    this.#idle = [...this.#workers];
    this.#growTo(Math.min(site.threads ?? threadsFor(workOf(requests, site)), requests.length));
    // With a cache, a thread that is not yet briefed would read sources only to learn that they have not changed.
    const share = isUnderWay || site.records.last.records.size > 0 ? 0 : requests.length / (this.#workers.length + 1);
    const round: Round = { requests, taken: sharedNumber(), share, isBriefed: sharedNumber() };
    for (const worker of this.#workers) worker.postMessage(round);
    let left = requests.length;
    const finished = new Promise((resolve) => {
      this.#fail = resolve;
      this.#count = (count) => {
        left -= count;
        site.onProgress?.(requests.length - left, requests.length);
        if (left === 0) resolve(undefined);
      };
    });
    if (isUnderWay) await this.#share(round);

    // The pace is taken after the first batch, which also pays for loading libraries and listing pages.
    let lap: { time: number; left: number } | undefined;
    for await (const count of answerAll(site, untaken(round))) {
      this.#count(count);
      const isFirst = !lap;
      lap ??= { time: Date.now(), left };
      const spent = Date.now() - lap.time;
      if (!site.threads && spent > LAP) {
        for (const worker of this.#growTo(threadsFor(left, (spent * left) / (lap.left - left))))
          worker.postMessage({ ...round, share: 0 });
        lap = { time: Date.now(), left };
      }
      // While new threads start, the first jobs here list the pages and compile the layouts that they all need.
      if (left > 0 && !isFirst) await this.#share(round);
      // Messages, timers and signals get their turn.
      if (left > 0) await new Promise(setImmediate);
    }
    const error = await finished;
    if (error) throw error;
  }

  close(): void {
    for (const worker of this.#workers) {
      void worker.removeAllListeners("message").terminate();
      worker.unref();
    }
  }

  async #share(round: Round): Promise<void> {
    if (this.#idle.length === 0) return;
    const { records, store } = this.site;
    const { rerun } = new Context(this.site);
    for (const [question, { json }] of records.last.records)
      if (json && this.isShared(question) && !records.current.has(question)) await records.find(question, rerun);
    const briefing: Briefing = { answers: [], holding: [] };
    for (const [question, { dependency, json, isFleeting }] of records.current)
      if (json && !isFleeting && this.isShared(question)) briefing.answers.push([dependency, json]);
    for (const [dependency, holds] of records.verdicts) if (holds) briefing.holding.push(dependency);
    store.flush();
    for (const worker of this.#idle.splice(0)) worker.postMessage(briefing);
    Atomics.store(round.isBriefed, 0, 1);
  }

  #receive({ count, records, stamps, handed }: Batch): void {
    const { site } = this;
    for (const [path, stamp] of stamps) site.disk.stamps.set(path, stamp);
    for (const record of records) site.records.add(record);
    site.stage.takeOver(handed);
    this.#count(count);
  }

  /** Gives the workers that it started. */
  #growTo(count: number): Worker[] {
    const before = this.#workers.length;
    const { project, plan, store, key, stage } = this.site;
    while (this.#workers.length < count - 1) {
      const threads = untuned(() => process.getBuiltinModule("node:worker_threads"));
      const workerData: ThreadSetup = { project, plan, store, key, buildMark: stage.buildMark };
      // On Windows, a copy of the environment would not ignore the case of names.
      const worker = new threads.Worker(installed("dist/worker.cjs"), {
        workerData,
        execArgv: [],
        // V8's own limit takes more memory, and is hardly faster.
        resourceLimits: { maxYoungGenerationSizeMb: 24 },
        env: threads.SHARE_ENV,
      });
      worker.on("message", (batch) => this.#receive(batch)).on("error", (error) => this.#fail(error));
      this.#workers.push(worker);
      this.#idle.push(worker);
    }
    return this.#workers.slice(before);
  }
}
