import { block, literal, type Written } from "../syntax.ts";
import { type Context, type Filter, gathered, kept, pushed } from "./context.ts";
import { constant, joined, type Kind, LOGIC, NULL, numeric, type Term, term, text } from "./terms.ts";
import { asList, keyIn } from "./variables.ts";

const listKind = ({ kind }: Term): Kind => (kind === "pages" || kind === "groups" || kind === "data" ? kind : "list");

const wholeList = (input: Term): Term => input.pipe("list").present([]);

function onList(filter: (args: Term[]) => string, kind?: Kind): Filter {
  return (input, args, context) => asList(input, context).pipe(filter(args), kind ?? listKind(input));
}

function filtered(input: Term, name: string, context: Context, test: (inner: Context, item: Term) => string): Term {
  const body = (list: string, inner: Context, item: Term): Written =>
    block("IF", [test(inner, item)], pushed(list, item));
  return gathered(asList(input, context), name, listKind(input), context, body);
}

const whereExp: Filter = (input, [name, test], context) => {
  const liquid = String(test?.value);
  const [, owner, key, value] = /^\s*([\w-]+)\.([\w-]+)\s*==\s*('[^']*'|"[^"]*")\s*$/.exec(liquid) ?? [];
  if (key && value && owner === name?.value)
    return where(input, [constant(key), constant(value.slice(1, -1))], context);
  return filtered(input, String(name?.value), context, (inner) => inner.read("condition", liquid, inner).code);
};

const where: Filter = (input, [key = NULL, wanted = NULL], context) => {
  const name = String(key.value);
  const isPages = input.kind === "pages";
  const matches = (inner: Context, item: Term) => `${keyIn(item, name, inner).operand} == ${wanted.operand}`;
  if (wanted.value === null || (isPages && /^(?:layout|slug|collection|url|id)$/.test(name)))
    return filtered(input, "candidate", context, matches);
  // A path may come from the config, or from another page.
  const value =
    isPages && name === "path" ? joined(constant("/pages/"), wanted).pipe('replace("/pages//", "/")') : wanted;
  const renamed = isPages && context.survey.renamed.get(name);
  const filter = `where(${renamed ? literal(renamed) : text(key)}, ${value.present().code})`;
  return asList(input, context).pipe(filter, listKind(input));
};

/** Jekyll's groups are in the order of their first items, and webby's are sorted. */
const groupByExp: Filter = (input, [name, key], context) => {
  const pairs = gathered(asList(input, context), String(name?.value), "list", context, (list, inner, item) =>
    pushed(list, term(`{name: ${text(inner.read("value", String(key?.value), inner))}, item: ${item.code}}`)),
  );
  return gathered(pairs.pipe('map("name") | unique'), "group_name", "list", context, (list, inner, name) => {
    const members = filtered(pairs, "pair", inner, (_, pair) => `${pair.code}.name == ${name.code}`);
    const items = kept(members.pipe('map("item")'), "members", inner).code;
    return pushed(list, term(`{name: ${name.code}, items: ${items}, size: ${items} | length}`));
  });
};

const sort: Filter = (input, [key], context) => {
  const isTable = input.kind === "groups" || (!key && input.kind === "data" && input.key);
  return isTable ? input : asList(input, context).pipe(key ? `sort(${text(key)})` : "sort", listKind(input));
};

export const listFilters: Record<string, Filter> = {
  size: (input) => input.present().pipe("length", "number"),
  first: (input, _, context) => keyIn(input, "first", context),
  last: (input, _, context) => keyIn(input, "last", context),
  sample: (input, [count]) => (count ? input.pipe(`limit(${numeric(count).code})`, listKind(input)) : input.item(0)),
  join: onList(([separator = constant(" ")]) => `join(${text(separator)})`, "text"),
  array_to_sentence_string(input, [word = constant("and")], context) {
    const { code } = kept(asList(input, context).present([]), "items", context);
    const long = `${code} | slice(0, ${code} | length - 1) | join + ", ${word.value} " + ${code}[-1]`;
    return term(`${code} | length > 2 and ${long} or ${code} | join(" ${word.value} ")`, "text", LOGIC);
  },
  map: onList(([key]) => `map(${text(key)})`, "list"),
  reverse: onList(() => "reverse"),
  uniq: onList(() => "unique"),
  compact: (input) => input,
  shift: onList(() => "skip(1)"),
  pop: onList(() => "reverse | skip(1) | reverse"),
  concat: (input, [more = NULL]) => wholeList(input).pipe(`concat(${wholeList(more).code})`, listKind(more)),
  push: (input, [item = NULL]) =>
    wholeList(input).pipe(`concat([${item.present(null).code}])`, item.kind === "page" ? "pages" : "list"),
  unshift: (input, [item = NULL]) =>
    term(`[${item.present(null).code}]`).pipe(`concat(${input.present([]).code})`, listKind(input)),
  sort,
  sort_natural: sort,
  where,
  where_exp: whereExp,
  find: (...args) => where(...args).item(0),
  find_exp: (...args) => whereExp(...args).item(0),
  group_by: (input, [key], context) =>
    groupByExp(input, [constant("member"), constant(`member.${key?.value}`)], context),
  group_by_exp: groupByExp,
};
