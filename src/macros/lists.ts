import { Mistake } from "../source/diagnostic.ts";
import { remember } from "../source/memo.ts";
import { byText } from "../source/paths.ts";
import { oneOf } from "../source/suggest.ts";
import type { Context } from "./context.ts";
import { timeOf } from "./dates.ts";
import { textTransforms } from "./slug.ts";
import {
  Collection,
  isList,
  isTrue,
  itemsOf,
  kindOf,
  Listing,
  member,
  numberOf,
  textOf,
  type Value,
} from "./values.ts";

type List = Value[] | Listing;

export function listOf(value: Value, user: string): List {
  if (isList(value)) return value;
  if (value === null) return [];
  throw new Mistake(`${user} needs a list, but this is ${kindOf(value)}`);
}

/** Applies `make` to the items and their values for `key` (which may be dotted). A listing does that once for all pages. */
async function byColumn<T>(
  list: List,
  key: string | undefined,
  name: string,
  context: Context,
  make: (items: readonly Value[], column: Value[]) => T,
): Promise<T> {
  const peek = list instanceof Listing && key !== undefined && (await list.columns.column(key, context));
  if (peek) {
    const { items, derived } = list.collection;
    return remember(derived, `${name} ${key}`, () => make(items, items.map(peek))) as T;
  }
  const items = itemsOf(list, context);
  const column: Value[] = [];
  for (let value of items) {
    for (const step of key?.split(".") ?? []) value = await member(value, step, context);
    column.push(value);
  }
  context.spend(items.length / 4);
  return make(items, column);
}

const view = (list: List, collection: Collection): List =>
  list instanceof Listing ? list.of(collection) : (collection.items as Value[]);

function timesOf(keys: Value[]): number[] | undefined {
  const times = keys.map((key) => (typeof key === "string" ? timeOf(key) : undefined));
  return times.includes(undefined) ? undefined : (times as number[]);
}

/** Numbers and dates by size, text by its letters without case or accents, and items with no key last. */
function ordered<T>(items: readonly T[], column: Value[]): T[] {
  const present = [...column.keys()].filter((index) => (column[index] ?? null) !== null);
  const keys = present.map((index) => column[index]);
  const numbers = keys.map(numberOf);
  const sizes = numbers.includes(undefined) ? timesOf(keys) : (numbers as number[]);
  const rows = present.map((index, at) => {
    const text = typeof keys[at] === "object" ? "" : String(keys[at]);
    return {
      index,
      size: sizes?.[at] ?? 0,
      letters: sizes ? "" : text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase(),
    };
  });
  rows.sort((a, b) => a.size - b.size || byText(a.letters, b.letters));
  return [
    ...rows.map(({ index }) => items[index] as T),
    ...items.filter((_, index) => (column[index] ?? null) === null),
  ];
}

/** Files each item under its key, or under each entry if that is a list. Keys that `transform` alike are one. */
function buckets(items: readonly Value[], column: Value[], transform = (text: string) => text) {
  const filed = new Map<string, { key: Value; items: Value[] }>();
  for (const [index, item] of items.entries()) {
    const keys = [column[index]].flat().filter((key) => key !== undefined && typeof key !== "object");
    for (const [name, key] of new Map(keys.map((key) => [transform(String(key)), key]))) {
      remember(filed, name, () => ({ key, items: [] as Value[] })).items.push(item);
    }
  }
  const groups = [...filed.values()];
  const sorted = ordered(
    groups,
    groups.map(({ key }) => key),
  );
  return new Map(sorted.map(({ key, items }) => [String(key), { key, collection: new Collection(items) }]));
}

export async function sort(list: List, key: string | undefined, context: Context): Promise<List> {
  return view(
    list,
    await byColumn(list, key, "sort", context, (items, column) => new Collection(ordered(items, column))),
  );
}

export function reverse(list: List, context: Context): List {
  if (Array.isArray(list)) return itemsOf(list, context).toReversed();
  return list.of(
    remember(
      list.collection.derived,
      "reverse",
      () => new Collection(list.collection.items.toReversed()),
    ) as Collection,
  );
}

export async function where(list: List, key: string, wanted: Value[], context: Context): Promise<List> {
  if (wanted.length === 0) {
    const keep = (items: readonly Value[], column: Value[]) =>
      new Collection(items.filter((_, index) => isTrue(column[index])));
    return view(list, await byColumn(list, key, "true", context, keep));
  }
  const found = (await byColumn(list, key, "group", context, buckets)).get(await textOf(wanted[0], context));
  return found ? view(list, found.collection) : [];
}

export async function group(
  list: List,
  key: string | undefined,
  filter: string | undefined,
  context: Context,
): Promise<Value[]> {
  if (filter !== undefined && !Object.hasOwn(textTransforms, filter)) {
    throw new Mistake(`group cannot compare keys by ${filter}`, { hint: `try ${oneOf(Object.keys(textTransforms))}` });
  }
  const [name, transform] = filter === undefined ? ["group"] : [`group-${filter}`, textTransforms[filter]];
  const groups = [
    ...(await byColumn(list, key, name, context, (items, column) => buckets(items, column, transform))).values(),
  ];
  context.spend(groups.length / 4);
  return groups
    .map(({ key, collection }) => ({ key, items: view(list, collection) }))
    .filter(({ items }) => items.length > 0);
}
