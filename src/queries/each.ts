import type { Query, Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { demand } from "../macros/evaluate.ts";
import { parseWholeExpression } from "../macros/parse.ts";
import type { Variables } from "../macros/scope.ts";
import { entriesOf } from "../macros/table.ts";
import { Listing, type Value } from "../macros/values.ts";
import { readDocument } from "../pages/document.ts";
import { urlOf } from "../pages/location.ts";
import { type Page, pageAt } from "../pages/page.ts";
import { describe } from "../render/describe.ts";
import { contextOf } from "../render/macro-context.ts";
import { Mistake } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { TextError } from "../source/text-error.ts";
import { Entry } from "./entry.ts";
import { pairOf } from "./routes.ts";
import { services } from "./services.ts";

/** The page of one item, and what was read to describe it. */
export interface Item {
  page: Page;
  trace: Trace;
}

async function evaluateEach(model: Page, site: Site, trace: Trace): Promise<Value[]> {
  const { each, output } = model.block.data;
  const [at, path] = [model.block.spanOf("each"), model.job.source];
  if (output === undefined) {
    const hint = 'add output: "#!VAR(loop.index).html"';
    throw new Mistake("each needs an output that differs for every item", { at, hint });
  }
  const context = contextOf(model, trace, { site, services });
  try {
    const value = typeof each === "string" ? await demand(parseWholeExpression({ path, text: each }), context) : each;
    return entriesOf(value, "each", context);
  } catch (error) {
    if (error instanceof TextError) throw new Mistake(error.message, { at, hint: error.hint });
    if (!(error instanceof Mistake)) throw error;
    const { details } = error;
    if (typeof details.at !== "object" || details.at.source.path === path) details.at = at;
    throw error;
  }
}

/** For messages: a group's key, the item itself if it is text, or else its number. */
function nameOf({ given = {} }: Page): string {
  const name = (given.item as Variables | null)?.key ?? given.item;
  return typeof name === "object" ? `number ${(given.loop as Variables).index}` : JSON.stringify(name);
}

/** The pages of a block with `each`, by output path. */
export async function itemsOf(model: Page, site: Site, trace: Trace): Promise<Map<string, Item>> {
  const values = await evaluateEach(model, site, trace);
  const { length } = values;
  const items = new Map<string, Item>();
  let last: { url: string; loop: Variables } | undefined;
  for (const [at, item] of values.entries()) {
    const loop = {
      index: at + 1,
      first: at === 0,
      last: at === length - 1,
      length,
      ...(last && { previous: last.url }),
    };
    const own = new Trace(site.disk);
    const page = await describe({ ...model, given: { item, loop } }, site, own).finally(() => trace.merge(own));
    const { output } = page.location;
    const other = items.get(output)?.page;
    if (other) {
      throw new Mistake(`the items ${nameOf(other)} and ${nameOf(page)} are both bound for ${output}`, {
        at: model.block.spanOf("output"),
        hint: 'give each its own output, or join tags that differ only in case with group("tags", "slug")',
      });
    }
    items.set(output, { page, trace: own });
    const url = urlOf(page.location, site.project);
    if (last) last.loop.next = url;
    last = { url, loop };
  }
  return items;
}

/** A listed page counts by its id alone, since whoever reads its fields records that. */
const hashOf = (value: unknown): string =>
  digest(
    JSON.stringify([value], (key, part) => {
      if (part instanceof Entry) return part.dependency ? [part.id] : [part.id, part.metadata];
      if (part instanceof Listing) return part.slice();
      if (part === undefined || (typeof part === "number" && !Number.isFinite(part))) return `\0${part}`;
      return key === "source" && typeof part?.text === "string" && part.path ? [part.path, digest(part.text)] : part;
    }),
  );

/** Its subject is a block's number and a job. The job that starts the items' jobs reports what is in its trace. */
export const eachQuery: Query<{ items: Map<string, Item>; trace: Trace }> = {
  kind: "each",
  async run(subject, site, reader) {
    const [index, id] = pairOf(subject);
    const [job, trace] = [site.job(id), new Trace(site.disk)];
    const items = await trace.attempt(job?.source ?? "", async () => {
      const document = job && readDocument(site, trace.reader, job);
      const read = [...trace.reader.dependencies];
      const found =
        document?.blocks[Number(index)] &&
        (await itemsOf(pageAt(job as NonNullable<typeof job>, document, Number(index)), site, trace));
      for (const item of found?.values() ?? []) item.trace.reader.add(read);
      return found;
    });
    reader.add(trace.reader.dependencies);
    return { items: items ?? new Map(), trace };
  },
  // The items' own queries tell what changed, so this one need only change whenever any might have.
  hash: ({ trace }) => digest([...trace.reader.dependencies].join("\n")),
};

/** An output path holds no line break, so an item's subject is that and the subject of its `each`. */
function variableQuery(name: "item" | "loop"): Query<Item | undefined> {
  return {
    kind: name,
    async run(subject, site, reader) {
      const [output, each] = pairOf(subject);
      return (await site.ask(eachQuery, each, reader)).items.get(output);
    },
    hash: (item) => (item ? hashOf([item.page.given?.[name], name === "item" && item.page.fields]) : ""),
  };
}

export const [itemQuery, loopQuery] = [variableQuery("item"), variableQuery("loop")];

/** An item's page. A new item changes the `loop` of all, so only a page that reads that variable depends on it. */
export async function pageOfItem(subject: string, site: Site, trace: Trace): Promise<Page | undefined> {
  const found = await site.ask(itemQuery, subject, trace.reader);
  if (!found) return undefined;
  trace.merge(found.trace);
  const { item, loop } = found.page.given as Variables;
  const { dependency } = await site.answer(loopQuery, subject);
  const given = {
    item,
    get loop() {
      trace.reader.dependencies.add(dependency);
      return loop;
    },
  };
  return { ...found.page, given };
}
