import { posix } from "node:path";
import { isHtml } from "../../base/addresses.ts";
import type { Table } from "../../base/data/data.ts";
import { Mistake, type Source } from "../../base/diagnostic.ts";
import { climbs, folderOf, isIndex, nameOf, tidyPath, withoutEnding } from "../../base/paths.ts";
import { TextError } from "../../base/text-error.ts";
import type { Project } from "../../config/project.ts";
import type { Job } from "../../engine/job.ts";
import { languageOf } from "../../languages/formats.ts";
import { parseDate } from "../../template/dates.ts";
import type { Variables } from "../../template/scope.ts";
import type { Document } from "./document.ts";
import type { Block } from "./front-matter.ts";
import { PUBLISH_DATE } from "./keys.ts";
import { type Location, locationAt, locationOf, urlOf } from "./location.ts";

/** One front-matter block of a compiled source, or one item of its `each`. */
export type Page = Readonly<{
  job: Job;
  /** Which block of its source's front matter it is. */
  index: number;
  source: Source;
  block: Block;
  /** The page's front matter, over the title and date that are derived. */
  fields: Readonly<Variables>;
  /** `item` and `loop`, for an item of an `each`. */
  given?: Variables;
  location: Location;
}>;

const dateOfName = (path: string) => /^\d{4}-\d\d?-\d\d?(?=[-.])/.exec(nameOf(path))?.[0];

const publishDateOf = (data: Table) => Object.entries(data).find(([key]) => PUBLISH_DATE.test(key))?.[1];

/** A page as its front matter alone tells it. `describe` adds the title and location that take macros to work out. */
export function pageAt(job: Job, document: Document, index: number): Page {
  const block = document.blocks[index] as Block;
  const { data } = block;
  const date = data.date || data.created_at || dateOfName(job.source) || publishDateOf(data);
  const fields = date && date !== data.date ? { ...data, date } : data;
  return { job, index, source: document.source, block, fields, location: locationOf(job) };
}

/** The time that a key's value names, in milliseconds. One with no offset is in the site's time zone. */
export function timeOfKey(value: unknown, key: string, block: Block, zone?: string): number {
  try {
    return parseDate(String(value), zone).time;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw new Mistake(error.message, { hint: error.hint, at: block.spanOf(key) });
  }
}

/** Tells a page from the others of a listing. */
export const idOfPage = ({ job, index }: Page): string => `${job.source}\0${index}`;

export const isPage = ({ mode, type }: Job): boolean => mode === "compile" && languageOf(type) === "html";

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
  if (typeof date === "string" && /^(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}-\d\d-\d\d$)/.test(date))
    timeOfKey(date, "date", page.block);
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
  const isWhole = key === "output" || key === "permalink";
  const lacksEnding = isWhole && languageOf(job.type) === "html" && !/^[_.]|\.[a-z]\w*$/i.test(nameOf(path));
  // The 404th page of a list is no status page.
  const isNumbered = hasEach(page) && !String(block.data.output).endsWith(nameOf(path));
  const placing = { cleanUrls: job.settings.cleanUrls, isExact: isWhole && !lacksEnding, isNumbered };
  return { ...page, location: locationAt(lacksEnding ? `${path}.html` : path, placing) };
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

/** The page with its `slug` as the last part of its address. The index of a target's own folder has no such part. */
export function movedBySlug(page: Page, { targets }: Project): Page {
  const { block, job, location } = page;
  const slug = block.data.slug ? textOfKey(block, "slug") : undefined;
  if (!slug || job.isExact || location.isStatusPage || !isHtml(location.output)) return page;
  const isFolder = nameOf(location.output) === "index.html";
  const own = isFolder ? folderOf(location.output) : location.output;
  if (own === "." || (isIndex(job.source) && targets.some(({ path }) => path === folderOf(job.source)))) return page;
  const stem = slug.replace(/(?:\.html?|\/)$/, "");
  const path = `${slug[0] === "/" ? "." : folderOf(own)}/${stem}${isFolder || slug.endsWith("/") ? "/" : ".html"}`;
  return { ...page, location: { ...movedTo(page, path, "slug").location, natural: location.natural } };
}
