import { escapeHtml, escapeJson } from "../markup/escape.ts";
import { isTable } from "../source/data.ts";
import { Mistake } from "../source/diagnostic.ts";
import { resolvePath } from "../source/paths.ts";
import type { Context } from "./context.ts";
import { formatDate, parseDate } from "./dates.ts";
import { group, listOf, reverse, sort, where } from "./lists.ts";
import { textTransforms } from "./slug.ts";
import { isList, isTrue, itemsOf, jsonOf, kindOf, Listing, Markup, numberOf, textOf, type Value } from "./values.ts";

interface Operation<Apply> {
  /** How it is written, for messages. An argument in brackets may be left out. */
  args: string[];
  apply: Apply;
}
type Filter = Operation<(input: Value, args: Value[], context: Context) => Value | Promise<Value>>;
type Function = Operation<(args: Value[], context: Context) => Value | Promise<Value>>;

function count(value: Value, user: string, least: number): number {
  const number = numberOf(value);
  if (number !== undefined && Number.isInteger(number) && number >= least) return number;
  throw new Mistake(`${user} needs a whole number from ${least} up`);
}

function words(value: Value, user: string): string {
  if (typeof value === "string" || typeof value === "number") return String(value);
  throw new Mistake(`${user} needs text, but this is ${kindOf(value)}`);
}

const keyOf = (value: Value, user: string) => (value === undefined ? undefined : words(value, user));

function onText(change: (text: string) => Value): Filter {
  return {
    args: [],
    async apply(input, _, context) {
      const text = await textOf(input, context);
      context.spend(0, text.length * 4);
      return change(text);
    },
  };
}

const escaped = onText(escapeHtml);
const length = onText((text) => [...text].length);

export const filters: Record<string, Filter> = {
  length: {
    args: [],
    apply: (input, args, context) =>
      isList(input) ? input.length : isTable(input) ? Object.keys(input).length : length.apply(input, args, context),
  },
  json: {
    args: [],
    apply: async (input, _, context) => escapeJson(await jsonOf(input, context)),
  },
  // A page's excerpt is markup or text, depending on whether its author wrote one.
  html: {
    args: [],
    apply: (input, args, context) => (input instanceof Markup ? input : escaped.apply(input, args, context)),
  },
  quote: onText((text) => JSON.stringify(text)),
  absolute: { args: [], apply: async (input, _, context) => context.absolute(await textOf(input, context)) },
  date: {
    args: ["[format]"],
    apply: (input, [format = "YYYY-MM-DD"]) => formatDate(parseDate(words(input, "date")), words(format, "date")),
  },
  ...Object.fromEntries(Object.entries(textTransforms).map(([name, transform]) => [name, onText(transform)])),
  join: {
    args: ["[separator]"],
    async apply(input, [separator = ", "], context) {
      const between = words(separator, "join");
      const texts: string[] = [];
      for (const item of itemsOf(listOf(input, "join"), context)) {
        const text = await textOf(item, context);
        context.spend(0, text.length + between.length);
        texts.push(text);
      }
      return texts.join(between);
    },
  },
  sort: { args: ["[key]"], apply: (input, [key], context) => sort(listOf(input, "sort"), keyOf(key, "sort"), context) },
  reverse: { args: [], apply: (input, _, context) => reverse(listOf(input, "reverse"), context) },
  limit: {
    args: ["n"],
    apply(input, [n], context) {
      const [list, most] = [listOf(input, "limit"), count(n, "limit", 0)];
      return itemsOf(list instanceof Listing ? list.slice(most) : list.slice(0, most), context);
    },
  },
  where: {
    args: ["key", "[value]"],
    apply: (input, [key, ...wanted], context) => where(listOf(input, "where"), words(key, "where"), wanted, context),
  },
  chunk: {
    args: ["n"],
    apply(input, [n], context) {
      const [items, size] = [itemsOf(listOf(input, "chunk"), context), count(n, "chunk", 1)];
      return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
        items.slice(index * size, (index + 1) * size),
      );
    },
  },
  group: {
    args: ["[key]", "[filter]"],
    apply: (input, [key, filter], context) =>
      group(listOf(input, "group"), keyOf(key, "group"), keyOf(filter, "group"), context),
  },
};

const pathOf = (value: Value, user: string, context: Context) => resolvePath(words(value, user), context.path);

export const functions: Record<string, Function> = {
  load: { args: ["path"], apply: ([path], context) => context.load(pathOf(path, "load", context)) },
  pages: {
    args: ["folder", "[true]"],
    apply: ([path, withSelf], context) => context.pages(pathOf(path, "pages", context), isTrue(withSelf)),
  },
  exists: { args: ["path"], apply: ([path], context) => context.reader.exists(pathOf(path, "exists", context)) },
  today: { args: [], apply: (_, context) => context.reader.today() },
  comments: { args: [], apply: (_, context) => context.comments("data") },
};
