import { isHtml } from "../../base/addresses.ts";
import type { Diagnostic } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { parseDependency, Reader } from "../../base/reader.ts";
import type { Project } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";
import { Context } from "../../engine/query.ts";
import { diskOf, Site } from "../../engine/site.ts";
import { languageOf } from "../../languages/formats.ts";
import { allPagesOf } from "../../site/jobs/compile.ts";
import { isPage } from "../../site/pages/page.ts";
import { plan } from "../../site/plan/plan.ts";
import { contextOf } from "../../site/render/context.ts";
import { renderPage } from "../../site/render/page.ts";
import { withPlugins } from "../plugins/index.ts";
import { storeFiles } from "./files.ts";
import { isClosed, pageId } from "./settings.ts";
import { storePath } from "./store.ts";

/** The job behind each page's id. No body is compiled to find them. */
async function findPages(project: Project): Promise<{ site: Site; jobs: Map<string, Job>; isWhole: boolean }> {
  const disk = diskOf(project);
  const site = new Site(project, (await plan(project, disk)).plan, { disk });
  const jobs = new Map<string, Job>();
  let isWhole = true;
  for (const job of site.plan.jobs) {
    if (!isPage(job)) continue;
    const work = new Context(site);
    await work.attempt(job.source, async () => {
      for await (const page of allPagesOf(job, work)) jobs.set(pageId(page.location.output), job);
    });
    if (work.hasFailed) isWhole = false;
  }
  return { site, jobs, isWhole };
}

/** Whatever its markup, a page that shows comments or a form looks for its file in the store. */
async function takesComments(site: Site, job: Job, id: string): Promise<boolean> {
  const work = new Context(site);
  const path = storePath(site.project.comments, id);
  const verdict = await work.attempt(job.source, async () => {
    for await (const page of allPagesOf(job, work)) {
      const own = work.branch(new Reader(work.site.disk));
      const { output } = page.location;
      if (pageId(output) !== id || !isHtml(output)) continue;
      if (isClosed(contextOf(page, own).scope.get("comments"))) continue;
      await own.attempt(job.source, () => renderPage(page, own));
      return [...own.reader.dependencies].some((dependency) => parseDependency(dependency).subject === path);
    }
    return false;
  });
  return verdict ?? false;
}

/** Tells whether a published page takes comments. Only the pages that are asked about are compiled. */
export async function openPages(project: Project): Promise<(id: string) => Promise<boolean>> {
  const { site, jobs } = await withPlugins(project, () => findPages({ ...project, drafts: false }));
  const verdicts = new Map<string, Promise<boolean>>();
  return async (id) => {
    const job = jobs.get(id);
    return job !== undefined && remember(verdicts, id, () => withPlugins(project, () => takesComments(site, job, id)));
  };
}

/** A warning for each file of the store that belongs to no page, not even a draft. */
export async function strayComments(project: Project): Promise<Diagnostic[]> {
  const files = storeFiles(diskOf(project), project.comments);
  return files.length === 0 ? [] : withPlugins(project, () => straysAmong(files, project));
}

async function straysAmong(files: ReturnType<typeof storeFiles>, project: Project): Promise<Diagnostic[]> {
  const { site, jobs, isWhole } = await findPages({ ...project, drafts: true });
  // A source with a mistake in it could be any page.
  if (!isWhole) return [];
  // XHTML and the like can show comments too.
  const others = new Set(site.plan.jobs.filter(({ type }) => languageOf(type) !== "html").map(({ output }) => output));
  return files
    .filter(({ page }) => !jobs.has(page) && !others.has(page))
    .map(({ path, page }) => ({
      severity: "warning",
      path,
      message: `this site has no page ${page}, so these comments are not shown`,
      hint: "if the page has moved, move this file too",
    }));
}
