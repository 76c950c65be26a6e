import { readFileSync } from "node:fs";
import { type Stamps, stampOf } from "../base/disk.ts";
import { digest } from "../base/hash.ts";
import { andThen, inOrder, type Maybe } from "../base/promises.ts";
import type { Answer } from "./answers.ts";
import type { Request } from "./job.ts";
import { type Job, type Maker, requestFor, type Written, type Yield } from "./job.ts";
import { jobKind, jobKinds } from "./jobs.ts";
import { statsOf } from "./output-folder.ts";
import { Context, loadQuery, queryOf } from "./query.ts";
import { questionFor } from "./records.ts";
import { hasFailed, type Result } from "./result.ts";
import { rewriting } from "./rewrite.ts";
import type { Site } from "./site.ts";
import { isOfCopy } from "./stage.ts";
import { type Step, steps } from "./steps.ts";
import { Pool } from "./threads.ts";

/** Enough jobs at once to keep every core busy with their images. */
const TOGETHER = 16;

const runStep = (job: Job, context: Context) => {
  const step = steps[job.step as string] as Step<unknown>;
  const summaries = step.summarize ? context.site.outputs.summaries(job.step as string, context.reader) : [];
  return step.run(job, context, summaries);
};

const earlyStep = jobKind({ name: "early step", runs: "threads", make: (job, _, context) => runStep(job, context) });

export const STEP = "step";

const lateStep = jobKind({
  name: STEP,
  runs: "together",
  make: (job, _, context) => runStep(job, context),
  isSlow: (job) => steps[job.step as string]?.isSlow,
});

export const isEarlyStep = ({ step }: Job): boolean => step !== undefined && steps[step]?.isEarly === true;

export const stepRequest = (job: Job): Request => requestFor((isEarlyStep(job) ? earlyStep : lateStep)(undefined), job);

/** Gets a result for every job: the cached one if that still holds and its outputs are in place, or else a new one. */
export class Scheduler {
  readonly #results: Result[] = [];
  /** The planned jobs that had to run, or that led to a job that did. */
  readonly rebuilt = new Set<number>();
  /** The shared outputs whose jobs have been started. */
  readonly #started = new Set<string>();
  readonly #pool: Pool;
  readonly #root: Context;

  /** `stamps` are those of the outputs that the last build left in place. */
  constructor(
    private readonly site: Site,
    private readonly stamps: Stamps,
  ) {
    this.#root = new Context(site);
    this.#pool = new Pool(site, (question) => !jobKinds.has(question.slice(0, question.indexOf("?"))));
  }

  /** In the order of the plan. */
  get results(): Result[] {
    return this.#results.toSorted((a, b) => a.job.index - b.job.index);
  }

  get hasFailed(): boolean {
    return this.#results.some(hasFailed);
  }

  /** Runs these jobs, and then those that they start, along with the jobs that come `next`. */
  async run(requests: readonly Request[], next: readonly Request[] = []): Promise<void> {
    await inOrder(requests, ({ name }) => loadQuery(name));
    const answers = new Map<Request, Answer<Yield> | undefined>();
    await inOrder(requests, (request) => andThen(this.#cached(request), (answer) => answers.set(request, answer)));
    const stale = requests.filter((request) => !answers.get(request));
    const isThreaded = ({ name, key }: Request) =>
      jobKinds.get(name)?.runs === "threads" && this.site.isPlanned(key[0]) && !this.site.outputs.isClosed;
    const [threaded, others] = [stale.filter(isThreaded), stale.filter((each) => !isThreaded(each))];
    if (threaded.length > 0) await this.#pool.run(threaded);
    const answer = async (request: Request) =>
      answers.set(request, await this.#root.answer(queryOf(request), request.key));
    if (others.length > 1) await (await import("p-limit")).default(TOGETHER).map(others, answer);
    await inOrder(others.length > 1 ? threaded : stale, answer);

    for (const { name, key } of stale) if (name !== STEP) this.rebuilt.add((this.site.job(key[0]) as Job).index);
    const started = [
      ...next,
      ...requests.flatMap((request) => this.#accept(request, answers.get(request) as Answer<Yield>)),
    ];
    if (started.length > 0) await this.run(started);
  }

  /** Ends the pages' part of the build, and writes the outputs that wait for a rewriter. */
  async rewrite(isPlanComplete: boolean): Promise<void> {
    const originals = this.site.outputs.close(isPlanComplete && !this.hasFailed);
    await this.run(originals.filter(({ original }) => original).map(rewriting));
  }

  close(): void {
    this.#pool.close();
    this.site.store.flush();
  }

  /** Takes in a job's answer, and gives the jobs that it starts. */
  #accept(request: Request, { value, error, effects, dependencies }: Answer<Yield>): Request[] {
    if (error !== undefined) throw error;
    const { site } = this;
    const job = site.job(request.key[0]) as Job;
    const outputs = value.outputs.filter(({ original }) => !original);
    const result = {
      job,
      outputs,
      dependencies,
      diagnostics: [...(effects?.diagnostics ?? [])],
    };
    this.#results.push(result);
    if (hasFailed(result)) return [];
    site.outputs.add(value, job, request);
    const isNew = (path: string) => this.#started.size < this.#started.add(path).size;
    return (value.started ?? []).flatMap(({ path, isShared, madeBy }) =>
      !isShared || isNew(path) ? requestFor(madeBy as Maker, job) : [],
    );
  }

  #cached(request: Request): Maybe<Answer<Yield> | undefined> {
    const { records } = this.site;
    const question = questionFor(request.name, JSON.stringify(request.key));
    const last = records.last.records.get(question);
    if (!last?.json) return undefined;
    return andThen(this.#root.recall(queryOf(request), request.key), (answer) => {
      const isWanted = answer || queryOf(request).meanwhile;
      const { outputs } =
        answer?.value ?? (isWanted ? (JSON.parse(last.json as string).value as Yield) : { outputs: [] });
      if (outputs.every((output) => output.original || this.#isInPlace(output))) return answer;
      return void records.forget(question);
    });
  }

  #isInPlace({ path, size, hash }: Written): boolean {
    try {
      const place = this.site.stage.placeOf(path);
      const stats = statsOf(place);
      if (!stats?.isFile() || stats.size !== size) return false;
      const known = this.stamps.get(path);
      if (known?.[0] === stampOf(stats)) return known[1] === hash;
      this.site.records.hasLearned = true;
      this.stamps.delete(path);
      return !isOfCopy(hash) && stats.nlink === 1 && digest(readFileSync(place)) === hash;
    } catch {
      return false;
    }
  }
}
