import { languageOfPath, SOURCE_ENDING } from "../formats/index.ts";
import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { type Location, locationOf } from "../pages/location.ts";
import type { RenderContext } from "../render/context.ts";
import { addressOf, isHtml, pathOfAddress } from "../source/addresses.ts";
import { endingOf, isIndex, isWithin, withoutEnding } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { fileAt } from "../source/site-urls.ts";
import { type Metadata, metadataQuery } from "./metadata.ts";

/** Where several targets publish the same sources, as for two languages: the one that this output belongs to. */
export function variantOf(context: RenderContext): string {
  const { variants } = context.options.site.plan;
  if (variants.length === 0) return "";
  const { location, settings } = context.dependOnPage();
  // A permalink may lead out of its target's folder.
  const output = settings.permalink ? pathOfAddress(location.natural) : location.output;
  return variants.filter((each) => isWithin(output, each)).sort((a, b) => depthOf(b) - depthOf(a))[0] ?? "";
}

const segmentsOf = (path: string) => (path === "." ? [] : path.split("/"));
const depthOf = (path: string) => segmentsOf(path).length;

/** The job that publishes a source. Of several, a compiled one wins over a copy, and then the nearest to `variant`. */
export function jobFor(source: string, variant: string, site: Site, reader?: Reader): Job | undefined {
  const jobs = site.find("jobs from", source, reader).filter(({ mode }) => mode !== "step");
  if (jobs.length < 2) return jobs[0];
  function score(job: Job): number {
    const [here, there] = [segmentsOf(variant), segmentsOf(job.variant ?? ".")];
    const shared = [...there, undefined].findIndex((segment, index) => !segment || segment !== here[index]);
    return (job.mode === "compile" ? 1000 : 0) + shared * 2 + (shared === there.length ? 1 : 0);
  }
  return jobs.toSorted((a, b) => score(b) - score(a))[0];
}

/** A subject with two parts. Only the second may hold anything. */
export const pairOf = (subject: string): [string, string] => {
  const at = subject.indexOf("\n");
  return [subject.slice(0, at), subject.slice(at + 1)];
};

const isPublished = ({ isDraft, hasEach }: Metadata, site: Site) => !hasEach && (site.project.drafts || !isDraft);

/** The address of a source's first output. Its subject is a variant and the source. */
export const routeQuery: Query<string | undefined> = {
  kind: "route",
  async run(subject, site, reader) {
    const [variant, source] = pairOf(subject);
    const job = jobFor(source, variant, site, reader);
    const pages = job?.mode === "compile" ? await site.ask(metadataQuery, job.id, reader) : [];
    if (pages.length === 0) return job && locationOf(job).address;
    return pages.find((page) => isPublished(page, site))?.location.address;
  },
};

/** The address of `a.js` for the output path `a.ts`, if that is what it was compiled from. The same goes for Sass. */
function compiledFrom(path: string, site: Site, reader: Reader): string | undefined {
  if (path.includes("\0") || !SOURCE_ENDING.test(path)) return undefined;
  const job = site.find("jobs to", `${withoutEnding(path)}.${languageOfPath(path)}`, reader).at(-1);
  return job && endingOf(job.source) === endingOf(path) ? addressOf(job.output) : undefined;
}

/** Where each page that has moved is. This reads every page, so it is asked only to settle a doubt. */
const movedPagesQuery: Query<Location[]> = {
  kind: "moved pages",
  async run(_, site, reader) {
    const locations: Location[] = [];
    for (const job of site.jobs(reader)) {
      for (const page of job.mode === "compile" ? await site.ask(metadataQuery, job.id, reader) : []) {
        if (page.location.output !== job.output && isPublished(page, site)) locations.push(page.location);
      }
    }
    return locations;
  },
};

/** Whether a page has moved to this address. */
export const placedQuery: Query<boolean> = {
  kind: "placed",
  async run(address, site, reader) {
    const moved = await site.ask(movedPagesQuery, "", reader);
    const has = (file: string) => moved.some(({ output, natural }) => output === file || natural === addressOf(file));
    return fileAt(pathOfAddress(address), has) !== undefined;
  },
};

/** The address of a page that its front matter put at this path, and `clean_urls` then moved on. */
async function movedTwice(path: string, site: Site, reader: Reader): Promise<string | undefined> {
  const moved = site.movesPages && isHtml(path) && !isIndex(path) ? await site.ask(movedPagesQuery, "", reader) : [];
  return moved.find(({ natural, output }) => natural === addressOf(path) && output !== path)?.address;
}

/** Where the output is that an author would expect at an address, if it has moved or its name was composed. */
export const movedQuery: Query<string | undefined> = {
  kind: "moved",
  async run(address, site, reader) {
    const path = pathOfAddress(address.replace(/\/$/, "/index.html"));
    const job = path.includes("\0") ? undefined : site.find("jobs to", path, reader).at(-1);
    if (!job) return compiledFrom(path, site, reader) ?? movedTwice(path, site, reader);
    const pages = job.mode === "compile" ? await site.ask(metadataQuery, job.id, reader) : [];
    const stays = pages.some(({ location }) => location.output === path);
    const byConfig = pages.find(({ location }) => pathOfAddress(location.natural) === path && location.output !== path);
    const byItself = pages.find((page) => isPublished(page, site));
    // A link to the old address may mean another page, which has moved there.
    const isVacant = !byConfig && !stays && byItself && !(await site.ask(placedQuery, address, reader));
    const moved = isVacant ? byItself : byConfig;
    return moved?.location.address ?? (isDecomposed(address) ? addressOf(pathOfAddress(address)) : undefined);
  },
};

export const isDecomposed = (address: string): boolean =>
  /[^\0-$&-\x7f]/.test(address) && pathOfAddress(address) !== pathOfAddress(address, false);
