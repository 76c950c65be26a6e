import { join } from "node:path";
import type { MessagePort, Worker } from "node:worker_threads";
import type { Stamps } from "../base/disk.ts";
import { installed } from "../base/installation.ts";
import type { Dependency } from "../base/reader.ts";
import type { Project } from "../config/project.ts";
import type { Plan, Request } from "./job.ts";
import { statsOf } from "./output-folder.ts";
import { Context, queryOf } from "./query.ts";
import { type QueryRecord, questionOf } from "./records.ts";
import { Site } from "./site.ts";
import type { Handed } from "./stage.ts";
import { Store } from "./store.ts";

/** Starting a thread and warming it up costs about as much as this many short pages, or their Markdown in bytes. */
const [JOBS_PER_THREAD, BYTES_PER_JOB] = [300, 4000];
/** Each thread has its own heap, and past this many the one writer is what a build waits for. */
const MOST_THREADS = 6;
/** In milliseconds: how long the pace is watched, and how much work must be left for slow jobs to get threads. */
const [LAP, LONG_BUILD] = [1000, 5000];
const BATCH = 64;

export interface ThreadSetup extends Pick<Site, "key"> {
  project: Project;
  plan: Plan;
  store: Pick<Store, "folder" | "since">;
}

/** Requests to share out. A thread takes the next by counting `taken` up. */
interface Round {
  requests: readonly Request[];
  taken: Int32Array;
}

/** What the main thread has found out, which another need not find out again. */
interface Briefing {
  answers: [Dependency, json: string][];
  holding: Dependency[];
}

/** What a worker has to show for some requests. */
interface Batch {
  count: number;
  records: QueryRecord[];
  stamps: Stamps;
  handed: Handed;
}

/** Answers requests until none is left, and now and then gives the count since the last time. */
async function* answerAll(site: Site, { requests, taken }: Round): AsyncGenerator<number> {
  // The first request comes alone, and says that the thread is under way.
  let [count, since, size] = [0, Date.now(), 1];
  for (let at = Atomics.add(taken, 0, 1); at < requests.length; at = Atomics.add(taken, 0, 1)) {
    if (count >= size || Date.now() - since > 200) {
      yield count;
      [count, since, size] = [0, Date.now(), BATCH];
    }
    const request = requests[at] as Request;
    const asked = new Context(site).ask(queryOf(request), request.key);
    if (asked instanceof Promise) await asked;
    count++;
  }
  // Before the round is seen to end, so that the next one finds what this thread stored.
  site.store.flush();
  yield count;
}

/** The whole life of a worker thread. */
export function assist({ project, plan, store, key }: ThreadSetup, port: MessagePort): void {
  const site = new Site(project, plan, { store: new Store(store.folder, store.since), key });
  const { records, disk, stage } = site;
  let last = Promise.resolve();
  port.on("message", (round: Round & Briefing) => {
    last = last.then(async () => {
      for (const [dependency, json] of round.answers)
        records.current.set(questionOf(dependency), { dependency, inputs: [], json });
      for (const dependency of round.holding) records.verdicts.set(dependency, true);
      for await (const count of answerAll(site, round)) {
        if (count === 0) continue;
        port.postMessage({ count, records: records.made.splice(0), stamps: disk.stamps, handed: stage.handOver() });
        disk.stamps.clear();
      }
    });
  });
}

/** In short pages. The size of a few sources tells enough. */
function workOf(requests: readonly Request[], site: Site): number {
  const pages = requests.flatMap(({ key }) => site.job(key[0]) ?? []).filter(({ mode }) => mode === "compile");
  const sample = pages.filter((_, index) => pages.length >= 100 && index % Math.floor(pages.length / 20) === 0);
  const bytes = sample.reduce((sum, { source }) => sum + (statsOf(join(site.project.root, source))?.size ?? 0), 0);
  return pages.length * (1 + bytes / (sample.length || 1) / BYTES_PER_JOB);
}

const cores = (): number => process.getBuiltinModule("node:os").availableParallelism();

function threadsFor(jobs: number, millisecondsLeft = 0): number {
  const useful = Math.min(MOST_THREADS, millisecondsLeft > LONG_BUILD ? jobs : Math.floor(jobs / JOBS_PER_THREAD));
  return useful > 1 ? Math.min(useful, cores()) : 1;
}

/** The threads of one build. This thread works too, and each takes the next request when it is free. */
export class Pool {
  readonly #workers: Worker[] = [];
  /** The workers that have not had the round in hand. */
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
    const round: Round = { requests, taken: new Int32Array(new SharedArrayBuffer(4)) };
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
    for await (const count of answerAll(site, round)) {
      this.#count(count);
      lap ??= { time: Date.now(), left };
      const spent = Date.now() - lap.time;
      if (!site.threads && spent > LAP) {
        this.#growTo(threadsFor(left, (spent * left) / (lap.left - left)));
        lap = { time: Date.now(), left };
      }
      // While new threads start, the first job here lists the pages and compiles the stylesheets that they all need.
      if (left > 0) await this.#share(round);
      // Messages, timers and signals get their turn.
      if (left > 0) await new Promise(setImmediate);
    }
    const error = await finished;
    if (error) throw error;
  }

  close(): void {
    for (const worker of this.#workers) void worker.removeAllListeners("message").terminate();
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
    for (const worker of this.#idle.splice(0)) worker.postMessage({ ...round, ...briefing });
  }

  #receive({ count, records, stamps, handed }: Batch): void {
    const { site } = this;
    for (const [path, stamp] of stamps) site.disk.stamps.set(path, stamp);
    for (const record of records) site.records.add(record);
    site.stage.takeOver(handed);
    this.#count(count);
  }

  #growTo(count: number): void {
    const { project, plan, store, key } = this.site;
    while (this.#workers.length < count - 1) {
      const threads = process.getBuiltinModule("node:worker_threads");
      const workerData: ThreadSetup = { project, plan, store, key };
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
