import { isClosed, pageId } from "../comments/settings.ts";
import { pagesOf } from "../compile/index.ts";
import { diskOf, Site } from "../compile/site.ts";
import { Trace } from "../compile/trace.ts";
import type { Project } from "../config/project.ts";
import { languageOf } from "../source/file-types.ts";
import { plan } from "./plan.ts";

/** The ids of the published pages that take comments. No body is compiled to find them. */
export async function openPages(project: Project): Promise<Set<string>> {
  const disk = diskOf(project);
  const site = new Site({ ...project, drafts: false }, await plan(project, disk), disk);
  const ids = new Set<string>();
  for (const job of site.plan.jobs) {
    if (job.mode !== "compile" || languageOf(job.type) !== "html") continue;
    const trace = new Trace(disk);
    await trace.attempt(job.source, async () => {
      for await (const page of pagesOf(site, job, trace)) {
        if (page.isHtml && !isClosed(page.frame().scope.get("comments"))) ids.add(pageId(page.place.output));
      }
    });
  }
  return ids;
}
