import { type Job, requestFor } from "../../engine/job.ts";
import type { Scheduler } from "../../engine/schedule.ts";
import { isEarlyStep, stepRequest } from "../../engine/schedule.ts";
import type { Site } from "../../engine/site.ts";
import { isPinned, mayBePinned } from "../plan/integrity.ts";
import { jobOnDemand } from "../plan/referred.ts";
import { noticesIn } from "./notice.ts";
import { sourceJob } from "./source.ts";

/** Builds the files that were left out until something referred to them. Each may refer to more. */
async function runDemanded(site: Site, run: (jobs: Job[]) => Promise<void>): Promise<void> {
  const seen = new Set<string>();
  for (;;) {
    const jobs: Job[] = [];
    for (const [referrer, { demands = [] }] of noticesIn(site)) {
      for (const path of demands.filter((each) => !seen.has(each))) {
        seen.add(path);
        const job = await jobOnDemand(path, referrer, site);
        if (job) jobs.push(job);
      }
    }
    if (jobs.length === 0) return;
    for (const job of jobs) site.addJob(job);
    await run(jobs);
  }
}

/** Runs all the jobs of a plan: the pages, the files that wait for what those say, the rewriters, and the steps. */
export async function runPlan(site: Site, scheduler: Scheduler, isPlanComplete: boolean): Promise<void> {
  const { jobs } = site.plan;
  const [sources, steps] = [jobs.filter(({ step }) => !step), jobs.filter(({ step }) => step)];
  const pages = sources.filter((job) => !mayBePinned(job)).map((job) => requestFor(sourceJob(undefined), job));
  await scheduler.run(pages, steps.filter(isEarlyStep).map(stepRequest));

  const hashes = new Set(noticesIn(site).flatMap(([, { integrity = [] }]) => integrity));
  const pin = (job: Job) => (mayBePinned(job) && isPinned(job, hashes, site.disk) ? "pinned" : undefined);
  const run = (some: Job[]) => scheduler.run(some.map((job) => requestFor(sourceJob(pin(job)), job)));
  await run(sources.filter(mayBePinned));
  await runDemanded(site, run);

  await scheduler.rewrite(isPlanComplete);
  // After a failure, a step's last good outputs stay.
  for (const job of steps)
    if (!isEarlyStep(job) && isPlanComplete && !scheduler.hasFailed) await scheduler.run([stepRequest(job)]);
}
