import { isTable } from "../../base/data/data.ts";
import { perOwner } from "../../base/memo.ts";
import { withoutEffects } from "../../engine/answers.ts";
import type { Job } from "../../engine/job.ts";
import { query } from "../../engine/query.ts";
import type { Variables } from "../../template/scope.ts";
import { Listing } from "../../template/values.ts";
import { type Metadata, pageFrom, pagesOf } from "../pages/metadata.ts";
import { hasEach, idOfPage, isPage } from "../pages/page.ts";
import type { RenderContext } from "../render/context.ts";
import { eachQuery, type Item } from "./each.ts";
import { Entry } from "./entry.ts";

/** What an item shares with itself in other targets. A page counts by its source, and a group by its key and number. */
function likenessOf({ page }: Item): string {
  const { item } = page.given as Variables;
  const isGroup = isTable(item) && "items" in item && ("key" in item || "number" in item);
  return JSON.stringify(isGroup ? [item.key, item.number] : [item], function (this: Variables, key, part) {
    // `part` has already been through `toJSON`.
    const value = this[key];
    return value instanceof Entry ? idOfPage(value.page) : value instanceof Listing ? value.slice() : part;
  });
}

const byIdentity = perOwner(
  (items: Map<string, Item>) => new Map(Array.from(items.values(), (item) => [likenessOf(item), item])),
);

/** A page as each target publishes it. */
const alternatesQuery = query<[source: string, index: number, output: string], [job: string, Metadata][]>({
  name: "alternates",
  keep: "cache",
  async run([source, index, output], work) {
    const targets = [];
    for (const job of work.site.find("jobs from", source, work.reader).filter(isPage)) {
      const page = (await pagesOf(job, work)).pages[index];
      const each =
        page && hasEach(page) ? work.take(withoutEffects(await work.answer(eachQuery, [job.id, index]))) : undefined;
      if (page) targets.push({ page, items: each?.items });
    }
    const own = targets.map(({ items }) => items?.get(output)).find(Boolean);
    return targets.flatMap(({ page: model, items }): [string, Metadata][] => {
      const { job, isDraft } = model;
      const page = items ? (items.get(output) ?? (own && byIdentity(items).get(likenessOf(own))))?.page : model;
      const isHidden = !items && isDraft && !work.site.project.drafts;
      return page && !isHidden ? [[job.id, { fields: page.fields, location: page.location, isDraft }]] : [];
    });
  },
});

export async function alternatesOf(context: RenderContext): Promise<Entry[]> {
  const { site } = context;
  const { location, page } = context.dependOnPage();
  context.requireSite();
  if (!page) return [];
  const found = await context.ask(alternatesQuery, [page.job.source, page.index, location.output]);
  return found.map(
    ([id, metadata]) => new Entry(pageFrom(site.job(id) as Job, page.index, metadata, site), site.project),
  );
}
