import { isTable } from "../../base/data/data.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import type { MacroContext } from "../context.ts";
import { isList, itemsOf, kindOf, type List, Listing, Lookup, listOf, member, type Value } from "../values.ts";
import { collectionOf } from "./columns.ts";
import type { Filter } from "./filter.ts";

/** The `page` variable and a listed page are different objects, so pages are matched by URL. Other items are not. */
async function idOf(item: Value, context: MacroContext): Promise<Value> {
  const url = await member(item, "url", context);
  const id = typeof url === "string" ? url : item;
  return typeof id === "string" ? id.normalize() : id;
}

/**
 * Makes an index of a list once. Only the first page to ask records its reads, so whatever gives one array to many
 * pages must itself be a dependency on the `url` and `children` of its items.
 */
async function indexed<T>(list: List, name: string, make: () => Promise<T>): Promise<T> {
  const { derived } = collectionOf(list);
  if (!derived.has(name)) derived.set(name, await make());
  return derived.get(name) as T;
}

/** Where a page or other item stands in the list's collection, which holds the calling page even if the list omits it. */
export async function positionOf(wanted: Value, list: List, context: MacroContext): Promise<number | undefined> {
  const peek = list instanceof Listing ? await list.columns?.column("url", context) : undefined;
  const positions = await indexed(list, "positions by id", async () => {
    const positions = new Map<Value, number>();
    for (const [index, item] of collectionOf(list).items.entries())
      remember(positions, await idOf(peek ? peek(item) : item, context), () => index);
    return positions;
  });
  const id = await idOf(wanted, context);
  return positions.get(id) ?? (isTable(id) ? positionOfCopy(id, list) : undefined);
}

/** Lists and tables within it are left out, since they may hold pages, and reading those is a dependency. */
function plainValuesOf(item: Value): string | undefined {
  const entries = isTable(item) ? Object.entries(item).filter(([, value]) => typeof value !== "object") : [];
  return entries.length > 0 ? JSON.stringify(entries) : undefined;
}

/** Each call of `files` or `group` makes its own tables, so the `item` of an `each` is not itself in another's list. */
async function positionOfCopy(wanted: Value, list: List): Promise<number | undefined> {
  const positions = await indexed(list, "positions by values", async () => {
    const positions = new Map<string | undefined, number | undefined>();
    for (const [index, item] of collectionOf(list).items.entries()) {
      const values = plainValuesOf(item);
      if (values) positions.set(values, positions.has(values) ? undefined : index);
    }
    return positions;
  });
  return positions.get(plainValuesOf(wanted));
}

interface Branch {
  node: Value;
  parent?: Branch;
}

function indexOfTree(input: Value, user: string, context: MacroContext) {
  const tree = listOf(input, user);
  const make = async () => {
    const pages: Value[] = [];
    const branches = new Map<Value, Branch>();
    async function visit(nodes: List, parent?: Branch): Promise<void> {
      for (const node of itemsOf(nodes, context)) {
        if (!isTable(node) && !(node instanceof Lookup))
          throw new Mistake(`${user} needs a tree of pages, but this holds ${kindOf(node)}`);
        context.spend(1);
        const [id, branch] = [await idOf(node, context), { node, parent }];
        if (typeof id === "string") pages.push(node);
        remember(branches, id, () => branch);
        const children = await member(node, "children", context);
        if (isList(children)) await visit(children, branch);
      }
    }
    await visit(tree);
    return { pages, branches };
  };
  // Each page sees a listing without itself, so no two could share its index.
  return Array.isArray(tree) ? indexed(tree, "tree", make) : make();
}

export const navigationFilters: Record<string, Filter> = {
  around: {
    args: ["page"],
    async apply(input, [page], context) {
      const list = listOf(input, "around");
      const position = await positionOf(page, list, context);
      if (position === undefined) return {};
      const { items } = collectionOf(list);
      const omitted = list instanceof Listing ? list.without : undefined;
      const neighbour = (step: number) => items[position + (items[position + step] === omitted ? 2 : 1) * step];
      const [previous, next] = [neighbour(-1), neighbour(1)];
      return { ...(previous !== undefined && { previous }), ...(next !== undefined && { next }) };
    },
  },
  flat: { args: [], apply: async (input, _, context) => (await indexOfTree(input, "flat", context)).pages },
  trail: {
    args: ["page"],
    async apply(input, [page], context) {
      const { branches } = await indexOfTree(input, "trail", context);
      const nodes: Value[] = [];
      for (let at = branches.get(await idOf(page, context)); at; at = at.parent) nodes.push(at.node);
      return itemsOf(nodes.reverse(), context);
    },
  },
};
