import { join } from "node:path";
import type { MessagePort, Worker } from "node:worker_threads";
import type { Project } from "../config/project.ts";
import { type Job, subjobOf } from "../graph/job.ts";
import { diskOf, type Plan, Site } from "../graph/site.ts";
import { Store } from "../graph/store.ts";
import type { Stamps } from "../source/disk.ts";
import { installed } from "../source/installation.ts";
import { statsOf } from "./output-folder.ts";
import type { Result } from "./result.ts";
import { Runner } from "./run.ts";

/** Starting a thread and warming it up costs about as much as this many short pages, or their Markdown in bytes. */
const [JOBS_PER_THREAD, BYTES_PER_JOB] = [300, 4000];
/** Each thread has its own heap, and past this many the one writer is what a build waits for. */
const MOST_THREADS = 6;
/** In milliseconds: how long the pace is watched, and how much work must be left for slow jobs to get threads. */
const [LAP, LONG_BUILD] = [1000, 5000];
const BATCH = 64;

interface Setup {
  project: Project;
  plan: Plan;
  store: Pick<Store, "folder" | "isWriteOnly">;
}

/** Jobs to share out. A thread takes the next by counting `taken` up. */
interface Round {
  jobs: Pick<Job, "index" | "mode" | "subject">[];
  taken: Int32Array;
  /** For a thread's first round: the answers that it need not work out again. */
  known?: Site["known"];
}

interface Batch {
  results: [position: number, result: Result][];
  stamps?: Stamps;
  records?: Site["records"];
}

async function* batches(runner: Runner, { jobs, taken }: Round): AsyncGenerator<Batch["results"]> {
  const { plan, store } = runner.site;
  // The first result comes alone, and says that the thread is under way.
  let [results, since, size] = [[] as Batch["results"], Date.now(), 1];
  for (let at = Atomics.add(taken, 0, 1); at < jobs.length; at = Atomics.add(taken, 0, 1)) {
    if (results.length >= size || Date.now() - since > 200) {
      yield results;
      [results, since, size] = [[], Date.now(), BATCH];
    }
    const { index, mode, subject } = jobs[at] as Job;
    const planned = plan.jobs[index] as Job;
    results.push([at, await runner.run(subject ? subjobOf(planned, { mode, subject }) : planned)]);
  }
  // Before the round is seen to end, so that the next one finds what this thread stored.
  store.flush();
  yield results;
}

/** The whole life of a worker thread. */
export async function assist({ project, plan, store }: Setup, port: MessagePort): Promise<void> {
  if (plan.plugins) (await import("../plugins/load.ts")).adoptPlugins(project, plan.plugins);
  const site = new Site(project, plan, diskOf(project), new Store(store.folder, store.isWriteOnly));
  const { records, disk } = site;
  const runner = new Runner(site);
  let last = Promise.resolve();
  port.on("message", (round: Round) => {
    for (const [key, answer] of round.known ?? []) site.known.set(key, answer);
    last = last.then(async () => {
      for await (const results of batches(runner, round)) {
        if (results.length === 0) continue;
        port.postMessage({ results, stamps: disk.stamps, records } satisfies Batch);
        disk.stamps.clear();
        records.clear();
      }
    });
  });
}

/** In short pages. The size of a few sources tells enough. */
function workOf(jobs: readonly Job[], { project }: Site): number {
  const pages = jobs.filter(({ mode }) => mode === "compile" || mode === "item");
  const sample = pages.filter((_, index) => pages.length >= 100 && index % Math.floor(pages.length / 20) === 0);
  const bytes = sample.reduce((sum, { source }) => sum + (statsOf(join(project.root, source))?.size ?? 0), 0);
  return pages.length * (1 + bytes / (sample.length || 1) / BYTES_PER_JOB);
}

const cores = (): number => process.getBuiltinModule("node:os").availableParallelism();

function threadsFor(jobs: number, millisecondsLeft = 0): number {
  const useful = Math.min(MOST_THREADS, millisecondsLeft > LONG_BUILD ? jobs : Math.floor(jobs / JOBS_PER_THREAD));
  return useful > 1 ? Math.min(useful, cores()) : 1;
}

/** The threads of one build. This thread works too, and each takes the next job when it is free. */
export class Pool {
  readonly runner: Runner;
  readonly #workers: Worker[] = [];
  /** Those that have had no round yet. */
  readonly #idle: Worker[] = [];
  #receive: (batch: Batch) => void = () => {};
  #fail: (error: unknown) => void = () => {};

  /** By default there are as many threads as pay for themselves. */
  constructor(
    private readonly site: Site,
    private readonly asked?: number,
  ) {
    this.runner = new Runner(site);
  }

  async run(jobs: readonly Job[], done: (job: Job, result: Result) => void): Promise<void> {
    const { site, asked } = this;
    const round: Round = {
      jobs: jobs.map(({ index, mode, subject }) => ({ index, mode, subject })),
      taken: new Int32Array(new SharedArrayBuffer(4)),
    };
    let left = jobs.length;
    const finished = new Promise((resolve) => {
      this.#fail = resolve;
      this.#receive = ({ results, stamps = [], records = [] }) => {
        for (const [path, stamp] of stamps) site.disk.stamps.set(path, stamp);
        for (const [dependency, record] of records) site.records.set(dependency, record);
        for (const [position, result] of results) done(jobs[position] as Job, result);
        left -= results.length;
        if (left === 0) resolve(undefined);
      };
    });
    for (const worker of this.#workers) if (!this.#idle.includes(worker)) worker.postMessage(round);

    // The pace is taken after the first batch, which also pays for loading libraries and listing pages.
    let lap: { time: number; left: number } | undefined;
    for await (const results of batches(this.runner, round)) {
      this.#receive({ results });
      lap ??= { time: Date.now(), left };
      const spent = Date.now() - lap.time;
      if (!asked && spent > LAP) {
        this.#growTo(threadsFor(left, (spent * left) / (lap.left - left)));
        lap = { time: Date.now(), left };
      }
      // While new threads start, the first job here lists the pages and compiles the stylesheets that they all need.
      if (left > 0) this.#share(round);
      // Messages, timers and signals get their turn.
      if (left > 0) await new Promise(setImmediate);
    }
    const error = await finished;
    if (error) throw error;
  }

  close(): void {
    for (const worker of this.#workers) void worker.removeAllListeners("message").terminate();
  }

  /** Starts the threads that these jobs would keep busy. */
  prepare(jobs: readonly Job[]): void {
    this.#growTo(Math.min(this.asked ?? threadsFor(workOf(jobs, this.site)), jobs.length));
  }

  #share(round: Round): void {
    if (this.#idle.length === 0) return;
    this.site.store.flush();
    for (const worker of this.#idle.splice(0)) worker.postMessage({ ...round, known: this.site.known });
  }

  #growTo(count: number): void {
    const { project, plan, store } = this.site;
    while (this.#workers.length < count - 1) {
      const threads = process.getBuiltinModule("node:worker_threads");
      const workerData: Setup = { project, plan, store };
      // On Windows, a copy of the environment would not ignore the case of names.
      const worker = new threads.Worker(installed("dist/worker.cjs"), {
        workerData,
        execArgv: [],
        // V8's own limit takes 24 MB more, and is no faster.
        resourceLimits: { maxYoungGenerationSizeMb: 12 },
        env: threads.SHARE_ENV,
      });
      worker.on("message", (batch) => this.#receive(batch)).on("error", (error) => this.#fail(error));
      this.#workers.push(worker);
      this.#idle.push(worker);
    }
  }
}
