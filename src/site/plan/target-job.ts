import type { Disk } from "../../base/disk.ts";
import { isHostFile, isHostText } from "../../base/host-files.ts";
import { folderOf, isIndex, withoutEnding } from "../../base/paths.ts";
import type { Target } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";
import {
  isCompiled,
  isTranslated,
  isTranspiled,
  languageOf,
  startsAsScript,
  typeOfPath,
} from "../../languages/formats.ts";

/** What a target does with one of its files, which is bound for `place`. The job has no id yet. */
export function targetJob(source: string, place: string, target: Target, disk: Disk, isExact = false): Job {
  const ownType = isTranspiled(source) && !startsAsScript(disk.start(source)) ? undefined : typeOfPath(source);
  const type = target.type ?? ownType ?? "text";
  const mayBePlain = !target.mode && !target.type && isHostText(source);
  const usual = target.type || mayBePlain || (ownType && isCompiled(source)) ? "compile" : "copy";
  const isToldHow = source === target.path && (target.mode || target.type);
  const mode = !isToldHow && target.mode !== "link" && isHostFile(place) ? "copy" : (target.mode ?? usual);
  const isRenamed = mode === "compile" && isTranslated(type) && !isExact;
  const output = isRenamed ? `${withoutEnding(place)}.${languageOf(type)}` : place;
  const job: Job = { id: "", index: 0, mode, source, type, output, settings: target.settings };
  if (isExact) job.isExact = true;
  if (mayBePlain) job.mayBePlain = true;
  if (target.settings.permalink && isIndex(source) && folderOf(source) === target.path) job.isHome = true;
  if (mode === "copy" && !target.mode) job.isCopiedByDefault = true;
  const isAsked = source === target.path && !target.parent;
  if (mode === "compile" && !isAsked && (target.mode || target.type) && !ownType) job.mayBeBinary = true;
  return job;
}
