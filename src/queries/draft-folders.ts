import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { readDocument } from "../pages/document.ts";
import { indexOf, isDraft, isForeignPage, isHiddenFromAbove, isInTarget, isPageSource } from "../pages/drafts.ts";
import { pageAt } from "../pages/page.ts";
import { isHtml } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { childPath, folderOf, isWithin } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { metadataQuery } from "./metadata.ts";

/** Whether all the pages of a job are drafts. */
export async function isAllDrafts(job: Job, site: Site, reader: Reader): Promise<boolean> {
  const document = readDocument(site, reader, isForeignPage(job) ? { ...job, type: "markdown" } : job);
  for (const index of document.blocks.keys())
    if (!(await isDraft(pageAt(job, document, index), site, reader))) return false;
  return true;
}

/** What cannot be read may be a draft. */
function mayBeDraft(error: unknown): true {
  if (!(error instanceof Mistake)) throw error;
  return true;
}

/** Whether the job with this id gives only drafts. */
export const draftQuery: Query<boolean> = {
  kind: "draft",
  async run(id, site, reader) {
    const job = site.job(id);
    return job !== undefined && isPageSource(job) && isAllDrafts(job, site, reader).catch(mayBeDraft);
  },
};

const makesPage = (job: Job): boolean => isPageSource(job) || isHtml(job.output);

/** Whether a folder's index is a draft, as is any other page under it. */
async function isDraftFolder(folder: string, site: Site, reader: Reader): Promise<boolean> {
  const index = indexOf(folder, site, reader);
  const isHidden = index
    ? site.ask(draftQuery, index.id, reader)
    : isHiddenFromAbove(childPath(folder, "index"), site, reader).catch(mayBeDraft);
  if (!(await isHidden)) return false;
  for (const job of site.jobs(reader)) {
    if (job.mode === "step" || !isWithin(job.source, folder) || !makesPage(job)) continue;
    if (!(await site.ask(draftQuery, job.id, reader))) return false;
  }
  return true;
}

/** The folders of drafts that a folder is, or lies in. A target's own folder is never one. */
export const draftFoldersQuery: Query<string[]> = {
  kind: "draft folders",
  async run(folder, site, reader) {
    if (folder === "." || !isInTarget(folder, site)) return [];
    const around = await site.ask(draftFoldersQuery, folderOf(folder), reader);
    const isTarget = site.project.targets.some(({ path }) => path === folder);
    return !isTarget && (await isDraftFolder(folder, site, reader)) ? [...around, folder] : around;
  },
};

/** Whether a job does not run by itself, as it lies in a draft's folder. A path that a target names is always built. */
export async function isWithheld(job: Job, site: Site, reader: Reader): Promise<boolean> {
  const { draftFolders, drafts, targets } = site.project;
  if (draftFolders === false || drafts || makesPage(job)) return false;
  const folders = await site.ask(draftFoldersQuery, folderOf(job.source), reader);
  const isNamed = (folder: string) => targets.some(({ path }) => isWithin(path, folder) && isWithin(job.source, path));
  if (!folders.some((folder) => isWithin(job.source, folder) && !isNamed(folder))) return false;
  // The items of an `each` are jobs that only this one can start.
  return job.mode !== "compile" || !(await site.ask(metadataQuery, job.id, reader)).some(({ hasEach }) => hasEach);
}
