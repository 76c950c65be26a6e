import type { Settings } from "../config/settings.ts";
import { type FileType, languageOf } from "../formats/index.ts";
import type { Job } from "../graph/job.ts";
import type { Query, Site } from "../graph/site.ts";
import { parseDate } from "../macros/dates.ts";
import { Collection, type Columns, Listing, type Value } from "../macros/values.ts";
import { readDocument } from "../pages/document.ts";
import type { RenderContext } from "../render/context.ts";
import { isHtml } from "../source/addresses.ts";
import { type Diagnostic, diagnose } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import { childPath, isGlob, isWithin, sortedNaturally, withoutEnding } from "../source/paths.ts";
import type { Dependency, Reader } from "../source/reader.ts";
import { TextError } from "../source/text-error.ts";
import { Entry } from "./entry.ts";
import { type Metadata, metadataQuery, mistakesOf, readMetadata } from "./metadata.ts";
import { jobFor, pairOf, variantOf } from "./routes.ts";

interface List {
  entries: Entry[];
  collection: Collection;
  byId: Map<string, Entry>;
  diagnostics: Diagnostic[];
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

function timeOf(job: Job, { fields, index }: Metadata, site: Site, reader: Reader, diagnostics: Diagnostic[]) {
  if (!fields.date) return undefined;
  try {
    return parseDate(String(fields.date), site.project.timezone).time;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const at = readDocument(site, reader, job).blocks[index]?.spanOf("date");
    diagnostics.push(diagnose("error", error.message, { hint: error.hint, at }));
    return undefined;
  }
}

export const isPage = ({ mode, type }: Job): boolean => mode === "compile" && languageOf(type) === "html";

/** The pages of the sources that match, as that variant publishes them, and the mistakes of those that cannot be read. */
export async function publishedPages(
  matches: (source: string) => boolean,
  variant: string,
  site: Site,
  reader: Reader,
) {
  const sources = new Set(
    site
      .jobs(reader)
      .filter(isPage)
      .map((job) => job.source),
  );
  const [entries, diagnostics] = [[] as Entry[], [] as Diagnostic[]];
  for (const source of sources) {
    if (!matches(source)) continue;
    const job = jobFor(source, variant, site) as Job;
    const { value: pages, dependency } = await site.answer(metadataQuery, job.id);
    reader.dependencies.add(dependency);
    if (pages.length === 0) diagnostics.push(...(await mistakesOf(job, site, reader)));
    for (const page of pages)
      if (!page.isDraft && !page.hasEach && isHtml(page.location.output))
        entries.push(new Entry(job, page, dependency));
  }
  return { entries, diagnostics };
}

/** The first source that matches and has `each`. Lists leave its pages out. */
export async function sourceWithEach(pattern: string, site: Site, reader: Reader): Promise<string | undefined> {
  const matches = await matcherFor(pattern, reader);
  for (const job of site.jobs(reader).filter((job) => isPage(job) && matches(job.source)))
    if ((await site.ask(metadataQuery, job.id, reader)).some(({ hasEach }) => hasEach)) return job.source;
  return undefined;
}

const age = ({ time }: Entry) => (time === undefined ? Number.MAX_VALUE : -time);

/** Pages of the same time are in the order that `tree` gives them. */
export const newestFirst = (entries: readonly Entry[]): Entry[] =>
  sortedNaturally(entries, ({ job }) => withoutEnding(job.source)).sort((a, b) => age(a) - age(b));

/** The published pages under a folder, or that match a glob, newest first. Its subject is a variant and that pattern. */
export const listQuery: Query<List> = {
  kind: "list",
  async run(subject, site, reader) {
    const [variant, pattern] = pairOf(subject);
    const { entries: found, diagnostics } = await publishedPages(
      await matcherFor(pattern, reader),
      variant,
      site,
      reader,
    );
    const entries = newestFirst(
      found.map(
        ({ job, metadata, dependency }) =>
          new Entry(job, metadata, dependency, timeOf(job, metadata, site, reader, diagnostics)),
      ),
    );
    const byId = new Map(entries.map((entry) => [entry.metadata.id, entry]));
    return { entries, collection: new Collection(entries), byId, diagnostics };
  },
  hash: ({ entries, diagnostics }) => digest(JSON.stringify([entries.map(({ id }) => id), diagnostics])),
};

/** One field of every page in a list. Its subject is the key, or nothing for all fields, and the list's subject. */
export const columnQuery: Query<{ values: Value[]; isComplete: boolean }> = {
  kind: "column",
  async run(subject, site, reader) {
    const [key, list] = pairOf(subject);
    const { entries } = await site.ask(listQuery, list, reader);
    reader.add(entries.map(({ dependency }) => dependency as Dependency));
    const values = entries.map((entry) => (key === "" ? entry.metadata.fields : entry.field(key)));
    // The warning for a misspelt key depends on the keys that the pages do have.
    const keys = values.every((value) => value === undefined) && [...new Set(entries.flatMap((each) => each.keys()))];
    // A title that is not among the fields may still come from the rendered body.
    return { values, keys, isComplete: key !== "title" || !values.includes(undefined) };
  },
  hash: (column) => digest(JSON.stringify(column)),
};

export async function listPages(pattern: string, context: RenderContext, withSelf: boolean): Promise<Listing> {
  const { site, pageId } = withSelf ? context.options : context.dependOnPage();
  if (!isGlob(pattern) && !context.reader.exists(pattern)) site.disk.require(pattern, SOURCES_HINT);
  const subject = `${variantOf(context)}\n${pattern.normalize()}`;
  const { collection, byId, diagnostics } = await site.ask(listQuery, subject, context.reader);
  for (const each of diagnostics) context.trace.report(each);
  const columns: Columns = {
    async column(key, { reader }) {
      if (!/^[^.\n\0]+$/.test(key) || key === "content" || key === "excerpt") return undefined;
      const { isComplete } = await site.ask(columnQuery, `${key}\n${subject}`, reader);
      return isComplete ? (entry) => (entry as Entry).field(key) : undefined;
    },
    all: ({ reader }) => site.ask(columnQuery, `\n${subject}`, reader),
  };
  return new Listing(collection, columns, withSelf ? undefined : byId.get(pageId ?? ""));
}

const withoutLayout = perOwner((settings: Settings): Settings => ({ ...settings, layout: false }));

/** The first page of a source. One that no target publishes has no `url`. */
export async function loadPage(source: string, type: FileType, context: RenderContext): Promise<Entry> {
  const { site, settings } = context.options;
  const planned = jobFor(source, variantOf(context), site, context.reader);
  const [published] = planned?.mode === "compile" ? await site.ask(metadataQuery, planned.id, context.reader) : [];
  if (planned && published) return new Entry(planned, published);
  const job: Job = {
    id: "",
    index: -1,
    mode: "compile",
    source,
    type,
    output: source,
    settings: withoutLayout(settings),
  };
  const [page] = (await readMetadata(site, job, context.trace)) as [Metadata];
  return new Entry(job, { ...page, fields: { ...page.fields, url: undefined } });
}
