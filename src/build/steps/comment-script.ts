import { SCRIPT_NAME } from "../../comments/settings.ts";
import { needsScript } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import type { Step } from "./step.ts";

/** The PHP script that takes comments from the form. */
export const commentScript: Step = {
  outputs: ({ comments }) => (needsScript(comments) ? [SCRIPT_NAME] : []),
  async run({ site, job, emit }) {
    const { phpScript } = await import("../../comments/script.ts");
    await emit({ path: job.output, content: phpScript(site.project.comments as CommentsConfig) });
  },
};
