import type { Query, Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import type { Variables } from "../macros/scope.ts";
import { Listing, Markup } from "../macros/values.ts";
import type { Page } from "../pages/page.ts";
import type { Source } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { eachQuery, type Item } from "./each.ts";
import { Entry } from "./entry.ts";
import { pairOf } from "./routes.ts";
import { services } from "./services.ts";

/** Each piece of markup refers to the whole file that it came from. */
const withoutSourceTexts = (key: string, part: Source) =>
  key === "source" && part ? [part.path, digest(part.text)] : part;

/** A listed page counts by its id alone, since whoever reads its fields records that. */
const hashOf = (value: unknown): string =>
  digest(
    JSON.stringify([value], (_, part) => {
      if (part instanceof Entry) return part.dependency ? [part.id] : [part.id, part.metadata];
      if (part instanceof Listing) return part.slice();
      if (part === undefined || (typeof part === "number" && !Number.isFinite(part))) return `\0${part}`;
      return part instanceof Markup ? JSON.stringify(part, withoutSourceTexts) : part;
    }),
  );

/** An output path holds no line break, so an item's subject is that and the subject of its `each`. */
function variableQuery(name: "item" | "loop"): Query<Item | undefined> {
  return {
    kind: name,
    async run(subject, site, reader) {
      const [output, each] = pairOf(subject);
      return (await site.ask(eachQuery(services), each, reader)).items.get(output);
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
