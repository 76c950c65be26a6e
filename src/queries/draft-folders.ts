import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { readDocument } from "../pages/document.ts";
import { isDraft, pageAt } from "../pages/page.ts";
import { isHtml } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { folderOf, isIndex, isWithin } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { isPage } from "./collections.ts";
import { metadataQuery } from "./metadata.ts";

/** Whether all the pages of the job with this id are drafts. One that cannot be read may be. */
export const draftQuery: Query<boolean> = {
  kind: "draft",
  async run(id, site, reader) {
    const job = site.job(id);
    if (!job || !isPage(job)) return false;
    try {
      const document = readDocument(site, reader, job);
      return document.blocks.every((_, index) => isDraft(pageAt(job, document, index), site.project, reader));
    } catch (error) {
      if (error instanceof Mistake) return true;
      throw error;
    }
  },
};

const makesPage = (job: Job): boolean => isPage(job) || isHtml(job.output);

/** The sub-folders whose index is a draft, as is any other page under them. */
export const draftFoldersQuery: Query<string[]> = {
  kind: "draft folders",
  async run(_, site, reader) {
    const pages = site.jobs(reader).filter((job) => job.mode !== "step" && makesPage(job));
    const folders = new Set<string>();
    for (const { id, source } of pages) {
      if (isIndex(source) && (await site.ask(draftQuery, id, reader))) folders.add(folderOf(source));
    }
    for (const { path } of site.project.targets) folders.delete(path);
    for (const { id, source } of pages) {
      const around = [...folders].filter((folder) => isWithin(source, folder));
      if (around.length > 0 && !(await site.ask(draftQuery, id, reader)))
        for (const each of around) folders.delete(each);
    }
    return [...folders];
  },
};

/** Whether `draft_folders` keeps a job from running by itself. A path that a target names is always built. */
export async function isWithheld(job: Job, site: Site, reader: Reader): Promise<boolean> {
  const { draftFolders, drafts, targets } = site.project;
  if (!draftFolders || drafts || makesPage(job)) return false;
  const folders = await site.ask(draftFoldersQuery, "", reader);
  const isNamed = (folder: string) => targets.some(({ path }) => isWithin(path, folder) && isWithin(job.source, path));
  if (!folders.some((folder) => isWithin(job.source, folder) && !isNamed(folder))) return false;
  // The items of an `each` are jobs that only this one can start.
  return job.mode !== "compile" || !(await site.ask(metadataQuery, job.id, reader)).some(({ hasEach }) => hasEach);
}
