import type { Maybe } from "../base/promises.ts";
import type { Job, Maker, Request, Yield } from "./job.ts";
import { type Context, query } from "./query.ts";
import { write } from "./write.ts";

/** A kind of job: work that writes outputs. It is a query whose answer is kept in the cache while those stay in place. */
export interface JobKind<Subject> {
  name: string;
  /**
   * - `threads`: on any thread, a few at a time.
   * - `together`: on the main thread, beside others. That suits work that waits, or that needs the site's outputs.
   */
  runs: "threads" | "together";
  /** Emits the outputs. It may also give a value, as JSON. */
  make(job: Job, subject: Subject, context: Context): Maybe<unknown>;
  /** The part of the work that needs no other job's, for a thread that would otherwise wait. It only asks queries. */
  prepare?(job: Job, context: Context): Maybe<unknown>;
  /** It may take seconds, so `serve` goes on with its last outputs, and runs it later. */
  isSlow?(job: Job): boolean | undefined;
}

export const jobKinds = new Map<string, JobKind<unknown>>();

async function run(kind: JobKind<unknown>, [id, subject]: Request["key"], work: Context): Promise<Yield> {
  const job = work.site.job(id) as Job;
  const own = work.branch();
  const result: Yield = { outputs: [] };
  await own.attempt(job.source, async () => {
    result.value = await kind.make(job, subject, own);
    const shared = new Set<string>();
    for (const output of own.hasFailed ? [] : own.outputs) {
      const { path, isShared, madeBy } = output;
      if (isShared && shared.size === shared.add(path).size) continue;
      if (!madeBy) result.outputs.push(...(await write(output, job, own)));
      else {
        result.started ??= [];
        result.started.push({ path, isShared, madeBy });
      }
    }
  });
  work.replay({ diagnostics: own.diagnostics });
  return result;
}

/** Makes a kind of job known. What it gives names one such job, as an output's `madeBy` does. */
export function jobKind<Subject = undefined>(given: JobKind<Subject>): (subject: Subject) => Maker {
  const kind = given as JobKind<unknown>;
  const { name, isSlow } = kind;
  jobKinds.set(name, kind);
  query<Request["key"], Yield>({
    name,
    keep: "cache",
    run: (key, work) => run(kind, key, work),
    meanwhile: isSlow && (([id], last, site) => (isSlow(site.job(id) as Job) ? last : undefined)),
  });
  return (subject) => ({ name, subject });
}
