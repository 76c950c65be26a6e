import { block, literal, type Written } from "../syntax.ts";
import { type Context, type Filter, gathered, kept, pushed } from "./context.ts";
import {
  constant,
  itemOf,
  joined,
  type Kind,
  NULL,
  numeric,
  PIPE,
  pipe,
  present,
  type Term,
  term,
  text,
  within,
} from "./terms.ts";
import { asList, keyIn } from "./variables.ts";

const listKind = ({ kind }: Term): Kind => (kind === "pages" || kind === "groups" || kind === "data" ? kind : "list");

function onList(filter: (args: Term[]) => string, kind?: Kind): Filter {
  return (input, args, context) => pipe(asList(input, context), filter(args), kind ?? listKind(input));
}

function filtered(input: Term, name: string, context: Context, test: (inner: Context, item: Term) => string): Term {
  const body = (list: string, inner: Context, item: Term): Written =>
    block("IF", [test(inner, item)], pushed(list, item));
  return gathered(asList(input, context), name, listKind(input), context, body);
}

const whereExp: Filter = (input, [name, test], context) => {
  const [, owner, key, value] = /^\s*([\w-]+)\.([\w-]+)\s*==\s*('[^']*'|"[^"]*")\s*$/.exec(String(test?.value)) ?? [];
  if (key && value && owner === name?.value)
    return where(input, [constant(key), constant(value.slice(1, -1))], context);
  return filtered(
    input,
    String(name?.value),
    context,
    (inner) => inner.read("condition", String(test?.value), inner).code,
  );
};

const where: Filter = (input, [key = NULL, wanted = NULL], context) => {
  const name = String(key.value);
  const isPages = input.kind === "pages";
  if (wanted.value === null || (isPages && /^(?:layout|slug|collection|url|id)$/.test(name)))
    return filtered(
      input,
      "candidate",
      context,
      (inner, item) => `${within(keyIn(item, name, inner), PIPE)} == ${within(wanted, PIPE)}`,
    );
  // A path may come from the config, or from another page.
  const value =
    isPages && name === "path" ? pipe(joined(constant("/pages/"), wanted), 'replace("/pages//", "/")') : wanted;
  const renamed = isPages && context.survey.renamed.get(name);
  return pipe(
    asList(input, context),
    `where(${renamed ? literal(renamed) : text(key)}, ${present(value).code})`,
    listKind(input),
  );
};

/** Jekyll's groups are in the order of their first items, and webby's are sorted. */
const groupByExp: Filter = (input, [name, key], context) => {
  const pairs = gathered(asList(input, context), String(name?.value), "list", context, (list, inner, item) =>
    pushed(list, term(`{name: ${text(inner.read("value", String(key?.value), inner))}, item: ${item.code}}`)),
  );
  return gathered(pipe(pairs, 'map("name") | unique'), "group_name", "list", context, (list, inner, name) => {
    const isMember = (pair: Term) => `${pair.code}.name == ${name.code}`;
    const items = kept(
      pipe(
        filtered(pairs, "pair", inner, (_, pair) => isMember(pair)),
        'map("item")',
      ),
      "members",
      inner,
    ).code;
    return pushed(list, term(`{name: ${name.code}, items: ${items}, size: ${items} | length}`));
  });
};

const sort: Filter = (input, [key], context) => {
  const isTable = input.kind === "groups" || (!key && input.kind === "data" && input.key);
  return isTable ? input : pipe(asList(input, context), key ? `sort(${text(key)})` : "sort", listKind(input));
};

export const listFilters: Record<string, Filter> = {
  size: (input) => pipe(present(input), "length", "number"),
  first: (input, _, context) => keyIn(input, "first", context),
  last: (input, _, context) => keyIn(input, "last", context),
  sample: (input, [count]) =>
    count ? pipe(input, `limit(${numeric(count).code})`, listKind(input)) : itemOf(input, "0"),
  join: onList(([separator = constant(" ")]) => `join(${text(separator)})`, "text"),
  array_to_sentence_string(input, [word = constant("and")], context) {
    const { code } = kept(present(asList(input, context), []), "items", context);
    const most = `${code} | slice(0, ${code} | length - 1) | join`;
    return term(
      `${code} | length > 2 and ${most} + ", ${word.value} " + ${code}[-1] or ${code} | join(" ${word.value} ")`,
      "text",
      0,
    );
  },
  map: onList(([key]) => `map(${text(key)})`, "list"),
  reverse: onList(() => "reverse"),
  uniq: onList(() => "unique"),
  compact: (input) => input,
  shift: onList(() => "skip(1)"),
  pop: onList(() => "reverse | skip(1) | reverse"),
  concat: (input, [more = NULL]) =>
    pipe(present(pipe(input, "list"), []), `concat(${present(pipe(more, "list"), []).code})`, listKind(more)),
  push: (input, [item = NULL]) =>
    pipe(
      present(pipe(input, "list"), []),
      `concat([${present(item, null).code}])`,
      item.kind === "page" ? "pages" : "list",
    ),
  unshift: (input, [item = NULL]) =>
    pipe(term(`[${present(item, null).code}]`), `concat(${present(input, []).code})`, listKind(input)),
  sort,
  sort_natural: sort,
  where,
  where_exp: whereExp,
  find: (...args) => itemOf(where(...args), "0"),
  find_exp: (...args) => itemOf(whereExp(...args), "0"),
  group_by: (input, [key], context) =>
    groupByExp(input, [constant("member"), constant(`member.${key?.value}`)], context),
  group_by_exp: groupByExp,
};
