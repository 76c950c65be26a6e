import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";

/** A job for each `[[feed]]`. With `each`, that job writes several feeds, and its output is their template. */
const feed: Step = {
  outputs: ({ feeds }) => feeds.map(({ output }) => output),
  isEarly: true,
  run: async (job, work) => (await import("./text.ts")).writeFeeds(job, work),
};

export const feeds: Feature = { steps: { feed } };
