import { Mistake } from "../../base/diagnostic.ts";
import { lazy } from "../../base/memo.ts";
import { withoutEffects } from "../../engine/answers.ts";
import type { Job } from "../../engine/job.ts";
import { jobKind } from "../../engine/jobs.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import { contextAt } from "../../site/render/context.ts";
import type { Channel, FeedSettings } from "./channels.ts";

const loadText = lazy(() => import("./text.ts"));

function configOf({ output }: Job, { site }: Context): FeedSettings {
  const [config, twin] = site.project.feeds.filter((each) => each.output === output) as [FeedSettings, FeedSettings?];
  if (twin) throw new Mistake(`two feeds are both bound for ${output}`, { at: twin.at });
  return config;
}

/** A listed page counts by its id alone, since whoever reads its fields records that. */
const outlineOf = (channel?: Channel) => channel && { ...channel, entries: channel.entries.map(({ id }) => id) };

/** The feeds of one `[[feed]]`, by its job. */
const channelsQuery = query<string, Channel[]>({
  name: "feeds",
  keep: "build",
  hash: (channels) => JSON.stringify(channels.map(outlineOf)),
  async run(id, work) {
    const job = work.site.job(id) as Job;
    const [config, { channelsOf }] = [configOf(job, work), await import("./channels.ts")];
    const context = contextAt(job.output, job, work);
    const channels = await work.attempt(config.at ?? job.source, () => channelsOf(config, context));
    return (channels ?? []).map((each) => ({ ...each, entries: each.entries.slice(0, config.limit ?? 20) }));
  },
});

/** One of them is a query of its own, so that a post rebuilds only the feeds that it is in. */
const channelQuery = query<[job: string, output: string], Channel | undefined>({
  name: "feed",
  keep: "build",
  hash: (channel) => JSON.stringify([outlineOf(channel)]),
  run: async ([id, output], work) =>
    work.take(withoutEffects(await work.answer(channelsQuery, id))).find((each) => each.output === output),
});

async function write(job: Job, output: string, work: Context): Promise<void> {
  const channel = await work.ask(channelQuery, [job.id, output]);
  if (channel) await (await loadText()).writeFeed(channel, configOf(job, work), job, work);
}

const feedJob = jobKind<string>({ name: "one of several feeds", runs: "threads", make: write });

/** A job for each `[[feed]]`. With `each`, its output is a template, and it starts a job for each feed. */
const feed: Step = {
  outputs: ({ feeds }) => feeds.map(({ output }) => output),
  isEarly: true,
  async run(job, work) {
    const channels = await work.ask(channelsQuery, job.id);
    if (configOf(job, work).each === undefined) return work.hasFailed ? undefined : write(job, job.output, work);
    for (const { output } of channels) work.emit({ path: output, madeBy: feedJob(output) });
  },
};

export const feeds: Feature = { steps: { feed } };
