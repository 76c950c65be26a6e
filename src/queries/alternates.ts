import type { Job } from "../graph/job.ts";
import type { Query } from "../graph/site.ts";
import type { Variables } from "../macros/scope.ts";
import { Listing } from "../macros/values.ts";
import { fieldsOf } from "../pages/page.ts";
import type { RenderContext, Services } from "../render/context.ts";
import { isTable } from "../source/data.ts";
import { perOwner } from "../source/memo.ts";
import { isPage } from "./collections.ts";
import { eachQuery, type Item } from "./each.ts";
import { Entry } from "./entry.ts";
import { type Metadata, metadataQuery } from "./metadata.ts";
import { pairOf } from "./routes.ts";

/** The same for an item in every target. A page counts by its source, and a group by its key and number. */
function identityOf({ page }: Item): string {
  const { item } = page.given as Variables;
  const isGroup = isTable(item) && "items" in item && ("key" in item || "number" in item);
  return JSON.stringify(isGroup ? [item.key, item.number] : [item], function (this: Variables, key, part) {
    // `part` has already been through `toJSON`.
    const value = this[key];
    return value instanceof Entry ? value.metadata.id : value instanceof Listing ? value.slice() : part;
  });
}

const byIdentity = perOwner(
  (items: Map<string, Item>) => new Map(Array.from(items.values(), (item) => [identityOf(item), item])),
);

/** A page as each target publishes it. Its subject is its output, its block's number and its source. */
export const alternatesQuery = perOwner(
  (services: Services): Query<[job: string, Metadata][]> => ({
    kind: "alternates",
    async run(subject, site, reader) {
      const [output, rest] = pairOf(subject);
      const [index, source] = pairOf(rest);
      const targets = [];
      for (const job of site.find("jobs from", source, reader).filter(isPage)) {
        const page = (await site.ask(metadataQuery, job.id, reader))[Number(index)];
        const each = page?.hasEach ? await site.ask(eachQuery(services), `${index}\n${job.id}`, reader) : undefined;
        if (page) targets.push({ id: job.id, page, items: each?.items });
      }
      const own = targets.map(({ items }) => items?.get(output)).find(Boolean);
      return targets.flatMap(({ id, page, items }): [string, Metadata][] => {
        if (!items) return page.isDraft && !site.project.drafts ? [] : [[id, page]];
        const item = items.get(output) ?? (own && byIdentity(items).get(identityOf(own)));
        return item ? [[id, { ...page, fields: fieldsOf(item.page, site.project) }]] : [];
      });
    },
  }),
);

export async function alternatesOf(context: RenderContext): Promise<Entry[]> {
  const { site, location, pageId } = context.dependOnPage();
  const [source, index] = pageId?.split("\0") ?? [];
  if (!source) return [];
  const subject = `${location.output}\n${index}\n${source}`;
  const found = await site.ask(alternatesQuery(context.requireServices()), subject, context.reader);
  return found.map(([id, metadata]) => new Entry(site.job(id) as Job, metadata));
}
