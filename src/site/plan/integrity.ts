import { Mistake } from "../../base/diagnostic.ts";
import type { Disk } from "../../base/disk.ts";
import { hasIntegrity } from "../../base/integrity.ts";
import type { Job } from "../../engine/job.ts";

/** Whether an `integrity` may name this job's source, so that the job must wait for the pages. */
export const mayBePinned = ({ mode, type }: Job): boolean =>
  mode === "compile" && (type === "css" || type === "js" || type === "json");

/** A browser refuses a file that does not match its `integrity`. So a source that matches one of these is copied. */
export function isPinned({ source }: Job, hashes: ReadonlySet<string>, disk: Disk): boolean {
  try {
    return hashes.size > 0 && hasIntegrity(disk.read(source).bytes, hashes);
  } catch (error) {
    // The job reports what keeps its source from being read.
    if (error instanceof Mistake) return false;
    throw error;
  }
}
