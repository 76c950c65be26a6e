import { resolve } from "node:path";
import { isUnder } from "../../base/paths.ts";
import { DRAFTS_MARK } from "../../engine/state.ts";
import type { Step } from "../../engine/steps.ts";

/** Marks a preview that lies among the sources, so that no build publishes it even after `.webby/` is lost. */
export const draftsMark: Step = {
  outputs({ drafts, outIsGiven, root, out, targets }) {
    const folders = targets.map(({ path }) => resolve(root, path));
    return drafts && outIsGiven && folders.some((folder) => isUnder(out, folder)) ? [DRAFTS_MARK] : [];
  },
  isEarly: true,
  run: (job, work) =>
    work.emit({ path: job.output, content: "This folder holds drafts, so webby never publishes it.\n" }),
};
