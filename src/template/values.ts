import { Cell } from "../base/data/cells.ts";
import { isTable, keysIn, ORDER } from "../base/data/data.ts";
import { ambiguity, numberIn } from "../base/data/numerals.ts";
import { Mistake } from "../base/diagnostic.ts";
import { limits } from "../base/limits.ts";
import { lazy, remember } from "../base/memo.ts";
import type { Maybe } from "../base/promises.ts";
import type { Reader } from "../base/reader.ts";
import { isBlank, type Part, type Piece } from "./pieces.ts";

export type Value =
  undefined | null | boolean | number | string | Value[] | { [key: string]: Value } | Cell | Markup | Lookup | Listing;

/** What reading a value needs: somewhere to record its dependencies and its cost. */
export interface ReadContext {
  readonly reader: Reader;
  /** Counts work against the limit: steps taken, and characters gone through. */
  spend(steps: number, characters?: number): void;
  /** The pieces as plain text. Includes among them are minified, unless the text is to be shown. */
  text(pieces: readonly Piece[], how?: "shown"): Maybe<string>;
}

/** Captured or wrapped content. */
export class Markup {
  constructor(readonly part: Part) {}
}

/** A table whose keys are read one by one, so that each read is recorded: a page, or `env`. */
export abstract class Lookup {
  abstract get(key: string, context: ReadContext): Value | Promise<Value>;
  abstract keys(): string[];
}

/** Items that many pages list, such as the pages of a folder. What filters make of them is worked out once. */
export class Collection {
  readonly derived = new Map<string, unknown>();
  readonly #items: readonly Value[];

  constructor(items: readonly Value[]) {
    this.#items = items;
  }

  get items(): readonly Value[] {
    return this.#items;
  }

  get length(): number {
    return this.#items.length;
  }

  at(index: number): Value {
    return this.#items[index];
  }

  indexOf(item: Value): number {
    if (item === undefined) return -1;
    const positions = remember(this.derived, "positions", () => new Map(this.items.map((each, at) => [each, at])));
    return (positions as Map<Value, number>).get(item) ?? -1;
  }
}

/** Finds its items only as they are read, so that a `limit` after it saves the work for the rest. */
export class LazyCollection extends Collection {
  readonly #all = lazy(() => Array.from({ length: this.size }, (_, index) => this.find(index)));

  constructor(
    private readonly size: number,
    private readonly find: (index: number) => Value,
  ) {
    super([]);
  }

  override get items(): readonly Value[] {
    return this.#all();
  }

  override get length(): number {
    return this.size;
  }

  override at(index: number): Value {
    return index >= 0 && index < this.size ? this.find(index) : undefined;
  }
}

/** Gives a page's value for one key, without recording the read. */
export type Peek = (page: Value) => Value;

export interface Columns {
  /** Records one dependency on that key of every page. Gives nothing for a key that must be read page by page. */
  column(key: string, context: ReadContext): Maybe<Peek | undefined>;
  /** Records one dependency on all the fields of every page. */
  all(context: ReadContext): Maybe<unknown>;
}

/** A collection as one page sees it, without itself. Nothing is copied, so a list costs no more than it shows. */
export class Listing {
  constructor(
    readonly collection: Collection,
    readonly columns?: Columns,
    readonly without?: Value,
  ) {}

  /** Where the page that is left out stands in the collection, or -1. */
  get gap(): number {
    return this.collection.indexOf(this.without);
  }

  get length(): number {
    return this.collection.length - (this.gap < 0 ? 0 : 1);
  }

  at(index: number): Value {
    const { gap } = this;
    return this.collection.at(gap >= 0 && index >= gap ? index + 1 : index);
  }

  slice(count = this.length): Value[] {
    return Array.from({ length: Math.min(count, this.length) }, (_, index) => this.at(index));
  }

  of(collection: Collection): Listing {
    return new Listing(collection, this.columns, this.without);
  }
}

export type List = Value[] | Listing;

export const isList = (value: Value): value is List => Array.isArray(value) || value instanceof Listing;

export function listOf(value: Value, user: string): List {
  if (isList(value)) return value;
  if (value === null) return [];
  throw new Mistake(`${user} needs a list, but this is ${kindOf(value)}`);
}

export function itemsOf(list: List, context: ReadContext): Value[] {
  context.spend(list.length / 16);
  return Array.isArray(list) ? list : list.slice();
}

export function isTrue(value: Value): boolean {
  if (value instanceof Markup) return !isBlank(value.part);
  if (value instanceof Cell) return value.value !== false;
  return isList(value) ? value.length > 0 : Boolean(value);
}

export function kindOf(value: Value): string {
  if (value === undefined || value === null) return "nothing";
  if (typeof value === "string" || value instanceof Cell || value instanceof Markup) return "text";
  if (typeof value !== "object") return typeof value === "number" ? "a number" : String(value);
  return isList(value) ? "a list" : "a table";
}

export const keysOf = (value: Value): string[] =>
  value instanceof Lookup ? value.keys().filter((key) => key !== ORDER) : isTable(value) ? keysIn(value) : [];

/** Only a value's own keys can be read: nothing of JavaScript shows through. */
export function member(value: Value, key: string, context: ReadContext): Value | Promise<Value> {
  if (value instanceof Lookup) return value.get(key, context);
  if (isTable(value)) {
    if (Object.hasOwn(value, key)) return value[key];
    if (!/[^\0-\x7f]/.test(key)) return undefined;
    // `é` may be typed as one character or as two.
    const other = [key.normalize("NFC"), key.normalize("NFD")].find((form) => Object.hasOwn(value, form));
    return other === undefined ? undefined : value[other];
  }
  if (!isList(value)) return undefined;
  const index = /^-?\d+$/.test(key) ? Number(key) + (key.startsWith("-") ? value.length : 0) : -1;
  return index < 0 ? undefined : value.at(index);
}

/** Text that is a number counts as one, as it must for `--var n=3` and for a `1.50` kept as typed. */
export function numberOf(value: Value): number | undefined {
  if (typeof value === "number") return value;
  if (!(value instanceof Cell)) return typeof value === "string" ? numberIn(value) : undefined;
  if (value.value === undefined) throw ambiguity(value.text);
  return typeof value.value === "number" ? value.value : undefined;
}

export async function jsonOf(value: Value, context: ReadContext, depth = 0): Promise<string> {
  if (depth > limits.nesting) throw new Mistake(`this value is nested past the limit of ${limits.nesting}`);
  if (kindOf(value) === "text" || typeof value !== "object" || value === null) {
    const json = JSON.stringify(kindOf(value) === "text" ? await textOf(value, context) : (value ?? null));
    context.spend(1, json.length);
    return json;
  }
  context.spend(1);
  const parts: string[] = [];
  if (isList(value)) {
    for (const item of itemsOf(value, context)) parts.push(await jsonOf(item, context, depth + 1));
    return `[${parts.join(",")}]`;
  }
  for (const key of keysOf(value)) {
    context.spend(0, key.length);
    parts.push(`${JSON.stringify(key)}:${await jsonOf(await member(value, key, context), context, depth + 1)}`);
  }
  return `{${parts.join(",")}}`;
}

export function textOf(value: Value, context: ReadContext): string | Promise<string> {
  if (typeof value === "string") return value;
  if (value instanceof Markup) return context.text([value.part], "shown");
  if (value instanceof Cell) return value.text;
  return typeof value === "object" && value !== null ? jsonOf(value, context) : String(value ?? "");
}
