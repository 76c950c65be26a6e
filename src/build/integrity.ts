import { type Job, subjobOf } from "../graph/job.ts";
import { Mistake } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { hasIntegrity } from "../source/integrity.ts";

/** Whether an `integrity` may name this job's source, so that the job must wait for the pages. */
export const mayBePinned = ({ mode, type }: Job): boolean => mode === "compile" && (type === "css" || type === "js");

/** A browser refuses a file that does not match its `integrity`. So a source that matches one of these is copied. */
export function pinned(job: Job, hashes: ReadonlySet<string>, disk: Disk): Job {
  try {
    const isPinned = hashes.size > 0 && hasIntegrity(disk.read(job.source).bytes, hashes);
    return isPinned ? subjobOf(job, { mode: "copy", subject: job.id }) : job;
  } catch (error) {
    // The job reports what keeps its source from being read.
    if (error instanceof Mistake) return job;
    throw error;
  }
}
