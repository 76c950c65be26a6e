import type { Table } from "../../base/data/data.ts";
import type { Diagnostic } from "../../base/diagnostic.ts";
import { andThen, type Maybe, mapInOrder } from "../../base/promises.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import { describe } from "./describe.ts";
import type { Document } from "./document.ts";
import { readDocument, UnreadSource } from "./document.ts";
import { isDraft } from "./drafts.ts";
import type { Block } from "./front-matter.ts";
import { hasEach, type Page, pageAt } from "./page.ts";

/** What can be known of a page without rendering it. */
export interface Metadata extends Pick<Page, "fields" | "location"> {
  isDraft: boolean;
  /** Why a draft has no address yet. They count only if it is built. */
  mistakes?: Diagnostic[];
}

/** A source's pages, one for each block of its front matter. A mistake there leaves it with none. */
interface Described<T> {
  pages: T[];
  mistakes?: Diagnostic[];
}

async function describeBlock(job: Job, document: Document, index: number, work: Context): Promise<Metadata> {
  const typed = pageAt(job, document, index);
  const isHidden = isDraft(typed, work);
  // Layouts can then mark a draft, however its author said so.
  const model = isHidden ? { ...typed, fields: { ...typed.fields, draft: true } } : typed;
  if (!isHidden) {
    const { fields, location } = hasEach(model) ? model : await describe(model, document, work);
    return { fields, location, isDraft: false };
  }
  // A draft may still lack what its address needs, such as a date.
  const own = work.branch();
  const { fields, location } =
    (!hasEach(model) && (await own.attempt(job.source, () => describe(model, document, own)))) || model;
  return { fields, location, isDraft: true, mistakes: own.hasFailed ? own.diagnostics : undefined };
}

async function readMetadata(job: Job, work: Context): Promise<Described<Metadata>> {
  const own = work.branch();
  const pages = await own.attempt(job.source, () => {
    const document = readDocument(job, own);
    return mapInOrder([...document.blocks.keys()], (index) => describeBlock(job, document, index, own));
  });
  return pages ? { pages } : { pages: [], mistakes: own.diagnostics };
}

/** Mistakes are a part of the answer, since a link to a broken page need not fail as a list of it must. */
export const metadataQuery = query<string, Described<Metadata>>({
  name: "metadata",
  keep: "cache",
  run(id, work) {
    const job = work.site.job(id);
    if (job) return readMetadata(job, work);
    work.keepOnly("never");
    return { pages: [] };
  },
});

/** A page as its metadata tells it. Its source is opened only if a message must point into it. */
export function pageFrom(job: Job, index: number, metadata: Metadata, site: Site): Page & Metadata {
  const source = new UnreadSource(job, site);
  const spanOf = (key: string) => (source.document.blocks[index] as Block).spanOf(key);
  return { job, index, source, block: { data: metadata.fields as Table, spanOf }, ...metadata };
}

/** The pages of a source that is compiled, drafts and models for `each` among them. */
export const pagesOf = (job: Job, work: Context): Maybe<Described<Page & Metadata>> =>
  andThen(job.id ? work.ask(metadataQuery, job.id) : readMetadata(job, work), ({ pages, mistakes }) => ({
    pages: pages.map((metadata, index) => pageFrom(job, index, metadata, work.site)),
    mistakes,
  }));
