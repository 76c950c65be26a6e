import type { Job } from "../../engine/job.ts";
import type { Context } from "../../engine/query.ts";
import type { Step } from "../../engine/steps.ts";
import { urlSyntaxOf } from "../../markup/references.ts";
import { compileSource } from "../../site/jobs/compile.ts";
import { noticesIn } from "../../site/jobs/notice.ts";
import { pagesOf } from "../../site/pages/metadata.ts";
import { pathsFrom } from "../../site/plan/referred.ts";

/** The withheld jobs, by each output that they would give. */
async function jobsByOutput(withheld: Job[], work: Context): Promise<Map<string, Job>> {
  const jobs = new Map<string, Job>();
  for (const job of withheld) {
    const pages = job.mode === "compile" ? (await pagesOf(job, work)).pages : [];
    for (const { location } of pages) jobs.set(location.output, job);
    if (pages.length === 0) jobs.set(job.output, job.mayBeBinary ? { ...job, mode: "copy" } : job);
  }
  return jobs;
}

/** Publishes the files in a draft's folder that the rest of the site refers to. */
export const draftFiles: Step = {
  outputs: ({ draftFolders, drafts }) => (draftFolders === false || drafts ? [] : ["."]),

  async run(_, work) {
    const { site, reader } = work;
    const withheld = await jobsByOutput(
      noticesIn(site, reader).flatMap(([job, { isWithheld }]) => (isWithheld ? job : [])),
      work,
    );
    if (withheld.size === 0) return;
    // Finding references is slow, and a text that refers to a file holds its name, or at least a plain part of it.
    const marks = [...new Set([...withheld.keys()].map((path) => /[\w.-]*$/.exec(path)?.[0] ?? ""))];
    const wanted = new Set<string>();
    function follow(path: string, bytes: () => string | Uint8Array): void {
      const text = urlSyntaxOf(path) ? Buffer.from(bytes()).toString() : "";
      if (marks.some((mark) => text.includes(mark)))
        for (const each of pathsFrom(path, text, site.project)) wanted.add(each);
    }
    for (const { path } of site.outputs.all(reader)) follow(path, () => site.outputs.read(path, reader));
    const done = new Set<Job>();
    for (const path of wanted) {
      const job = withheld.get(path);
      if (!job || done.has(job)) continue;
      done.add(job);
      const count = work.outputs.length;
      if (job.mode === "compile") await compileSource(job, work);
      else work.emit({ path, copyOf: job.source });
      // A stylesheet that is wanted may want a picture in turn.
      for (const { path, copyOf, content = "" } of work.outputs.slice(count))
        follow(path, () => (copyOf ? reader.bytes(copyOf) : content));
    }
  },
};
