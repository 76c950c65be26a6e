import type { Query, Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { demand } from "../macros/evaluate.ts";
import { parseWholeExpression } from "../macros/parse.ts";
import type { Variables } from "../macros/scope.ts";
import { entriesOf } from "../macros/table.ts";
import type { Value } from "../macros/values.ts";
import { readDocument } from "../pages/document.ts";
import { urlOf } from "../pages/location.ts";
import { type Page, pageAt } from "../pages/page.ts";
import type { Services } from "../render/context.ts";
import { describe } from "../render/describe.ts";
import { contextOf } from "../render/macro-context.ts";
import { Mistake } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { perOwner } from "../source/memo.ts";
import { TextError } from "../source/text-error.ts";
import { pairOf } from "./routes.ts";

/** The page of one item, and what was read to describe it. */
export interface Item {
  page: Page;
  trace: Trace;
}

async function evaluateEach(model: Page, site: Site, services: Services, trace: Trace): Promise<Value[]> {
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
export async function itemsOf(model: Page, site: Site, services: Services, trace: Trace): Promise<Map<string, Item>> {
  const values = await evaluateEach(model, site, services, trace);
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

/** Its subject is a block's number and a job. The job that starts the items' jobs reports what is in its trace. */
export const eachQuery = perOwner(
  (services: Services): Query<{ items: Map<string, Item>; trace: Trace }> => ({
    kind: "each",
    async run(subject, site, reader) {
      const [index, id] = pairOf(subject);
      const [job, trace] = [site.job(id), new Trace(site.disk)];
      const items = await trace.attempt(job?.source ?? "", async () => {
        const document = job && readDocument(site, trace.reader, job);
        const read = [...trace.reader.dependencies];
        const found =
          document?.blocks[Number(index)] &&
          (await itemsOf(pageAt(job as NonNullable<typeof job>, document, Number(index)), site, services, trace));
        for (const item of found?.values() ?? []) item.trace.reader.add(read);
        return found;
      });
      reader.add(trace.reader.dependencies);
      return { items: items ?? new Map(), trace };
    },
    // The items' own queries tell what changed, so this one need only change whenever any might have.
    hash: ({ trace }) => digest([...trace.reader.dependencies].join("\n")),
  }),
);
