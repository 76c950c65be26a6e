import type { Project } from "../../config/project.ts";
import type { Settings } from "../../config/settings.ts";
import type { Job, Output } from "../../graph/job.ts";
import { isHtml } from "../../source/addresses.ts";

const hasKey = ({ images, purge, fonts }: Settings): boolean => Boolean(images || purge || fonts);

export const isOptimized = ({ targets }: Project): boolean => targets.some(({ settings }) => hasKey(settings));

/** Whether an output waits for the rest of the site before it is written. */
export function isHeld({ path, copyOf, isShared, isRedirect }: Output, job: Job): boolean {
  if (!hasKey(job.settings)) return false;
  // A `.min.css` is copied only because it needs no minifying.
  if (/\.css$/i.test(path)) return copyOf === undefined || job.isCopiedByDefault === true;
  return isHtml(path) && copyOf === undefined && !isShared && !isRedirect;
}
