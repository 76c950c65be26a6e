import type { Project } from "../../config/project.ts";
import type { Job, JobOutputs, Output } from "../../graph/job.ts";
import type { Site } from "../../graph/site.ts";
import type { Trace } from "../../graph/trace.ts";
import type { Result } from "../result.ts";

export interface StepContext<Summary, Gathered = unknown> extends JobOutputs {
  site: Site;
  /** Its `output` is one of those that the step's `outputs` gave. */
  job: Job;
  /** For reading sources, and for reporting mistakes. */
  trace: Trace;
  /** What `summarize` gave for each output, in order of path. */
  summaries: [path: string, Summary][];
  /** What `gather` gave. */
  gathered: Gathered;
  /** The bytes of one of those outputs. Put their hash in its summary, or a change to them will not run the step. */
  read(path: string): Buffer;
  /** Of each output that it may read. */
  sizes: ReadonlyMap<string, number>;
}

/**
 * Work that needs the whole site. It runs after the pages if it has `summarize` or `gather`, or else among them on any thread, and
 * again only when something that it read has changed.
 */
export interface Step<Summary = never, Gathered = unknown> {
  /** The main output of each of its jobs. Empty if the config does not ask for this step. */
  outputs(project: Project): string[];
  /** The file that messages and the report name for one of those jobs. The default is the config. */
  sourceOf?(output: string): string;
  /**
   * What it must know of one output of the site, as JSON, or nothing. This runs on the thread that made the output, and
   * is cached with it. A copied file has no `content`: take it from `read` instead.
   * A step that has one is skipped while any page fails, so that its last good outputs stay.
   */
  summarize?(output: Output, job: Job): Summary | undefined;
  /** What it must know of the other jobs, as JSON. If that is nothing, it does not run, and so costs the site nothing. */
  gather?(done: readonly [Job, Result][]): Gathered | undefined;
  /** It may take seconds, so `serve` shows an edit first and runs it afterwards. */
  isSlow?: boolean;
  /** It may read every output, those of earlier steps too, and runs again when any has changed. */
  readsAll?: boolean;
  run(context: StepContext<Summary, Gathered>): Promise<void>;
}
