import { isDeepStrictEqual } from "node:util";
import {
  type Collection,
  isList,
  itemsOf,
  keysOf,
  kindOf,
  Listing,
  Lookup,
  member,
  type ReadContext,
  textOf,
  type Value,
} from "../../template/values.ts";
import { toData } from "./data.ts";
import type { Returned, SharedList } from "./protocol.ts";

/** The pages of the site's lists, each copied once. Every page may pass a whole list, so a call sends only their numbers. */
export class KeptPages {
  readonly copies: object[] = [];
  readonly lookups: Lookup[] = [];
  readonly #ids = new Map<Value, number>();
  readonly #lists = new WeakMap<Collection, Int32Array>();

  /** The number of each item. It is -1 for what is no page, or has a title that only rendering it tells. */
  async idsOf(collection: Collection, context: ReadContext): Promise<Int32Array> {
    const known = this.#lists.get(collection);
    if (known) return known;
    for (const page of collection.items) {
      if (this.#ids.has(page) || !(page instanceof Lookup) || !page.keys().includes("title")) continue;
      this.copies.push((await new PlainValues(context, this).of(page)) as object);
      this.#ids.set(page, this.lookups.push(page) - 1);
    }
    const ids = Int32Array.from(collection.items, (page) => this.#ids.get(page) ?? -1);
    this.#lists.set(collection, ids);
    return ids;
  }
}

/** The values of one call as plain data, and the way back for its result. */
export class PlainValues {
  /** Each page among the values, as the plugin gets it. */
  readonly pages: object[] = [];
  readonly #lookups: Lookup[] = [];
  readonly #copies = new Map<object, object>();

  readonly #listings: [items: unknown[], Listing][] = [];

  constructor(
    private readonly context: ReadContext,
    private readonly kept: KeptPages,
  ) {}

  /** Fills the lists of pages, once all values are in: a page that also stands alone must be one object in both places. */
  async lists(): Promise<SharedList[]> {
    const { context, kept } = this;
    const lists: SharedList[] = [];
    for (const [items, listing] of this.#listings) {
      await listing.columns?.all(context);
      const { collection, without, length } = listing;
      context.spend(length / 16);
      const all = (await kept.idsOf(collection, context)).slice();
      for (const page of this.#lookups) if (collection.indexOf(page) >= 0) all[collection.indexOf(page)] = -1;
      const gap = collection.indexOf(without);
      const ids = (gap < 0 ? all : all.copyWithin(gap, gap + 1)).subarray(0, length);
      for (let at = ids.indexOf(-1); at >= 0; at = ids.indexOf(-1, at + 1)) items.push(await this.of(listing.at(at)));
      lists.push({ items, ids });
    }
    return lists;
  }

  /** Markup becomes text, and a page its fields. Reading those records them. */
  async of(value: Value): Promise<unknown> {
    const { context } = this;
    if (typeof value !== "object" || value === null) return value;
    if (kindOf(value) === "text") return textOf(value, context);
    const known = this.#copies.get(value);
    if (known) return known;
    context.spend(1);
    const copy: unknown[] | object = isList(value) ? [] : {};
    // Known before it is filled, as pages may refer to each other.
    this.#copies.set(value, copy);
    if (value instanceof Listing && value.columns) {
      this.#listings.push([copy as unknown[], value]);
      return copy;
    }
    if (isList(value)) {
      for (const item of itemsOf(value, context)) (copy as unknown[]).push(await this.of(item));
      return copy;
    }
    const keys = [...keysOf(value)];
    if (value instanceof Lookup) {
      this.pages.push(copy);
      this.#lookups.push(value);
      // A heading that a macro gives is a title too, but is found only when asked for.
      if (keys.includes("url") && !keys.includes("title")) keys.push("title");
    }
    for (const key of keys) {
      const inner = await this.of(await member(value, key, context));
      // Assigning to `__proto__` would make no key.
      if (inner !== undefined)
        Object.defineProperty(copy, key, { value: inner, enumerable: true, writable: true, configurable: true });
    }
    return copy;
  }

  /** A page that comes back unchanged is that page again, with its `content` and `excerpt`. */
  restore({ value, pages }: Returned): Value {
    const originals = new Map<object, Lookup | undefined>();
    for (const [index, page] of pages) {
      const id = index - this.pages.length;
      const [copy, lookup] =
        id < 0 ? [this.pages[index], this.#lookups[index]] : [this.kept.copies[id], this.kept.lookups[id]];
      if (isDeepStrictEqual(page, copy)) originals.set(page, lookup);
    }
    return (pages.length === 0 ? value : toData(value, (object) => originals.get(object))) as Value;
  }
}
