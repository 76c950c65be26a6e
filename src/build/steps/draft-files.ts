import type { Job, Output } from "../../graph/job.ts";
import type { Site } from "../../graph/site.ts";
import { urlSyntaxOf } from "../../markup/references.ts";
import { metadataQuery } from "../../queries/metadata.ts";
import type { Reader } from "../../source/reader.ts";
import { compileSource } from "../compile.ts";
import { pathsFrom } from "../referred.ts";
import type { Step } from "./step.ts";

/** The jobs with these ids, by each output that they would give. */
async function jobsByOutput(ids: string[], site: Site, reader: Reader): Promise<Map<string, Job>> {
  const jobs = new Map<string, Job>();
  for (const job of ids.map((id) => site.job(id) as Job)) {
    const pages = job.mode === "compile" ? await site.ask(metadataQuery, job.id, reader) : [];
    for (const { location } of pages) jobs.set(location.output, job);
    if (pages.length === 0) jobs.set(job.output, job.mayBeBinary ? { ...job, mode: "copy" } : job);
  }
  return jobs;
}

/** Publishes the files in a draft's folder that the rest of the site refers to. */
export const draftFiles: Step<never, string[]> = {
  // It has no output of its own, and no file can have this name.
  outputs: ({ draftFolders, drafts }) => (draftFolders === false || drafts ? [] : ["."]),
  readsAll: true,

  gather(done) {
    const ids = done.filter(([, { isWithheld }]) => isWithheld).map(([{ id }]) => id);
    return ids.length > 0 ? ids : undefined;
  },

  async run(context) {
    const { site, trace, gathered, sizes, read, start } = context;
    const withheld = await jobsByOutput(gathered, site, trace.reader);
    // Finding references is slow, and a text that refers to a file holds its name, or at least a plain part of it.
    const marks = [...new Set([...withheld.keys()].map((path) => /[\w.-]*$/.exec(path)?.[0] ?? ""))];
    const wanted = new Set<string>();
    function follow(path: string, bytes: () => string | Uint8Array): void {
      const text = urlSyntaxOf(path) ? Buffer.from(bytes()).toString() : "";
      if (marks.some((mark) => text.includes(mark)))
        for (const each of pathsFrom(path, text, site.project)) wanted.add(each);
    }
    for (const path of [...sizes.keys()].sort()) follow(path, () => read(path));
    // A stylesheet that is wanted may want a picture in turn.
    async function emit(output: Output): Promise<void> {
      await context.emit(output);
      follow(output.path, () => (output.copyOf ? trace.reader.bytes(output.copyOf) : (output.content ?? "")));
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
