import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import type { MacroContext } from "../context.ts";
import {
  Collection,
  isList,
  itemsOf,
  keysOf,
  kindOf,
  LazyCollection,
  Listing,
  Lookup,
  listOf,
  textOf,
  type Value,
} from "../values.ts";
import { collectionOf, columnOf, derive, view } from "./columns.ts";
import { type Filter, stringOf, textInput, wholeNumberOf } from "./filter.ts";

export const chunk = (items: Value[], size: number): Value[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size));

/** The same for two items if they are equal. */
async function identityOf(item: Value, context: MacroContext): Promise<unknown> {
  if (item instanceof Lookup || item === null) return item;
  const text = await textOf(item, context);
  context.spend(1 / 4, text.length);
  return `${["a list", "a table"].includes(kindOf(item))} ${text.normalize()}`;
}

/** Text is cut as a list of its characters is. */
async function slice(input: Value, start: number, count: number, user: string, context: MacroContext) {
  const whole = isList(input) ? input : [...(await textInput(input, user, context))];
  const from = start < 0 ? Math.max(0, whole.length + start) : start;
  const length = Math.max(0, Math.min(count, whole.length - from));
  const items = itemsOf(
    Array.from({ length }, (_, index) => whole.at(from + index)),
    context,
  );
  return isList(input) ? items : items.join("");
}

const itemAt = (index: number, user: string): Filter => ({
  args: [],
  async apply(input, _, context) {
    const [item = null] = await slice(input, index, 1, user, context);
    return item;
  },
});

export const listFilters: Record<string, Filter> = {
  first: itemAt(0, "first"),
  last: itemAt(-1, "last"),
  slice: {
    args: ["start", "[count]"],
    apply(input, [start, count], context) {
      const most = count === undefined ? Infinity : wholeNumberOf(count, "slice", 0);
      return slice(input, wholeNumberOf(start, "slice"), most, "slice", context);
    },
  },
  concat: {
    args: ["list"],
    apply: (input, [more], context) => [input, more].flatMap((each) => itemsOf(listOf(each, "concat"), context)),
  },
  keys: {
    args: [],
    apply(input, _, context) {
      if (input !== null && kindOf(input) !== "a table")
        throw new Mistake(`keys needs a table, but this is ${kindOf(input)}`);
      return itemsOf(keysOf(input), context);
    },
  },
  join: {
    args: ["[separator]"],
    async apply(input, [separator = ", "], context) {
      const between = stringOf(separator, "join");
      const texts: string[] = [];
      for (const item of itemsOf(listOf(input, "join"), context)) {
        const text = await textOf(item, context);
        context.spend(0, text.length + between.length);
        texts.push(text);
      }
      return texts.join(between);
    },
  },
  reverse: {
    args: [],
    apply(input, _, context) {
      const list = listOf(input, "reverse");
      if (list.length === 0) return list;
      const collection = collectionOf(list);
      const reversed = remember(collection.derived, "reverse", () => {
        return new Collection((Array.isArray(list) ? itemsOf(list, context) : collection.items).toReversed());
      });
      return view(list, reversed as Collection);
    },
  },
  limit: {
    args: ["n"],
    apply(input, [n], context) {
      const [list, most] = [listOf(input, "limit"), wholeNumberOf(n, "limit", 0)];
      if (Array.isArray(list)) return itemsOf(list.slice(0, most), context);
      const [items, { gap, without }] = [itemsOf(list.slice(most), context), list];
      // `around` needs the calling page to keep its place.
      return gap < 0 || gap >= most
        ? items
        : new Listing(new Collection(items.toSpliced(gap, 0, without)), undefined, without);
    },
  },
  skip: {
    args: ["n"],
    apply(input, [n], context) {
      const [list, count] = [listOf(input, "skip"), wholeNumberOf(n, "skip", 0)];
      if (Array.isArray(list)) return itemsOf(list.slice(count), context);
      const { collection, gap } = list;
      if (gap >= count)
        return list.of(
          remember(
            collection.derived,
            `skip ${count}`,
            () => new Collection(collection.items.slice(count)),
          ) as Collection,
        );
      const rest = new LazyCollection(Math.max(0, list.length - count), (index) => list.at(index + count));
      return new Listing(rest, list.columns);
    },
  },
  chunk: {
    args: ["n"],
    apply: (input, [n], context) => chunk(itemsOf(listOf(input, "chunk"), context), wholeNumberOf(n, "chunk", 1)),
  },
  map: {
    args: ["key"],
    async apply(input, [key], context, at) {
      const list = listOf(input, "map");
      const column = await columnOf(list, stringOf(key, "map"), context, at);
      const { items, values } = column;
      if (Array.isArray(list)) return derive(column, "map", () => values.filter((value) => value !== undefined));
      context.spend(values.length / 16);
      return values.filter((value, index) => value !== undefined && items[index] !== list.without);
    },
  },
  unique: {
    args: [],
    async apply(input, _, context) {
      const first = new Map<unknown, Value>();
      for (const item of itemsOf(listOf(input, "unique"), context))
        remember(first, await identityOf(item, context), () => item);
      return [...first.values()];
    },
  },
};
