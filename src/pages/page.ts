import { posix } from "node:path";
import type { Project } from "../config/project.ts";
import { languageOf } from "../formats/index.ts";
import type { Job } from "../graph/job.ts";
import { parseDate } from "../macros/dates.ts";
import type { Variables } from "../macros/scope.ts";
import { Mistake } from "../source/diagnostic.ts";
import { climbs, folderOf, nameOf, tidyPath, withoutEnding } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { TextError } from "../source/text-error.ts";
import { dayAt } from "../source/time-zones.ts";
import type { Document } from "./document.ts";
import type { Block } from "./front-matter.ts";
import { type Location, locationAt, locationOf, urlOf } from "./location.ts";

/** One front-matter block of a compiled source, or one item of its `each`. */
export type Page = Readonly<{
  /** Tells it from the other pages of a listing. */
  id: string;
  job: Job;
  document: Document;
  block: Block;
  /** Its front matter, over the title and date that are derived. */
  fields: Readonly<Variables>;
  /** `item` and `loop`, for an item of an `each`. */
  given?: Variables;
  location: Location;
}>;

/** A page as its front matter alone tells it. `describe` adds the title and location that take macros to work out. */
export function pageAt(job: Job, document: Document, index: number): Page {
  const block = document.blocks[index] as Block;
  const { data } = block;
  const date = data.created_at ?? /^\d{4}-\d\d-\d\d(?=[-.])/.exec(nameOf(job.source))?.[0];
  const fields = date === undefined ? data : { date, ...data };
  return { id: `${job.source}\0${index}`, job, document, block, fields, location: locationOf(job) };
}

export function isDraft(page: Page, { future, timezone }: Project, reader: Reader): boolean {
  if (page.block.data.draft) return true;
  const isDated = (page.fields.date ?? null) !== null && languageOf(page.job.type) === "html";
  return future === false && isDated && reader.isFuture(dayAt(timeOf(page, timezone), timezone), timezone);
}

function timeOf({ fields, block }: Page, zone?: string): number {
  try {
    return parseDate(String(fields.date), zone).time;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw new Mistake(error.message, { hint: error.hint, at: block.spanOf("date") });
  }
}

export const hasEach = ({ block }: Page): boolean => block.data.each !== undefined;

/** The keys of the `page` variable, and of this page in a listing. */
export const fieldsOf = ({ fields, location, job }: Page, project: Project): Variables => ({
  ...fields,
  url: urlOf(location, project),
  path: `/${job.source}`,
});

/** Rejects a numeric date that is ambiguous or impossible, such as 03/04/2025. Any other is text until it is used. */
export function checkDate(page: Page): void {
  const { date } = page.fields;
  if (typeof date === "string" && /^(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}-\d\d-\d\d$)/.test(date)) timeOf(page);
}

export function textOfKey({ data, spanOf }: Block, key: string): string | undefined {
  const value = data[key];
  if (value === undefined || typeof value === "string" || typeof value === "number") return value?.toString();
  if (value === null) return "";
  throw new Mistake(`${key} must be text`, { at: spanOf(key) });
}

/** The page at the output path that a front-matter key gave. */
export function movedTo(page: Page, written: string, key: string): Page {
  const { block, job } = page;
  const path = tidyPath(`./${written}${/[/\\]$/.test(written) ? "index.html" : ""}`).normalize();
  if (climbs(path)) throw new Mistake(`the output ${written} is outside the output folder`, { at: block.spanOf(key) });
  if (written === "" || /^\.(?:html)?$/.test(nameOf(path)) || /\p{Cc}/u.test(path)) {
    throw new Mistake(`${JSON.stringify(written)} is not a name for an output`, { at: block.spanOf(key) });
  }
  // The 404th page of a list is no status page.
  const isNumbered = hasEach(page) && !String(block.data.output).endsWith(nameOf(path));
  const placing = { cleanUrls: job.settings.cleanUrls, isExact: key === "output", isNumbered };
  return { ...page, location: locationAt(path, placing) };
}

/** The page where its `directory`, `filename` and `extension` keys put it. */
export function movedByParts(page: Page): Page {
  const { output } = page.job;
  const parts = ["directory", "filename", "extension"].map((key) => textOfKey(page.block, key));
  if (parts.every((part) => part === undefined)) return page;
  const [folder = folderOf(output), stem = withoutEnding(nameOf(output)), ending = posix.extname(output)] = parts;
  const key = parts[0] === undefined ? "filename" : "directory";
  return movedTo(page, `${folder}/${stem}${ending.replace(/^\.?(?=.)/, ".")}`, key);
}
