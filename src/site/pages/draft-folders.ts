import { isHtml } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { childPath, folderOf, isWithin } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, type Query, query } from "../../engine/query.ts";
import { readDocument } from "./document.ts";
import { indexOf, isDraft, isForeignPage, isHiddenFromAbove, isInTarget, isPageSource } from "./drafts.ts";
import { pagesOf } from "./metadata.ts";
import { hasEach, pageAt } from "./page.ts";

/** Whether all the pages of a job are drafts. */
export function isAllDrafts(job: Job, work: Context): boolean {
  const document = readDocument(isForeignPage(job) ? { ...job, type: "markdown" } : job, work);
  return document.blocks.every((_, index) => isDraft(pageAt(job, document, index), work));
}

/** What cannot be read may be a draft. */
function mayBeDraft(isDraft: () => boolean): boolean {
  try {
    return isDraft();
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return true;
  }
}

/** Whether the job with this id gives only drafts. */
const draftQuery = query<string, boolean>({
  name: "draft",
  keep: "cache",
  run(id, work) {
    const job = work.site.job(id);
    return job !== undefined && isPageSource(job) && mayBeDraft(() => isAllDrafts(job, work));
  },
});

const makesPage = (job: Job): boolean => isPageSource(job) || isHtml(job.output);

/** Whether a folder's index, or else the page of its name beside it, is a draft, as is any page under it. */
function isDraftFolder(folder: string, work: Context): boolean {
  const { site, reader } = work;
  const index = indexOf(folder, site, reader);
  const isDraftAt = (path: string) =>
    site.find("jobs from", path, reader).some(({ id }) => work.askNow(draftQuery, id));
  const isHidden = index
    ? work.askNow(draftQuery, index.id)
    : ["md", "markdown", "html"].some((ending) => isDraftAt(`${folder}.${ending}`)) ||
      mayBeDraft(() => isHiddenFromAbove(childPath(folder, "index"), work));
  const isInside = (job: Job) => job.mode !== "step" && isWithin(job.source, folder) && makesPage(job);
  return isHidden && site.jobs(reader).every((job) => !isInside(job) || work.askNow(draftQuery, job.id));
}

/** The folders of drafts that a folder is, or lies in. A target's own folder is never one. */
const draftFoldersQuery: Query<string, string[]> = query({
  name: "draft folders",
  keep: "cache",
  run(folder, work) {
    if (folder === "." || !isInTarget(folder, work.site)) return [];
    const around = work.askNow(draftFoldersQuery, folderOf(folder));
    const isTarget = work.site.project.targets.some(({ path }) => path === folder);
    return !isTarget && isDraftFolder(folder, work) ? [...around, folder] : around;
  },
});

/** Whether a job does not run by itself, as it lies in a draft's folder. A path that a target names is always built. */
export function isWithheld(job: Job, work: Context): Maybe<boolean> {
  const { draftFolders, drafts, targets } = work.site.project;
  if (draftFolders === false || drafts || makesPage(job)) return false;
  const folders = work.askNow(draftFoldersQuery, folderOf(job.source));
  const isNamed = (folder: string) => targets.some(({ path }) => isWithin(path, folder) && isWithin(job.source, path));
  if (!folders.some((folder) => isWithin(job.source, folder) && !isNamed(folder))) return false;
  // The items of an `each` are jobs that only this one can start.
  return job.mode !== "compile" || andThen(pagesOf(job, work), ({ pages }) => !pages.some(hasEach));
}
