import type { Source } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { withoutEffects } from "../../engine/answers.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Variables } from "../../template/scope.ts";
import { Listing, Markup } from "../../template/values.ts";
import type { Page } from "../pages/page.ts";
import { type EachKey, eachQuery, type Item } from "./each.ts";
import { Entry } from "./entry.ts";

/** Each piece of markup refers to the whole file that it came from. */
const withoutSourceTexts = (key: string, part: Source) =>
  key === "source" && part ? [part.path, digest(part.text)] : part;

/** A listed page counts by its id alone, since whoever reads its fields records that. */
const hashOf = (value: unknown): string =>
  JSON.stringify([value], (_, part) => {
    if (part instanceof Entry) return part.dependency ? [part.id] : [part.id, part.fields, part.page.location];
    if (part instanceof Listing) return part.slice();
    if (part === undefined || (typeof part === "number" && !Number.isFinite(part))) return `\0${part}`;
    return part instanceof Markup ? JSON.stringify(part, withoutSourceTexts) : part;
  });

type ItemKey = [each: EachKey, output: string];

const variableQuery = (name: "item" | "loop") =>
  query<ItemKey, Item | undefined>({
    name: `${name} variable`,
    keep: "build",
    hash: (item) => (item ? hashOf([item.page.given?.[name], name === "item" && item.page.fields]) : ""),
    // The job that starts the items' jobs reports what the list's expression did.
    run: async ([each, output], work) =>
      work.take(withoutEffects(await work.answer(eachQuery, each))).items.get(output),
  });

const [itemQuery, loopQuery] = [variableQuery("item"), variableQuery("loop")];

/** An item's page. A new item changes the `loop` of all, so only a page that reads that variable depends on it. */
export async function pageOfItem(key: ItemKey, work: Context): Promise<Page | undefined> {
  const found = await work.ask(itemQuery, key);
  if (!found) return undefined;
  work.reader.add(found.read);
  const { item, loop } = found.page.given as Variables;
  const { dependencies } = await work.answer(loopQuery, key);
  const given = {
    item,
    get loop() {
      work.reader.add(dependencies);
      return loop;
    },
  };
  return { ...found.page, given };
}
