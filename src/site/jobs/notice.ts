import { integrityIn } from "../../base/integrity.ts";
import { limits } from "../../base/limits.ts";
import type { Reader } from "../../base/reader.ts";
import type { Job } from "../../engine/job.ts";
import { skeletonOf } from "../../engine/job.ts";
import { peek } from "../../engine/peek.ts";
import type { Context } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import { urlSyntaxOf } from "../../markup/references.ts";
import { demandsOf } from "../plan/referred.ts";

/** What the job of a source or of an item tells the rest of the build. */
export interface Notice {
  /** How many of its pages were held back. */
  drafts?: number;
  /** It did not run, as its source lies in a draft's folder. */
  isWithheld?: boolean;
  /** The hashes that its outputs give in an `integrity`. */
  integrity?: string[];
  /** The output paths that they refer to, and that are published only if something does. */
  demands?: string[];
}

/** What a job's outputs say of other files. Nothing if that is nothing, which is usual. */
export function noticeOf(job: Job, work: Context): Notice | undefined {
  const [integrity, demands] = [[] as string[], [] as string[]];
  for (const output of work.outputs) {
    const { path, copyOf } = output;
    const isRead = copyOf !== undefined && job.mode !== "link" && urlSyntaxOf(path);
    const text = isRead ? peek(copyOf, work.reader, (file) => String(file.read(0, limits.source))) : skeletonOf(output);
    if (text === undefined) continue;
    integrity.push(...integrityIn(text));
    demands.push(...demandsOf(path, text, work.site));
  }
  return integrity.length + demands.length > 0 ? { integrity, demands: [...new Set(demands)] } : undefined;
}

export const noticesIn = ({ outputs }: Site, reader?: Reader): [Job, Notice][] =>
  ["source", "item"].flatMap((kind) => outputs.values<Notice>(kind, reader));
