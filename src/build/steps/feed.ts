import type { Step } from "../../engine/steps.ts";

/** A job for each `[[feed]]`. With `each`, that job writes several feeds, and its output is their template. */
export const feed: Step = {
  outputs: ({ feeds }) => feeds.map(({ output }) => output),
  isEarly: true,
  run: async (job, work) => (await import("./feed-text.ts")).writeFeeds(job, work),
};
