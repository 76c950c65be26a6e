import type { MessagePort } from "node:worker_threads";
import type { Stamps } from "../base/disk.ts";
import type { Dependency } from "../base/reader.ts";
import type { Project } from "../config/project.ts";
import type { Job, Plan, Request } from "./job.ts";
import { jobKinds } from "./jobs.ts";
import { Context, queryOf } from "./query.ts";
import { type QueryRecord, questionOf } from "./records.ts";
import { Site } from "./site.ts";
import type { Handed, Stage } from "./stage.ts";
import { Store } from "./store.ts";

// What each thread does in a round, and what the main thread and a worker tell each other.

/** How many jobs run together at most, and in how many milliseconds a batch must end for the next to be larger. */
const [BATCH, QUICK] = [16, 100];

export interface ThreadSetup extends Pick<Site, "key">, Pick<Stage, "buildMark"> {
  project: Project;
  plan: Plan;
  store: Pick<Store, "folder" | "since">;
}

/** Requests to share out. A thread takes the next by counting `taken` up. */
export interface Round {
  requests: readonly Request[];
  taken: Int32Array;
  /** How many a thread may prepare before its briefing. A thread that is busy with that hears of it by `isBriefed`. */
  share: number;
  isBriefed: Int32Array;
}

/** What the main thread has found out, which another need not find out again. */
export interface Briefing {
  answers: [Dependency, json: string][];
  holding: Dependency[];
}

/** What a worker has to show for some requests. */
export interface Batch {
  count: number;
  records: QueryRecord[];
  stamps: Stamps;
  handed: Handed;
}

/** Takes requests that no thread has, one at a time, after the `first` that this one took earlier. */
export function* untaken({ requests, taken }: Round, first: readonly Request[] = []): Generator<Request> {
  yield* first;
  for (let at = Atomics.add(taken, 0, 1); at < requests.length; at = Atomics.add(taken, 0, 1))
    yield requests[at] as Request;
}

/**
 * Answers requests until none is left, and gives the count of each batch. The jobs of a batch take turns at each
 * `await`, so one step runs for all of them while its code is in the processor's cache. That saves a fifth of the time.
 */
export async function* answerAll(site: Site, requests: Iterable<Request>): AsyncGenerator<number> {
  // The first request comes alone, and says that the thread is under way.
  let [batch, size] = [[] as Request[], 1];
  async function run(): Promise<number> {
    const started = Date.now();
    const { length } = await Promise.all(batch.map((each) => new Context(site).ask(queryOf(each), each.key)));
    [batch, size] = [[], Date.now() - started < QUICK ? Math.min(size * 4, BATCH) : Math.ceil(size / 4)];
    return length;
  }
  for (const request of requests) {
    if (batch.length >= size) yield await run();
    batch.push(request);
  }
  const count = await run();
  // Before the round is seen to end, so that the next one finds what this thread stored.
  site.store.flush();
  yield count;
}

/** Takes requests and prepares them until the round's briefing comes, or until this thread has its share. */
async function prepareSome(site: Site, round: Round): Promise<Request[]> {
  const prepared: Request[] = [];
  for (const request of round.share > 0 ? untaken(round) : []) {
    prepared.push(request);
    await jobKinds.get(request.name)?.prepare?.(site.job(request.key[0]) as Job, new Context(site));
    if (Atomics.load(round.isBriefed, 0) || prepared.length >= round.share) break;
  }
  return prepared;
}

/** The whole life of a worker thread. It gets each round, and then that round's briefing. */
export function assist({ project, plan, store, ...rest }: ThreadSetup, port: MessagePort): void {
  const site = new Site(project, plan, { store: new Store(store.folder, store.since), ...rest });
  const { records, disk, stage } = site;
  let [last, requests] = [Promise.resolve(), [] as Iterable<Request>];
  async function receive(message: Round | Briefing): Promise<void> {
    if ("requests" in message) {
      requests = untaken(message, await prepareSome(site, message));
      return;
    }
    // The store now holds the layouts that the main thread has minified.
    site.store.flush();
    for (const [dependency, json] of message.answers)
      records.current.set(questionOf(dependency), { dependency, inputs: [], json });
    for (const dependency of message.holding) records.verdicts.set(dependency, true);
    for await (const count of answerAll(site, requests)) {
      if (count === 0) continue;
      port.postMessage({ count, records: records.made.splice(0), stamps: disk.stamps, handed: stage.handOver() });
      disk.stamps.clear();
    }
  }
  port.on("message", (message) => {
    last = last.then(() => receive(message));
  });
}
