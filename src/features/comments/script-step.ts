import { needsScript } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import type { Step } from "../../engine/steps.ts";
import { SCRIPT_NAME } from "./settings.ts";

/** The PHP script that takes comments from the form. */
export const commentScript: Step = {
  outputs: ({ comments }) => (needsScript(comments) ? [SCRIPT_NAME] : []),
  isEarly: true,
  async run(job, work) {
    const { phpScript } = await import("./script.ts");
    work.emit({ path: job.output, content: phpScript(work.site.project.comments as CommentsConfig) });
  },
};
