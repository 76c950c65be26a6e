import type { Settings } from "../config/settings.ts";
import { parseDate } from "../macros/dates.ts";
import { Collection, type Columns, Listing, Lookup, Markup, type ReadContext, type Value } from "../macros/values.ts";
import { isHtml } from "../source/addresses.ts";
import { type Diagnostic, diagnose } from "../source/diagnostic.ts";
import { languageOf, typeOfPath } from "../source/file-types.ts";
import { digest } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import { byText, childPath, isWithin, withoutEnding } from "../source/paths.ts";
import type { Fact, Reader } from "../source/reader.ts";
import { TextError } from "../source/text-error.ts";
import { contentOf, excerptOf } from "./content.ts";
import { isData, loadData } from "./data.ts";
import { readDocument } from "./document.ts";
import type { Frame } from "./frame.ts";
import { type Head, headsOf, readHeads } from "./heads.ts";
import type { Question, Site } from "./site.ts";

/** A page as templates see it. `fact` is what reading any of its fields depends on. */
export class Entry extends Lookup {
  constructor(
    readonly head: Head,
    readonly fact?: Fact,
    readonly time?: number,
  ) {
    super();
  }

  async get(key: string, context: ReadContext): Promise<Value> {
    const frame = context as Frame;
    const { head, fact } = this;
    if (fact) frame.reader.facts.add(fact);
    if (key === "content") return new Markup(await contentOf(head, frame));
    if (Object.hasOwn(head.fields, key)) return head.fields[key];
    if (key === "excerpt") return new Markup((await excerptOf(head, frame)).part);
    return key === "title" ? (await excerptOf(head, frame)).title : undefined;
  }

  keys(): string[] {
    return Object.keys(this.head.fields);
  }
}

interface List {
  entries: Entry[];
  collection: Collection;
  byId: Map<string, Entry>;
  diagnostics: Diagnostic[];
}

async function matcherFor(pattern: string, reader: Reader): Promise<(source: string) => boolean> {
  if (reader.exists(pattern, "folder") || !/[*?[{]/.test(pattern)) {
    const index = childPath(pattern, "index");
    return (source) => isWithin(source, pattern) && withoutEnding(source) !== index;
  }
  return (await import("picomatch")).default(pattern, { dot: true });
}

function timeOf({ fields, job, index }: Head, site: Site, reader: Reader, diagnostics: Diagnostic[]) {
  if ((fields.date ?? null) === null) return undefined;
  try {
    return parseDate(String(fields.date)).time;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const at = readDocument(site, reader, job.source, job.type, job.settings).blocks[index]?.spanOf("date");
    diagnostics.push(diagnose("error", error.message, { hint: error.hint, at }));
    return undefined;
  }
}

/** The published pages under a folder, or that match a glob, newest first. */
export const listOf: Question<List> = {
  kind: "list",
  async answer(pattern, site, reader) {
    const matches = await matcherFor(pattern, reader);
    const jobs = site.jobs(reader).filter(({ mode, type }) => mode === "compile" && languageOf(type) === "html");
    const entries: Entry[] = [];
    const diagnostics: Diagnostic[] = [];
    for (const source of new Set(jobs.map((job) => job.source).filter((source) => matches(source)))) {
      const { value: heads, fact } = await site.consult(headsOf, source);
      reader.facts.add(fact);
      for (const head of heads) {
        if (head.isDraft || head.isMany || !isHtml(head.place.output)) continue;
        entries.push(new Entry(head, fact, timeOf(head, site, reader, diagnostics)));
      }
    }
    const age = ({ time }: Entry) => (time === undefined ? Number.MAX_VALUE : -time);
    entries.sort((a, b) => age(a) - age(b) || byText(a.head.job.source, b.head.job.source));
    const byId = new Map(entries.map((entry) => [entry.head.id, entry]));
    return { entries, collection: new Collection(entries), byId, diagnostics };
  },
  print: ({ entries, diagnostics }) => digest(JSON.stringify([entries.map(({ head }) => head.id), diagnostics])),
};

const fieldOf = ({ head }: Entry, key: string): Value =>
  Object.hasOwn(head.fields, key) ? head.fields[key] : undefined;

/** One field of every page in a list. Its subject is the key, a line break and the pattern. */
export const columnOf: Question<{ values: Value[]; isWhole: boolean }> = {
  kind: "column",
  async answer(subject, site, reader) {
    const key = subject.slice(0, subject.indexOf("\n"));
    const { entries } = await site.ask(listOf, subject.slice(key.length + 1), reader);
    for (const { fact } of entries) reader.facts.add(fact as Fact);
    const values = entries.map((entry) => fieldOf(entry, key));
    // The warning for a misspelt key depends on the keys that the pages do have.
    const keys = values.every((value) => value === undefined) && [...new Set(entries.flatMap((each) => each.keys()))];
    // A title that is not among the fields may still come from the compiled body.
    return { values, keys, isWhole: key !== "title" || !values.includes(undefined) };
  },
  print: (column) => digest(JSON.stringify(column)),
};

export async function listPages(pattern: string, frame: Frame, withSelf: boolean): Promise<Listing> {
  const { site, id } = frame.personal;
  if (!/[*?[{]/.test(pattern) && !frame.reader.exists(pattern))
    site.disk.require(
      pattern,
      "name a folder of sources: a path with / in front starts from the project root, not the site's",
    );
  const { collection, byId, diagnostics } = await site.ask(listOf, pattern.normalize(), frame.reader);
  for (const each of diagnostics) frame.trace.tell(each);
  const columns: Columns = {
    async column(key, { reader }) {
      if (!/^[^.\n\0]+$/.test(key) || key === "content" || key === "excerpt") return undefined;
      const { isWhole } = await site.ask(columnOf, `${key}\n${pattern.normalize()}`, reader);
      return isWhole ? (entry) => fieldOf(entry as Entry, key) : undefined;
    },
  };
  return new Listing(collection, columns, withSelf ? undefined : byId.get(id ?? ""));
}

const withoutLayout = perOwner((settings: Settings): Settings => ({ ...settings, layout: false }));

/** A data file, or a page. A page that no target publishes has no `url`. */
export async function load(path: string, frame: Frame): Promise<Value> {
  const type = typeOfPath(path);
  if (isData(path) || !type) return loadData(path, frame);
  const { site, settings } = frame.task;
  const { value: published, fact } = await site.consult(headsOf, path);
  frame.reader.facts.add(fact);
  if (published[0]) return new Entry(published[0]);
  const job = { mode: "compile", source: path, type, output: path, settings: withoutLayout(settings) } as const;
  const [head] = (await readHeads(site, job, frame.trace)) as [Head];
  return new Entry({ ...head, fields: { ...head.fields, url: undefined } });
}
