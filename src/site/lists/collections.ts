import { isHtml } from "../../base/addresses.ts";
import { diagnose } from "../../base/diagnostic.ts";
import { perOwner } from "../../base/memo.ts";
import { childPath, isGlob, isWithin, sortedNaturally, withoutEnding } from "../../base/paths.ts";
import { andThen, inOrder, type Maybe } from "../../base/promises.ts";
import type { Dependency, Reader } from "../../base/reader.ts";
import { TextError } from "../../base/text-error.ts";
import type { Settings } from "../../config/settings.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, type Query, query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import type { FileType } from "../../languages/formats.ts";
import { parseDate } from "../../template/dates.ts";
import { Collection, type Columns, Listing, type Value } from "../../template/values.ts";
import { jobOfSource, variantOf } from "../links/routes.ts";
import { readDocument } from "../pages/document.ts";
import { locationOf } from "../pages/location.ts";
import { metadataQuery, pageFrom, pagesOf } from "../pages/metadata.ts";
import { hasEach, idOfPage, isPage, type Page } from "../pages/page.ts";
import { CurrentPage } from "../pages/variables.ts";
import type { RenderContext } from "../render/context.ts";
import { Entry } from "./entry.ts";

interface List {
  entries: Entry[];
  collection: Collection;
  columns: Columns;
  byId: Map<string, Entry>;
}

export const SOURCES_HINT =
  "name a folder of sources: a path with / in front starts from the project root, not the site's";

async function matcherFor(pattern: string, reader: Reader): Promise<(source: string) => boolean> {
  if (reader.exists(pattern, "folder") || !isGlob(pattern)) {
    const index = childPath(pattern, "index");
    return (source) => isWithin(source, pattern) && withoutEnding(source) !== index;
  }
  return (await import("picomatch")).default(pattern, { dot: true });
}

function timeOf(page: Page, work: Context): number | undefined {
  if (!page.fields.date) return undefined;
  try {
    return parseDate(String(page.fields.date), work.site.project.timezone).time;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    readDocument(page.job, work);
    return void work.report(diagnose("error", error.message, { hint: error.hint, at: page.block.spanOf("date") }));
  }
}

/**
 * The pages of the sources that match, as that variant publishes them, each with the dependency on its metadata. A source
 * that cannot be read fails the list, which would otherwise be published without it.
 */
export async function publishedPages(matches: (source: string) => boolean, variant: string, work: Context) {
  const { site } = work;
  const sources = new Set(
    site
      .jobs(work.reader)
      .filter(isPage)
      .map(({ source }) => source),
  );
  const found: [Page, Dependency][] = [];
  await inOrder(
    [...sources].filter((source) => matches(source)),
    (source) => {
      const job = jobOfSource(source, variant, site) as Job;
      return andThen(work.answer(metadataQuery, job.id), (answer) => {
        const [{ pages, mistakes }, [dependency]] = [work.take(answer), answer.dependencies];
        work.replay({ diagnostics: mistakes });
        for (const page of pages.map((metadata, index) => pageFrom(job, index, metadata, site)))
          if (!page.isDraft && !hasEach(page) && isHtml(page.location.output))
            found.push([page, dependency as Dependency]);
      });
    },
  );
  return found;
}

/** The first source that matches and has `each`. Lists leave its pages out. */
export async function sourceWithEach(pattern: string, work: Context): Promise<string | undefined> {
  const matches = await matcherFor(pattern, work.reader);
  for (const job of work.site.jobs(work.reader).filter((job) => isPage(job) && matches(job.source)))
    if ((await pagesOf(job, work)).pages.some(hasEach)) return job.source;
  return undefined;
}

const age = ({ time }: Entry) => (time === undefined ? Number.MAX_VALUE : -time);

/** Pages of the same time are in the order that `tree` gives them. */
export const newestFirst = (entries: readonly Entry[]): Entry[] =>
  sortedNaturally(entries, ({ job }) => withoutEnding(job.source)).sort((a, b) => age(a) - age(b));

/** A folder or a glob, as that variant publishes it. */
type ListKey = [variant: string, pattern: string];

/** The published pages under a folder, or that match a glob, newest first. */
const listQuery: Query<ListKey, List> = query({
  name: "list",
  keep: "build",
  hash: ({ entries }) => JSON.stringify(entries.map(({ id }) => id)),
  async run(key, work) {
    const [variant, pattern] = key;
    const found = await publishedPages(await matcherFor(pattern, work.reader), variant, work);
    const entries = newestFirst(
      found.map(([page, dependency]) => new Entry(page, work.site.project, dependency, timeOf(page, work))),
    );
    const columns: Columns = {
      column(name, context) {
        if (!/^[^.\n\0]+$/.test(name) || name === "content" || name === "excerpt") return undefined;
        return andThen((context as RenderContext).ask(columnQuery, [key, name]), ({ isComplete }) =>
          isComplete ? (entry: Value) => (entry as Entry).field(name) : undefined,
        );
      },
      all: (context) => (context as RenderContext).ask(columnQuery, [key]),
    };
    const byId = new Map(entries.map((entry) => [idOfPage(entry.page), entry]));
    return { entries, collection: new Collection(entries), columns, byId };
  },
});

/** One field of every page in a list, or with no name all their fields. */
const columnQuery = query<[list: ListKey, name?: string], { values: Value[]; isComplete: boolean }>({
  name: "column",
  keep: "build",
  hash: (column) => JSON.stringify(column),
  async run([list, name], work) {
    const { entries } = await work.ask(listQuery, list);
    work.reader.add(entries.map(({ dependency }) => dependency as Dependency));
    const values = entries.map((entry) => (name === undefined ? entry.fields : entry.field(name)));
    // The warning for a misspelt key depends on the keys that the pages do have.
    const keys = values.every((value) => value === undefined) && [...new Set(entries.flatMap((each) => each.keys()))];
    // A title that is not among the fields may still come from the rendered body.
    return { values, keys, isComplete: name !== "title" || !values.includes(undefined) };
  },
});

export function listPages(pattern: string, context: RenderContext, withSelf: boolean): Maybe<Listing> {
  context.requireSite();
  const page = withSelf ? undefined : context.dependOnPage().page;
  if (!isGlob(pattern) && !context.reader.exists(pattern)) context.site.disk.require(pattern, SOURCES_HINT);
  return andThen(
    context.ask(listQuery, [variantOf(context), pattern.normalize()]),
    ({ collection, columns, byId }) => new Listing(collection, columns, page && byId.get(idOfPage(page))),
  );
}

type Neighbours = { previous?: Entry; next?: Entry };

/** Nothing if the list does not hold that page. */
const neighboursQuery = query<[list: ListKey, page: string], Neighbours | undefined>({
  name: "neighbours",
  keep: "build",
  hash: (near) => JSON.stringify(near ? [near.previous?.id, near.next?.id] : null),
  async run([list, page], work) {
    const { entries, collection, byId } = await work.ask(listQuery, list);
    const at = collection.indexOf(byId.get(page));
    const [previous, next] = [entries[at - 1], entries[at + 1]];
    return at < 0 ? undefined : { ...(previous && { previous }), ...(next && { next }) };
  },
});

/** `pages(pattern) | around(page)`. It depends on those two alone, so a new post rebuilds only its own neighbours. */
export function neighboursOf(page: Value, pattern: string, context: RenderContext): Maybe<Value> {
  const isOwn = page instanceof CurrentPage && page.page === context.dependOnPage().page;
  if (!isOwn || (!isGlob(pattern) && !context.reader.exists(pattern))) return undefined;
  return context.ask(neighboursQuery, [[variantOf(context), pattern.normalize()], idOfPage(page.page)]);
}

const withoutLayout = perOwner((settings: Settings): Settings => ({ ...settings, layout: false }));

/** The first page of a source. One that no target publishes has no `url`. */
export function loadPage(source: string, type: FileType, context: RenderContext): Maybe<Entry> {
  const { site, work } = context;
  context.requireSite();
  const planned = jobOfSource(source, variantOf(context), site, context.reader);
  // Failing here gives the message the place of the call.
  if (!planned && !context.reader.exists(source)) site.disk.require(source);
  const settings = withoutLayout(context.options.settings);
  const job: Job =
    planned?.mode === "compile"
      ? planned
      : { id: "", index: -1, mode: "compile", source, type, output: source, settings };
  return andThen(pagesOf(job, work), ({ pages: [page], mistakes }) => {
    work.replay({ diagnostics: mistakes });
    return new Entry(page ?? brokenPage(job, site), site.project);
  });
}

/** Stands for a page whose mistakes have been reported. */
const brokenPage = (job: Job, site: Site): Page =>
  pageFrom(job, 0, { fields: { title: "" }, location: locationOf(job), isDraft: false }, site);
