import type { Job, Output } from "../../graph/job.ts";
import type { Site } from "../../graph/site.ts";
import { findReferences, urlSyntaxOf } from "../../markup/references.ts";
import { isWithheld } from "../../queries/draft-folders.ts";
import { metadataQuery } from "../../queries/metadata.ts";
import { addressOf, pathOfAddress, resolveAddress, splitUrl } from "../../source/addresses.ts";
import type { Reader } from "../../source/reader.ts";
import { compileSource } from "../compile.ts";
import type { Step, StepContext } from "./step.ts";

/** The URLs in an output, or the source that it is a copy of. */
type Summary = string[] | string;

function urlsIn(path: string, text: string): string[] {
  const syntax = urlSyntaxOf(path);
  return syntax ? [...new Set(findReferences(text, syntax).map(({ url }) => url))] : [];
}

function summarize({ path, content = "", copyOf }: Output): Summary | undefined {
  if (!urlSyntaxOf(path)) return undefined;
  return copyOf ?? urlsIn(path, typeof content === "string" ? content : Buffer.from(content).toString());
}

/** The paths within the site that an output refers to. */
function pathsFrom(from: string, summary: Summary, { site, trace }: StepContext<Summary>): string[] {
  const { url: siteUrl, base } = site.project;
  const origin = siteUrl && new URL(siteUrl).origin;
  const urls = typeof summary === "string" ? urlsIn(from, String(trace.reader.bytes(summary))) : summary;
  return urls.flatMap((url) => {
    const [path] = splitUrl(origin && url.startsWith(`${origin}/`) ? url.slice(origin.length) : url) ?? [];
    const address = path && resolveAddress(path, addressOf(from), base);
    return address ? pathOfAddress(address) : [];
  });
}

/** By each output that they would give. */
async function withheldJobs(site: Site, reader: Reader): Promise<Map<string, Job>> {
  const jobs = new Map<string, Job>();
  for (const job of site.jobs(reader)) {
    if (job.mode === "step" || !(await isWithheld(job, site, reader))) continue;
    const pages = job.mode === "compile" ? await site.ask(metadataQuery, job.id, reader) : [];
    for (const { location } of pages) jobs.set(location.output, job);
    if (pages.length === 0) jobs.set(job.output, job.mayBeBinary ? { ...job, mode: "copy" } : job);
  }
  return jobs;
}

/** Publishes the files in a draft's folder that the rest of the site refers to. */
export const draftFiles: Step<Summary> = {
  // It has no output of its own, and no file can have this name.
  outputs: ({ draftFolders, drafts }) => (draftFolders && !drafts ? ["."] : []),
  summarize,
  async run(context) {
    const { site, trace, summaries, start } = context;
    const withheld = await withheldJobs(site, trace.reader);
    if (withheld.size === 0) return;
    const wanted = new Set(summaries.flatMap(([path, summary]) => pathsFrom(path, summary, context)));
    // A stylesheet that is wanted may want a picture in turn.
    async function emit(output: Output): Promise<void> {
      await context.emit(output);
      for (const path of pathsFrom(output.path, summarize(output) ?? [], context)) wanted.add(path);
    }
    const done = new Set<Job>();
    for (const path of wanted) {
      const job = withheld.get(path);
      if (!job || done.has(job)) continue;
      done.add(job);
      if (job.mode === "compile") await compileSource(job, site, trace, { emit, start });
      else await emit({ path, copyOf: job.source });
    }
  },
};
