import type { Variables } from "../macros/scope.ts";
import { pathOfAddress } from "../source/addresses.ts";
import { digest } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import { readDocument } from "./document.ts";
import type { Job } from "./job.ts";
import { Page } from "./page.ts";
import { type Place, placeAt } from "./place.ts";
import type { Question, Site } from "./site.ts";
import { Trace } from "./trace.ts";

/** What can be known of a page without compiling its body. */
export interface Head {
  id: string;
  job: Job;
  index: number;
  fields: Variables;
  place: Place;
  isDraft: boolean;
  /** It has an `each`, so it stands for many pages and its place is that of none. */
  isMany: boolean;
}

export async function readHeads(site: Site, job: Job, trace: Trace): Promise<Head[]> {
  const document = readDocument(site, trace.reader, job.source, job.type, job.settings);
  const heads: Head[] = [];
  for (const index of document.blocks.keys()) {
    const page = new Page(site, job, document, index, trace);
    const isMany = page.block.data.each !== undefined;
    if (!isMany) await page.describe();
    // A copy, since a slice of the source would keep all of the source in memory.
    const fields = structuredClone(page.summary());
    heads.push({ id: page.id, job, index, fields, place: page.place, isDraft: page.isDraft, isMany });
  }
  return heads;
}

/** The pages of a source. One with a mistake has none here, and reports the mistake when it is built. */
export const headsOf: Question<Head[]> = {
  kind: "heads",
  async answer(source, site, reader) {
    const job = site.jobsOf(source, reader).find(({ mode }) => mode === "compile");
    if (!job) return [];
    const trace = new Trace(site.disk);
    const heads = await trace.attempt(source, () => readHeads(site, job, trace));
    for (const fact of trace.reader.facts) reader.facts.add(fact);
    return heads ?? [];
  },
  print: (heads) => digest(JSON.stringify(heads.map(({ fields, place, job }) => [fields, place, job.type]))),
};

/** The address of a source's first output. */
export const routeOf: Question<string | undefined> = {
  kind: "route",
  async answer(source, site, reader) {
    const jobs = site.jobsOf(source, reader).filter(({ mode }) => mode !== "feed" && mode !== "script");
    const [job] = jobs;
    if (job?.mode !== "compile") return job && placeAt(job.output, false).address;
    const heads = await site.ask(headsOf, source, reader);
    if (heads.length === 0) return placeAt(job.output, job.settings.cleanUrls, job.isExact).address;
    return heads.find(({ isDraft, isMany }) => !isMany && (site.project.drafts || !isDraft))?.place.address;
  },
  print: (address) => JSON.stringify(address ?? null),
};

const byOutput = perOwner(({ plan }: Site) => new Map(plan.jobs.map((job) => [job.output, job])));

/** The job that gives this output, unless front matter or `clean_urls` moves it. */
export function makerOf(output: string, site: Site, reader: Reader): Job | undefined {
  // Reading the jobs records that the answer depends on them.
  site.jobs(reader);
  return byOutput(site).get(output);
}

/** The address to which `clean_urls` has moved the page that would be at this one. */
export const movedFrom: Question<string | undefined> = {
  kind: "moved",
  async answer(address, site, reader) {
    const path = pathOfAddress(address);
    const job = makerOf(path, site, reader);
    if (job?.mode !== "compile" || !job.settings.cleanUrls) return undefined;
    const heads = await site.ask(headsOf, job.source, reader);
    return heads.find(({ place }) => pathOfAddress(place.natural) === path && place.output !== path)?.place.address;
  },
  print: routeOf.print,
};
