import type { Maybe } from "../base/promises.ts";
import type { Project } from "../config/project.ts";
import type { Job, Output } from "./job.ts";
import type { Made } from "./outputs.ts";
import type { Context } from "./query.ts";

/** Work that sees the whole site through `context.site.outputs`. It runs again only if what it read has changed. */
export interface Step<Summary = never> {
  /** The main output of each of its jobs, or `.` if only running it tells. Empty if the config does not ask for it. */
  outputs(project: Project): string[];
  /** The file that messages and the report name for one of those jobs. The default is the config. */
  sourceOf?(output: string): string;
  /**
   * What it must know of one output, as JSON, or nothing. This runs on the thread that made the output, and is cached
   * with it. A copied file has no `content`.
   */
  summarize?(output: Output, job: Job): Summary | undefined;
  /** The summary of an output that has been rewritten, if rewriting can outdate the one that it had. */
  resummarize?(content: string): Summary;
  /** It needs no other output, so it runs among the pages. Any other is skipped while a page fails. */
  isEarly?: boolean;
  /** It may take seconds, so `serve` shows an edit first and runs it afterwards. */
  isSlow?: boolean;
  /** It may give figures for the build's report. */
  run(job: Job, context: Context, summaries: [Made, Summary][]): Maybe<unknown>;
}

/** Changes outputs once all the pages are made, and before the steps see them. */
export interface Rewriter<Summary = never> {
  /** Whether the config asks for it. */
  isOn(project: Project): boolean;
  /** As that of a step. `context.site.outputs.before(name, reader)` gives them all. */
  summarize?(output: Output, job: Job, context: Context): Maybe<Summary | undefined>;
  /** Whether it may change this output, which is text. */
  takes(output: Output, job: Job, summary?: Summary): boolean;
  /** The output as it is to be published. It may have another path, and `context` may emit more. */
  run(output: Output & { content: string }, job: Job, context: Context): Maybe<Output>;
}

/** By name, in the order in which they run. Features fill these. */
export const steps: Record<string, Step<unknown>> = {};
export const rewriters: Record<string, Rewriter<unknown>> = {};
