import { type Diagnostic, isError } from "../base/diagnostic.ts";
import type { Dependency } from "../base/reader.ts";
import type { Job, Written } from "./job.ts";

/** A job that has run, or whose answer still holds. Publishing may add to its messages. */
export interface Result {
  job: Job;
  outputs: Written[];
  dependencies: readonly Dependency[];
  diagnostics: Diagnostic[];
}

export const hasFailed = ({ diagnostics }: Pick<Result, "diagnostics">): boolean => diagnostics.some(isError);
