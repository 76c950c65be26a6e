import { addressOf, isHtml, pathOfAddress, percentDecoded } from "../../base/addresses.ts";
import { perOwner } from "../../base/memo.ts";
import { endingOf, isIndex, isWithin, withoutEnding } from "../../base/paths.ts";
import type { Maybe } from "../../base/promises.ts";
import { andThen } from "../../base/promises.ts";
import type { Reader } from "../../base/reader.ts";
import { fileAt } from "../../base/site-urls.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import { isCompiled, languageOfPath, SOURCE_ENDING } from "../../languages/formats.ts";
import { type Location, locationOf } from "../pages/location.ts";
import { type Metadata, pagesOf } from "../pages/metadata.ts";
import { hasEach, type Page } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";

/** Where several targets publish the same sources, as for two languages: the one that this output belongs to. */
export function variantOf(context: RenderContext): string {
  const { variants } = context.site.plan;
  if (variants.length === 0) return "";
  const { location, settings } = context.dependOnPage();
  // A permalink may lead out of its target's folder.
  const output = settings.permalink ? pathOfAddress(location.natural) : location.output;
  return variants.filter((each) => isWithin(output, each)).sort((a, b) => depthOf(b) - depthOf(a))[0] ?? "";
}

const segmentsOf = (path: string) => (path === "." ? [] : path.split("/"));
const depthOf = (path: string) => segmentsOf(path).length;

/** The job that publishes a source. Of several, a compiled one wins over a copy, and then the nearest to `variant`. */
export function jobOfSource(source: string, variant: string, site: Site, reader?: Reader): Job | undefined {
  const jobs = site.find("jobs from", source, reader).filter(({ mode }) => mode !== "step");
  if (jobs.length < 2) return jobs[0];
  function score(job: Job): number {
    const [here, there] = [segmentsOf(variant), segmentsOf(job.variant ?? ".")];
    const shared = [...there, undefined].findIndex((segment, index) => !segment || segment !== here[index]);
    return (job.mode === "compile" ? 1000 : 0) + shared * 2 + (shared === there.length ? 1 : 0);
  }
  return jobs.toSorted((a, b) => score(b) - score(a))[0];
}

const isPublished = (page: Page & Metadata, { project }: Site) => !hasEach(page) && (project.drafts || !page.isDraft);

const pagesIn = async (job: Job | undefined, work: Context) =>
  job?.mode === "compile" ? (await pagesOf(job, work)).pages : [];

const routeQuery = query<[variant: string, source: string], string | undefined>({
  name: "route",
  keep: "cache",
  async run([variant, source], work) {
    const job = jobOfSource(source, variant, work.site, work.reader);
    const pages = await pagesIn(job, work);
    if (pages.length === 0) return job && locationOf(job).address;
    return pages.find((page) => isPublished(page, work.site))?.location.address;
  },
});

/** The address of a source's first output, if it has one. None is known while a page is described. */
export const addressOfSource = (source: string, context: RenderContext): Maybe<string | undefined> =>
  context.options.isDescribing ? undefined : context.ask(routeQuery, [variantOf(context), source]);

/** The address of `a.js` for the output path `a.ts`, if that is what it was compiled from. The same goes for Sass. */
function compiledFrom(path: string, { site, reader }: Context): string | undefined {
  if (path.includes("\0") || !SOURCE_ENDING.test(path)) return undefined;
  const job = site.find("jobs to", `${withoutEnding(path)}.${languageOfPath(path)}`, reader).at(-1);
  return job && endingOf(job.source) === endingOf(path) ? addressOf(job.output) : undefined;
}

/** The pages of a job that are not where it was planned to put them. */
const movedIn = async (job: Job, work: Context): Promise<Page[]> =>
  (await pagesIn(job, work)).filter((page) => page.location.output !== job.output && isPublished(page, work.site));

/** Where each page that has moved is. This reads every page, so it is asked only to settle a doubt. */
const movedPagesQuery = query<null, Location[]>({
  name: "moved pages",
  keep: "cache",
  async run(_, work) {
    const locations: Location[] = [];
    for (const job of work.site.jobs(work.reader))
      for (const page of await movedIn(job, work)) locations.push(page.location);
    return locations;
  },
});

const placesOf = perOwner((moved: Location[]) => ({
  outputs: new Set(moved.map(({ output }) => output)),
  naturals: new Set(moved.map(({ natural }) => natural)),
}));

const placedQuery = query<string, boolean>({
  name: "placed",
  keep: "cache",
  async run(address, work) {
    const { outputs, naturals } = placesOf(await work.ask(movedPagesQuery, null));
    const has = (file: string) => outputs.has(file) || naturals.has(addressOf(file));
    return fileAt(pathOfAddress(address), has) !== undefined;
  },
});

/** Whether a page has moved to this address. */
export const isPlaced = (address: string, context: RenderContext): Maybe<boolean> =>
  (isCompiled(address) || !endingOf(address)) && context.ask(placedQuery, address);

/** The address of a page that its front matter put at this path, and `clean_urls` then moved on. */
async function movedTwice(path: string, work: Context): Promise<string | undefined> {
  const moved = work.site.movesPages && isHtml(path) && !isIndex(path) ? await work.ask(movedPagesQuery, null) : [];
  const expected = addressOf(path);
  return moved.find(({ natural, output }) => natural === expected && output !== path)?.address;
}

const movedQuery = query<string, string | undefined>({
  name: "moved",
  keep: "cache",
  async run(address, work) {
    const { site, reader } = work;
    const path = pathOfAddress(address.replace(/\/$/, "/index.html"));
    const job = path.includes("\0") ? undefined : site.find("jobs to", path, reader).at(-1);
    if (!job) return compiledFrom(path, work) ?? movedTwice(path, work);
    const pages = await pagesIn(job, work);
    const stays = pages.some(({ location }) => location.output === path);
    const byConfig = pages.find(({ location }) => pathOfAddress(location.natural) === path && location.output !== path);
    const byItself = pages.find((page) => isPublished(page, site));
    // A link to the old address may mean another page, which has moved there.
    const isVacant = !byConfig && !stays && byItself && !(await work.ask(placedQuery, address));
    const moved = isVacant ? byItself : byConfig;
    return moved?.location.address ?? (isDecomposed(address) ? addressOf(pathOfAddress(address)) : undefined);
  },
});

/** Whether any index page has moved, or any other output. In most sites none has, and no link needs a record. */
const anyMovedQuery = query<boolean, boolean>({
  name: "any moved",
  keep: "cache",
  async run(ofIndexes, work) {
    if (!ofIndexes && work.site.movesPages) return true;
    for (const job of work.site.jobs(work.reader))
      if (isIndex(job.output) === ofIndexes && (await movedIn(job, work)).length > 0) return true;
    return false;
  },
});

export const hasMovedPages = (work: Context): Maybe<boolean> =>
  andThen(work.ask(anyMovedQuery, false), (has) => has || work.ask(anyMovedQuery, true));

/** Where the output is that an author would expect at an address, if it has moved or its name was composed. */
export function newAddressOf(address: string, work: Context): Maybe<string | undefined> {
  if (SOURCE_ENDING.test(address) || isDecomposed(address)) return work.ask(movedQuery, address);
  const isFolder = address.endsWith("/");
  const mayHaveMoved = (isFolder || isCompiled(address)) && work.ask(anyMovedQuery, isFolder || isIndex(address));
  return andThen(mayHaveMoved, (may) => (may ? work.ask(movedQuery, address) : undefined));
}

/** The same while rendering. Nothing is known to have moved while a page is described. */
export const movedAddress = (address: string, { options, work }: RenderContext): Maybe<string | undefined> =>
  options.isDescribing ? undefined : newAddressOf(address, work);

const isDecomposed = (address: string): boolean =>
  /[^\0-$&-\x7f]/.test(address) && pathOfAddress(address) !== percentDecoded(address);
