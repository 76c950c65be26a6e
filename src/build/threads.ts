import type { MessagePort, Worker } from "node:worker_threads";
import type { Job } from "../compile/job.ts";
import { type Plan, Site } from "../compile/site.ts";
import type { Project } from "../config/project.ts";
import type { Stamps } from "../source/disk.ts";
import { installed } from "../source/installation.ts";
import type { Result } from "./result.ts";
import { Runner } from "./run.ts";

/** Starting a thread and warming it up costs about as much as compiling this many pages. */
const JOBS_PER_THREAD = 400;
/** Each thread has its own heap, and past this many the one writer is what a build waits for. */
const MOST_THREADS = 6;
/** In milliseconds: how long the pace is watched, and how much work must be left for slow jobs to get threads. */
const LAP = 1000;
const LONG_BUILD = 5000;
const BATCH = 64;
const BUDGETS = { usual: 67_584, crowded: 600_000 };

export interface Assignment {
  project: Project;
  plan: Plan;
  /** Indexes into the plan's jobs. */
  pending: number[];
  /** How many of them have been taken, by any thread. */
  taken: Int32Array;
}

interface Batch {
  results: [index: number, result: Result][];
  stamps?: Stamps;
  grounds?: Site["grounds"];
}

async function* batches(site: Site, { pending, taken }: Assignment): AsyncGenerator<Batch["results"]> {
  const runner = new Runner(site);
  let results: Batch["results"] = [];
  let since = Date.now();
  for (let index = pending[Atomics.add(taken, 0, 1)]; index !== undefined; index = pending[Atomics.add(taken, 0, 1)]) {
    results.push([index, await runner.run(site.plan.jobs[index] as Job)]);
    if (results.length < BATCH && Date.now() - since < 200) continue;
    yield results;
    [results, since] = [[], Date.now()];
  }
  yield results;
}

/** The whole life of a worker thread. */
export async function assist(assignment: Assignment, port: MessagePort): Promise<void> {
  const site = new Site(assignment.project, assignment.plan);
  const { grounds } = site;
  const { stamps } = site.disk;
  for await (const results of batches(site, assignment)) {
    port.postMessage({ results, stamps, grounds } satisfies Batch);
    stamps.clear();
    grounds.clear();
  }
}

const cores = (): number => process.getBuiltinModule("node:os").availableParallelism();

function threadsFor(jobs: number, millisecondsLeft = 0): number {
  const useful = Math.min(MOST_THREADS, millisecondsLeft > LONG_BUILD ? jobs : Math.floor(jobs / JOBS_PER_THREAD));
  return useful > 1 ? Math.min(useful, cores()) : 1;
}

/**
 * Sets how much a function must run before V8 optimises it. V8 does that on another core, so with none to spare it pays
 * only for the hottest. Under any but the usual value, V8 refuses its saved code.
 */
function optimiseAfter(budget: number): void {
  // Later versions have no such setting.
  if (!process.versions.v8.startsWith("11.")) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(`--interrupt-budget=${budget}`);
}

/** Runs the pending jobs. This thread works too, and each takes the next job when it is free. */
export async function runJobs(
  site: Site,
  pending: number[],
  asked: number | undefined,
  done: (index: number, result: Result) => void,
): Promise<void> {
  const { project, plan } = site;
  const assignment = { project, plan, pending, taken: new Int32Array(new SharedArrayBuffer(4)) };
  let left = pending.length;
  let finish: (error?: unknown) => void = () => {};
  const finished = new Promise((resolve) => {
    finish = resolve;
  });
  function receive({ results, stamps = new Map(), grounds = new Map() }: Batch): void {
    for (const [path, stamp] of stamps) site.disk.stamps.set(path, stamp);
    for (const [fact, basis] of grounds) site.grounds.set(fact, basis);
    for (const [index, result] of results) done(index, result);
    left -= results.length;
    if (left === 0) finish();
  }
  const workers: Worker[] = [];
  const isCrowded = () => workers.length > 0 && workers.length * 2 >= cores();
  function growTo(threads: number): void {
    while (workers.length < threads - 1) {
      const threading = process.getBuiltinModule("node:worker_threads");
      // On Windows, a copy of the environment would not ignore the case of names.
      const worker = new threading.Worker(installed("dist/worker.cjs"), {
        workerData: assignment,
        execArgv: [],
        env: threading.SHARE_ENV,
      });
      workers.push(worker.on("message", receive).on("error", finish));
      // By its first results, a thread has loaded the saved code that it needs.
      if (isCrowded()) worker.once("message", () => left > 0 && optimiseAfter(BUDGETS.crowded));
    }
  }
  const compiled = pending.filter((index) => plan.jobs[index]?.mode === "compile").length;
  growTo(Math.min(asked ?? threadsFor(compiled), left));
  try {
    // The pace is taken after the first batch, which also pays for loading libraries and listing pages.
    let lap: { time: number; left: number } | undefined;
    for await (const results of batches(site, assignment)) {
      receive({ results });
      lap ??= { time: Date.now(), left };
      const spent = Date.now() - lap.time;
      if (!asked && spent > LAP) {
        growTo(threadsFor(left, (spent * left) / (lap.left - left)));
        lap = { time: Date.now(), left };
      }
      // Messages, timers and signals get their turn.
      if (left > 0) await new Promise(setImmediate);
    }
    const error = await finished;
    if (error) throw error;
  } finally {
    for (const worker of workers) void worker.terminate();
    if (isCrowded()) optimiseAfter(BUDGETS.usual);
  }
}
