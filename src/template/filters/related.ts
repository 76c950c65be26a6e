import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { kindOf, LazyCollection, Listing, listOf, type Value } from "../values.ts";
import { type Column, canonical, collectionOf, columnOf, derive, termsOf, valueAt } from "./columns.ts";
import { type Filter, stringOf } from "./filter.ts";
import { positionOf } from "./navigation.ts";

/** A bit for each item of a list. Thousands of pages may share a tag, and this goes through 32 at a step. */
type Bitset = Int32Array;

const termsIn = (value: Value) => new Set(termsOf(value).map(canonical).filter(Boolean));

/** Gives the items that have a term. */
function invertedIndex({ values }: Column): (term: string) => Bitset {
  const positions = new Map<string, number[]>();
  for (const [at, value] of values.entries())
    for (const term of termsIn(value)) remember(positions, term, (): number[] => []).push(at);
  const common = new Map<string, Bitset>();
  return (term) => {
    const found = positions.get(term) ?? [];
    const make = () => {
      const set = new Int32Array(Math.ceil(values.length / 32));
      for (const at of found) set[at >> 5] = (set[at >> 5] as number) | (1 << at);
      return set;
    };
    // Keeping one for each rare term would take quadratic memory.
    return found.length > 32 ? remember(common, term, make) : make();
  };
}

/** The items that are in at least one of the sets, in at least two, and so on. */
function tiersOf(sets: Bitset[], omitted: number[]): Bitset[] {
  const tiers = sets.map(({ length }) => new Int32Array(length));
  for (const [done, set] of sets.entries()) {
    for (const [word, bits] of set.entries()) {
      // Each item moves up to the first tier that lacks it.
      for (let tier = 0, rising = bits; rising !== 0 && tier <= done; tier++) {
        const words = tiers[tier] as Bitset;
        const held = words[word] as number;
        words[word] = held | rising;
        rising &= held;
      }
    }
  }
  for (const tier of tiers) for (const at of omitted) tier[at >> 5] = (tier[at >> 5] as number) & ~(1 << at);
  return tiers;
}

function sizeOf(set: Bitset): number {
  let size = 0;
  for (const word of set) {
    const pairs = word - ((word >>> 1) & 0x55555555);
    const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    size += Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return size;
}

/** Positions from the top tier down, and in the list's order within each. */
function* ranking(tiers: Bitset[]): Generator<number> {
  for (let tier = tiers.length - 1; tier >= 0; tier--) {
    for (const [word, bits] of (tiers[tier] as Bitset).entries()) {
      for (let rest = bits & ~(tiers[tier + 1]?.[word] ?? 0); rest !== 0; rest &= rest - 1)
        yield word * 32 + 31 - Math.clz32(rest & -rest);
    }
  }
}

export const related: Filter = {
  args: ["page", "key"],
  async apply(input, [page, given], context, at) {
    const [list, key] = [listOf(input, "related"), stringOf(given, "related")];
    if (kindOf(page) !== "a table") throw new Mistake(`related needs a page, but this is ${kindOf(page)}`);
    const column = await columnOf(list, key, context, at);
    const { items } = column;
    const terms = [...termsIn(await valueAt(page, key, context))];
    context.spend(terms.length * (1 + items.length / 1024));
    const sets = terms.map(derive(column, "inverted index", () => invertedIndex(column)));

    const self = collectionOf(list).at((await positionOf(page, list, context)) ?? -1);
    const positions = derive(column, "positions", () => new Map(items.map((item, at) => [item, at])));
    const omitted = [self, list instanceof Listing ? list.without : self].flatMap((item) => positions.get(item) ?? []);
    const tiers = tiersOf(sets, omitted);

    const [found, rest] = [[] as number[], ranking(tiers)];
    const collection = new LazyCollection(tiers[0] ? sizeOf(tiers[0]) : 0, (rank) => {
      while (found.length <= rank) found.push(rest.next().value);
      return items[found[rank] as number];
    });
    return new Listing(collection, list instanceof Listing ? list.columns : undefined);
  },
};
