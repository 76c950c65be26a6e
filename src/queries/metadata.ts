import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import type { Variables } from "../macros/scope.ts";
import { readDocument } from "../pages/document.ts";
import { isDraft } from "../pages/drafts.ts";
import type { Location } from "../pages/location.ts";
import { fieldsOf, hasEach, pageAt } from "../pages/page.ts";
import { describe } from "../render/describe.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Reader } from "../source/reader.ts";

/** What can be known of a page without rendering its body. */
export interface Metadata {
  id: string;
  /** Which block of front matter it is. */
  index: number;
  fields: Variables;
  location: Location;
  isDraft: boolean;
  /** It stands for many pages, and its location is that of none. */
  hasEach: boolean;
}

export async function readMetadata(site: Site, job: Job, trace: Trace): Promise<Metadata[]> {
  const document = readDocument(site, trace.reader, job);
  const list: Metadata[] = [];
  for (const index of document.blocks.keys()) {
    const model = pageAt(job, document, index);
    const isHidden = await isDraft(model, site, trace.reader);
    const described = hasEach(model) ? Promise.resolve(model) : describe(model, site, trace);
    // A draft may still lack what its address needs, such as a date.
    const page = isHidden ? ((await trace.branch().attempt(job.source, () => described)) ?? model) : await described;
    const { id, location } = page;
    list.push({
      id,
      index,
      fields: fieldsOf(page, site.project),
      location,
      isDraft: isHidden,
      hasEach: hasEach(page),
    });
  }
  return list;
}

/** The pages of the job with this id. One with a mistake has none here, and reports the mistake when it runs. */
export const metadataQuery: Query<Metadata[]> = {
  kind: "metadata",
  async run(id, site, reader) {
    const job = site.job(id);
    if (!job) return [];
    const trace = new Trace(site.disk);
    const list = await trace.attempt(job.source, () => readMetadata(site, job, trace));
    reader.add(trace.reader.dependencies);
    return list ?? [];
  },
};

/** Why a job has no metadata. A list that would leave its pages out reports this, and so is not published. */
export async function mistakesOf(job: Job, site: Site, reader: Reader): Promise<Diagnostic[]> {
  const trace = new Trace(site.disk);
  await trace.attempt(job.source, () => readMetadata(site, job, trace));
  reader.add(trace.reader.dependencies);
  return trace.diagnostics;
}
