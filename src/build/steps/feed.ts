import type { Step } from "./step.ts";

/** A job for each `[[feed]]`. With `each`, that job writes several feeds, and its output is their template. */
export const feed: Step = {
  outputs: ({ feeds }) => feeds.map(({ output }) => output),
  run: async (context) => (await import("./feed-text.ts")).writeFeeds(context),
};
