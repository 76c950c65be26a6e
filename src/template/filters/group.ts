import { posix } from "node:path";
import { Cell } from "../../base/data/cells.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { oneOf } from "../../base/suggest.ts";
import { slug, urlName } from "../slug.ts";
import { Collection, isTrue, itemsOf, type List, listOf, numberOf, textOf, type Value } from "../values.ts";
import { type Column, canonical, columnOf, derive, type Term, termsOf, view } from "./columns.ts";
import { monthOf, yearOf } from "./dates.ts";
import { type Filter, optionalStringOf, stringOf, wholeNumberOf } from "./filter.ts";
import { chunk } from "./lists.ts";
import { sortedBy } from "./sort.ts";

interface Grouping {
  /** Terms for which this gives the same text share a group. One for which it gives nothing has none. */
  nameOf(text: string, zone: string | undefined, term: Term): string | undefined;
  /** The group's key is that text, and not its first term as it was written. */
  renames?: boolean;
}

const groupings: Record<string, Grouping> = {
  slug: { nameOf: (term) => slug(term) },
  url_name: { nameOf: urlName },
  upper: { nameOf: (term) => term.toUpperCase() },
  lower: { nameOf: (term) => term.toLowerCase() },
  year: { nameOf: (term, zone) => (term ? yearOf(term, zone) : undefined), renames: true },
  month: { nameOf: (term, zone) => (term ? monthOf(term, zone) : undefined), renames: true },
  folder: { nameOf: (term) => (term ? posix.dirname(term) : undefined), renames: true },
};

/** The groups by name. */
function groupsOf({ items, values }: Column, { nameOf, renames }: Grouping, zone?: string) {
  const groups = new Map<string, { key: Value; items: Value[] }>();
  for (const [index, item] of items.entries()) {
    for (const [name, term] of new Map(
      termsOf(values[index]).map((term) => [nameOf(canonical(term), zone, term), term]),
    )) {
      if (name === undefined) continue;
      remember(groups, name, () => ({ key: renames ? name : term, items: [] as Value[] })).items.push(item);
    }
  }
  return new Map([...groups].map(([name, { key, items }]) => [name, { key, collection: new Collection(items) }]));
}

const exactGroups = (column: Column) => derive(column, "group", () => groupsOf(column, { nameOf: String }));

/** So that `4.5` finds a price that was typed as `4.50`, and `true` a cell that says `TRUE`. */
const groupsByValue = (column: Column) =>
  derive(column, "group by value", () =>
    groupsOf(column, {
      nameOf: (text, _, term) => String((term instanceof Cell ? term.value : undefined) ?? numberOf(term) ?? text),
    }),
  );

type Group = { key: Value; items: List };

/** What `group` gave: each group, and the list of them, which may be empty. A table can look the same by chance. */
const grouped = new WeakSet<object>();
const isGroup = (value: Value): value is Group => typeof value === "object" && value !== null && grouped.has(value);

export const groupFilters: Record<string, Filter> = {
  where: {
    args: ["key", "[value]"],
    async apply(input, [key, wanted], context, at) {
      const list = listOf(input, "where");
      const column = await columnOf(list, stringOf(key, "where"), context, at);
      if (wanted === undefined) {
        const keep = () => new Collection(column.items.filter((_, index) => isTrue(column.values[index])));
        return view(list, derive(column, "true", keep));
      }
      const name = canonical(await textOf(wanted, context));
      const isValue = typeof wanted === "number" || typeof wanted === "boolean";
      const found = (isValue ? groupsByValue(column) : exactGroups(column)).get(name);
      return found ? view(list, found.collection) : [];
    },
  },
  group: {
    args: ["[key]", "[filter]"],
    async apply(input, [key, filter], context, at) {
      const [list, by] = [listOf(input, "group"), optionalStringOf(filter, "group")];
      if (by !== undefined && !Object.hasOwn(groupings, by))
        throw new Mistake(`group cannot compare keys by ${by}`, { hint: `try ${oneOf(Object.keys(groupings))}` });
      const column = await columnOf(list, optionalStringOf(key, "group"), context, at);
      const all = derive(column, `sorted groups ${by}`, () => {
        const found = [
          ...(by ? groupsOf(column, groupings[by] as Grouping, context.timezone) : exactGroups(column)).values(),
        ];
        return sortedBy(
          found,
          found.map(({ key }) => key),
          undefined,
          context.timezone,
        );
      });
      context.spend(all.length / 4);
      const groups = all
        .map(({ key, collection }) => ({ key, items: view(list, collection) }))
        .filter(({ items }) => items.length > 0);
      for (const each of [groups, ...groups]) grouped.add(each);
      return groups;
    },
  },
  paginate: {
    args: ["n"],
    apply(input, [n], context) {
      const [list, size] = [listOf(input, "paginate"), wholeNumberOf(n, "paginate", 1)];
      const pagesOf = (items: Value[]) => {
        const chunks = items.length > 0 ? chunk(items, size) : [[]];
        return chunks.map((items, index) => ({ items, number: index + 1, count: chunks.length }));
      };
      const items = itemsOf(list, context);
      if (!items.every(isGroup) || (items.length === 0 && !grouped.has(list))) return pagesOf(items);
      return items.flatMap(({ key, items }) => pagesOf(itemsOf(items, context)).map((page) => ({ key, ...page })));
    },
  },
};
