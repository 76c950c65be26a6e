import { distance } from "fastest-levenshtein";
import { Cell } from "../../base/data/cells.ts";
import { isTable } from "../../base/data/data.ts";
import type { Span } from "../../base/diagnostic.ts";
import { perOwner, remember } from "../../base/memo.ts";
import { suggest } from "../../base/suggest.ts";
import type { MacroContext } from "../context.ts";
import { Collection, itemsOf, keysOf, type List, Listing, Lookup, member, type Peek, type Value } from "../values.ts";

const collectionOfArray = perOwner((items: Value[]) => new Collection(items));

/** Where a filter keeps what it has worked out from a list. A data file gives the same array to every page. */
export const collectionOf = (list: List): Collection =>
  list instanceof Listing ? list.collection : collectionOfArray(list);

/** A collection that was made from `list`, as the same kind of list. */
export const view = (list: List, collection: Collection): List =>
  list instanceof Listing ? list.of(collection) : (collection.items as Value[]);

/** Each item's value for a key. */
export interface Column {
  items: readonly Value[];
  values: Value[];
  /** Results worked out from this column. They last as long as it does. */
  derived: Map<string, unknown>;
  /** Set if no item has the key, but some have one that is nearly the same. */
  hint?: string;
}

/** In a short key, two changes make another word: `name` is no slip for `date`. Swapped letters are one, though. */
function nearMiss(key: string, known: Iterable<string>): string | undefined {
  const letters = (word: string) => [...word.toLowerCase()].sort().join("");
  const isClose = (other: string) =>
    key.length > 5 || distance(key.toLowerCase(), other.toLowerCase()) < 2 || letters(key) === letters(other);
  const keys = new Set(known);
  return keys.has(key) ? undefined : suggest(key, [...keys].filter(isClose));
}

/** Follows a key path from each item. `isPlain` tells that nothing was read whose reading is a dependency. */
async function readColumn(items: readonly Value[], key: string | undefined, context: MacroContext, peek?: Peek) {
  // A spreadsheet's heading may hold a dot.
  const isLiteral = key?.includes(".") && items.some((item) => isTable(item) && Object.hasOwn(item, key));
  const steps = key === undefined ? [] : isLiteral ? [key] : key.split(".");
  const column: Column = { items, values: [...items], derived: new Map() };
  let isPlain = true;
  for (const [depth, step] of steps.entries()) {
    const owners = column.values;
    if (peek && depth === 0) column.values = owners.map(peek);
    else {
      column.values = [];
      for (const owner of owners) {
        if (owner instanceof Lookup) isPlain = false;
        column.values.push(await member(owner, step, context));
      }
    }
    if (column.values.every((value) => value === undefined)) column.hint ??= nearMiss(step, owners.flatMap(keysOf));
  }
  return { column, isPlain };
}

/** The column of a key path, or of the items themselves. For a listing or a data file, all pages share one. */
export async function columnOf(list: List, key: string | undefined, context: MacroContext, at?: Span): Promise<Column> {
  const [first] = key?.split(".") ?? [];
  const peek = list instanceof Listing && first !== undefined ? await list.columns?.column(first, context) : undefined;
  // Without `peek`, every page must record its own reads of a listing.
  const cache = peek || Array.isArray(list) ? collectionOf(list).derived : undefined;
  const name = key === undefined ? "items" : `column ${key}`;
  let column = cache?.get(name) as Column | undefined;
  if (!column) {
    // `around` needs the calling page to keep its place in the result. But no page can read its own body.
    const items = first === "content" || first === "excerpt" ? itemsOf(list, context) : collectionOf(list).items;
    const read = await readColumn(items, key, context, peek);
    if (!peek) context.spend(items.length / 4);
    column = read.column;
    if (read.isPlain) cache?.set(name, column);
  }
  if (column.hint) context.warn(`no item has the key ${key}`, at, column.hint);
  return column;
}

/** One item's value for a key path. */
export const valueAt = async (item: Value, key: string, context: MacroContext): Promise<Value> =>
  (await readColumn([item], key, context)).column.values[0];

/** Works something out once for each column. */
export const derive = <T>(column: Column, name: string, make: () => T): T => remember(column.derived, name, make) as T;

export type Term = string | number | boolean | Cell;

/** The values that an item is filed under: each entry of a list, or else the one value. */
export const termsOf = (value: Value) =>
  [value]
    .flat()
    .filter((term): term is Term => term instanceof Cell || (term !== undefined && typeof term !== "object"));

/** `é` may be typed as one character or as two. */
export const canonical = (term: Term): string => String(term).normalize();
