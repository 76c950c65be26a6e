import { parseDate } from "../macros/dates.ts";
import { demand } from "../macros/evaluate.ts";
import { parseWholeExpression } from "../macros/parse.ts";
import { entriesOf } from "../macros/table.ts";
import type { Value } from "../macros/values.ts";
import { Mistake, type Source } from "../source/diagnostic.ts";
import { TextError } from "../source/text-error.ts";
import { columnOf, listOf } from "./catalogue.ts";
import { excerptQuestion } from "./content.ts";
import { documentOf, readDocument } from "./document.ts";
import { finish } from "./finish.ts";
import { headsOf, movedFrom, routeOf } from "./heads.ts";
import type { Job, Output } from "./job.ts";
import { Page } from "./page.ts";
import { urlOf } from "./place.ts";
import { services } from "./services.ts";
import { sheetAt } from "./sheets.ts";
import type { Question, Site } from "./site.ts";
import { Trace } from "./trace.ts";

/** Every kind of question, for the cache to ask again. */
export const questions = new Map(
  ([headsOf, routeOf, movedFrom, listOf, columnOf, sheetAt, excerptQuestion(services)] as Question<unknown>[]).map(
    (each) => [each.kind, each],
  ),
);

async function itemsOf(page: Page): Promise<Value[]> {
  const { each, output } = page.block.data;
  const at = page.block.spanOf("each");
  if (output === undefined) {
    throw new Mistake("each needs an output that differs for every item", {
      at,
      hint: 'add output: "#!VAR(loop.index).html"',
    });
  }
  const frame = page.frame(page.summary());
  try {
    const value =
      typeof each === "string"
        ? await demand(parseWholeExpression({ path: page.job.source, text: each }), frame)
        : each;
    return entriesOf(value, "each", frame);
  } catch (error) {
    if (error instanceof TextError) throw new Mistake(error.message, { at, hint: error.hint });
    const inFile =
      error instanceof Mistake &&
      typeof error.details.at === "object" &&
      error.details.at.source.path !== page.job.source;
    if (error instanceof Mistake && !inFile) error.details.at = at;
    throw error;
  }
}

async function pagesForItems(model: Page): Promise<Page[]> {
  const { site, job, document, index } = model;
  const items = await itemsOf(model);
  const { length } = items;
  const loops = items.map(
    (_, at): Record<string, Value> => ({ index: at + 1, first: at === 0, last: at === length - 1, length }),
  );
  const pages = items.map(
    (item, at) => new Page(site, job, document, index, new Trace(site.disk), services, { item, loop: loops[at] }),
  );
  for (const [at, page] of pages.entries()) {
    try {
      await page.describe();
    } finally {
      model.trace.absorb(page.trace);
    }
    const url = urlOf(page.place, site.project);
    Object.assign(loops[at - 1] ?? {}, { next: url });
    Object.assign(loops[at + 1] ?? {}, { previous: url });
  }
  return pages;
}

/** One in digits that is ambiguous or impossible. Any other odd date is only text until something reads it as a date. */
function refuseBadDate({ fields: { date }, block }: Page): void {
  if (typeof date !== "string" || !/^(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}-\d\d-\d\d$)/.test(date)) return;
  try {
    parseDate(date);
  } catch (error) {
    throw error instanceof TextError
      ? new Mistake(error.message, { hint: error.hint, at: block.spanOf("date") })
      : error;
  }
}

/** The published pages of a source, each with its title and place. `given` is its text, if that is not on disk. */
export async function* pagesOf(site: Site, job: Job, trace: Trace, given?: Source): AsyncGenerator<Page> {
  const document = given
    ? documentOf(site, given, job.type)
    : readDocument(site, trace.reader, job.source, job.type, job.settings);
  for (const index of document.blocks.keys()) {
    if (document.blocks[index]?.data.draft && !site.project.drafts) continue;
    const page = new Page(site, job, document, index, trace, services);
    refuseBadDate(page);
    if (page.block.data.each !== undefined) yield* await pagesForItems(page);
    else {
      await page.describe();
      yield page;
    }
  }
}

/** Compiles one source into its pages and their assets. */
export async function compileJob(
  site: Site,
  job: Job,
  trace: Trace,
  emit: (output: Output) => Promise<void>,
  given?: Source,
): Promise<void> {
  for await (const page of pagesOf(site, job, trace, given)) {
    const output = await page.trace.attempt(job.source, () => finish(page));
    if (page.trace !== trace) trace.absorb(page.trace);
    if (!output || trace.hasFailed) return;
    await emit(output);
    // Each page has its own allowance of work, and its own bundles.
    trace.steps = 0;
    trace.uses.clear();
  }
  for (const asset of trace.assets.values()) await emit(asset);
}
