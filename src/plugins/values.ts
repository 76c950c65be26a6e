import { isDeepStrictEqual } from "node:util";
import {
  isList,
  itemsOf,
  keysOf,
  Lookup,
  Markup,
  member,
  type ReadContext,
  textOf,
  type Value,
} from "../macros/values.ts";
import { toData } from "./data.ts";
import type { Returned } from "./protocol.ts";

/** The values of one call as plain data, and the way back for its result. */
export class PlainValues {
  /** Each page among the values, as the plugin gets it. */
  readonly pages: object[] = [];
  readonly #lookups: Lookup[] = [];
  readonly #copies = new Map<object, object>();

  constructor(private readonly context: ReadContext) {}

  /** Markup becomes text, and a page its fields. Reading those records them. */
  async of(value: Value): Promise<unknown> {
    const { context } = this;
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Markup) return textOf(value, context);
    const known = this.#copies.get(value);
    if (known) return known;
    context.spend(1);
    const copy: unknown[] | object = isList(value) ? [] : {};
    // Known before it is filled, as pages may refer to each other.
    this.#copies.set(value, copy);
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
    const unchanged = pages.filter(([index, page]) => isDeepStrictEqual(page, this.pages[index]));
    const originals = new Map(unchanged.map(([index, page]) => [page, this.#lookups[index]]));
    return (pages.length === 0 ? value : toData(value, (object) => originals.get(object))) as Value;
  }
}
