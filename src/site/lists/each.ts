import { Mistake } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import type { Dependency } from "../../base/reader.ts";
import { Reader } from "../../base/reader.ts";
import { TextError } from "../../base/text-error.ts";
import { type Context, query } from "../../engine/query.ts";
import { demand } from "../../template/evaluate.ts";
import { parseWholeExpression } from "../../template/parse.ts";
import type { Variables } from "../../template/scope.ts";
import { entriesOf } from "../../template/table.ts";
import type { Value } from "../../template/values.ts";
import { describe } from "../pages/describe.ts";
import { readDocument } from "../pages/document.ts";
import { urlOf } from "../pages/location.ts";
import { pagesOf } from "../pages/metadata.ts";
import { hasEach, type Page } from "../pages/page.ts";
import { contextOf } from "../render/context.ts";

/** The page of one item, and what was read to describe it. */
export interface Item {
  page: Page;
  read: Dependency[];
}

async function evaluateEach(model: Page, work: Context): Promise<Value[]> {
  const { each, output } = model.block.data;
  const [at, path] = [model.block.spanOf("each"), model.job.source];
  if (output === undefined) {
    const hint = 'add output: "#!VAR(loop.index).html"';
    throw new Mistake("each needs an output that differs for every item", { at, hint });
  }
  const context = contextOf(model, work);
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

/** An item's name in messages: a group's key, the item itself if it is text, or else its number. */
function nameOf({ given = {} }: Page): string {
  const name = (given.item as Variables | null)?.key ?? given.item;
  return typeof name === "object" ? `number ${(given.loop as Variables).index}` : JSON.stringify(name);
}

/** The pages of a block with `each`, by output path. */
export async function pagesForEach(model: Page, work: Context): Promise<Map<string, Item>> {
  const { site } = work;
  const document = readDocument(model.job, work);
  const values = await evaluateEach(model, work);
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
    const own = work.branch(new Reader(site.disk));
    readDocument(model.job, own);
    const page = await describe({ ...model, given: { item, loop } }, document, own).finally(() =>
      work.take(own.answerWith(undefined)),
    );
    const { output } = page.location;
    const other = items.get(output)?.page;
    if (other) {
      throw new Mistake(`the items ${nameOf(other)} and ${nameOf(page)} are both bound for ${output}`, {
        at: model.block.spanOf("output"),
        hint: 'give each its own output, or join tags that differ only in case with group("tags", "slug")',
      });
    }
    items.set(output, { page, read: [...own.reader.dependencies] });
    const url = urlOf(page.location, site.project);
    if (last) last.loop.next = url;
    last = { url, loop };
  }
  return items;
}

export type EachKey = [job: string, index: number];

/** The items' own queries tell what has changed, so this answer need only change whenever any might have. */
export const eachQuery = query<EachKey, { items: Map<string, Item>; version: string }>({
  name: "each",
  keep: "build",
  hash: ({ version }) => version,
  async run([id, index], work) {
    const job = work.site.job(id);
    const model = job && (await pagesOf(job, work)).pages[index];
    const items = model && hasEach(model) && (await work.attempt(job.source, () => pagesForEach(model, work)));
    return { items: items || new Map(), version: digest([...work.reader.dependencies].join("\n")) };
  },
});
