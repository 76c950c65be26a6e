import { Tokenizer } from "liquidjs";
import { folderOf, isWithin, nameOf, resolvePath } from "../../../base/paths.ts";
import { rowOf } from "../../../base/tables.ts";
import { fenceFor } from "../markdown.ts";
import { alternate, block, call, code, ELSE, END, literal, path, setTo, type Written } from "../syntax.ts";
import type { Context } from "./context.ts";
import { conditionOf, negated, termOf, valueIn } from "./expressions.ts";
import { isInlined } from "./inlining.ts";
import { FENCE_MARK } from "./kramdown.ts";
import { type Node, parseLiquid, type Tag, tagsIn } from "./liquid.ts";
import { isMarkdown } from "./site.ts";
import type { Survey } from "./survey.ts";
import { constant, printed, stringOf, type Term, term } from "./terms.ts";
import { helper } from "./theme.ts";
import { asList } from "./variables.ts";

type Converter = (tag: Tag, context: Context) => Written;

const valuesIn = (list: string): string[] => list.match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? [];

const isExit = ({ name }: Tag) => name === "break" || name === "continue";

/** The `break` and `continue` tags that belong to the loop around these nodes. */
const exitsIn = (nodes: readonly Node[]): Tag[] =>
  nodes.flatMap((node) =>
    !("name" in node) || node.name === "for" ? [] : isExit(node) ? node : exitsIn([...node.body, ...node.branches]),
  );

/** Each call on a line of its own, under the indent of the tag. */
function onLines(calls: Written, { source, offset }: Tag): Written {
  const indent = /(?<=\n)[ \t]*$/.exec(source.text.slice(Math.max(0, offset - 40), offset))?.[0];
  const parts = alternate(calls);
  if (indent === undefined) return calls;
  return parts.map((part, index) => (index % 2 ? [code(part), `\n${indent}`] : part));
}

export function convert(nodes: readonly Node[], outer: Context): Written {
  const written: Written[] = [];
  for (const [index, node] of nodes.entries()) {
    if ("text" in node) {
      // Between elements, the white space that Liquid trims does no harm, and keeps the file readable.
      const isLoose =
        !outer.isExact && !outer.isMarkdown && node.text.includes("\n") && /^$|^\s*<|>\s*$/.test(node.trimmed);
      written.push(isLoose ? node.text : node.trimmed);
      continue;
    }
    // These give a page's address with the site's root already.
    const next = nodes[index + 1];
    if (node.args === "site.baseurl" && next && "name" in next && /^(?:link|post_url)$/.test(next.name)) continue;
    const context = { ...outer, at: node, before: [] };
    const converted = (rowOf(tags, node.name) ?? unknown)(node, context);
    const isOwnLine = !outer.isExact && !outer.isMarkdown && node.name !== "echo";
    written.push(isOwnLine ? onLines(context.before, node) : context.before, converted);
    const flags = [...new Set(exitsIn([node]).flatMap(({ name }) => outer.exits?.[name] ?? []))];
    const rest = nodes.slice(index + 1);
    if (flags.length > 0 && rest.some((each) => !("text" in each) || each.text.trim()))
      return [written, block("IF", [flags.map((flag) => `not ${flag}`).join(" and ")], convert(rest, outer))];
  }
  return written;
}

const unknown: Converter = (tag, context) => {
  context.survey.leave(`The tag {% ${tag.name} %} is not converted, so it is left out`, tag);
  return convert(tag.body, context);
};

/** Branches that can never be taken are dropped. */
function branching(tags: Tag[], context: Context, testOf: (tag: Tag) => Term): Written {
  const live = tags
    .map((tag) => ({ test: tag.name === "else" ? constant(true) : testOf(tag), body: tag.body }))
    .filter(({ test }) => test.value !== false);
  const last = live.findIndex(({ test }) => test.value === true);
  if (last === 0 || live.length === 0) return convert(live[0]?.body ?? [], context);
  const written = live.slice(0, last < 0 ? undefined : last + 1).map(({ test, body }, index) => {
    const opening = index === last ? ELSE : call(index === 0 ? "IF" : "ELSE_IF", test.code);
    return [opening, convert(body, context)];
  });
  return [written, END];
}

const conditional: Converter = (tag, context) =>
  branching([tag, ...tag.branches], context, ({ name, args }) => {
    const test = conditionOf(args, context);
    return name === "unless" ? negated(test) : test;
  });

function set(name: string, value: Term, { survey, kinds }: Context): Written {
  kinds.set(name, value.kind);
  return setTo(survey.local(name), value.escaped().present(null).code);
}

const loop: Converter = (tag, context) => {
  const { survey } = context;
  const [, name = "item", source = "", options = ""] =
    /^([\w-]+)\s+in\s+(\(.*?\)|(?:\[.*?\]|[^\s|,])+)(.*)$/s.exec(tag.args) ?? [];
  let list = asList(valueIn(source, context), context);
  for (const [option, filter] of Object.entries({ offset: "skip", limit: "limit" })) {
    const count = valueIn(new RegExp(`\\b${option}\\s*:\\s*([^\\s,]+)`).exec(options)?.[1] ?? "", context);
    const most = count.value === undefined ? `${count.operand} or ${filter === "skip" ? 0 : 1e6}` : count.code;
    if (count.value !== null) list = list.pipe(`${filter}(${most})`, list.kind);
  }
  if (/\breversed\b/.test(options)) list = list.pipe("reverse", list.kind);
  const item = term(survey.local(name), list.itemKind);
  context.kinds.set(name, item.kind);
  const exits: Context["exits"] = {};
  for (const { name } of exitsIn(tag.body)) exits[name] ??= context.temporary(name === "break" ? "stopped" : "skipped");
  const clear = (flag?: string) => (flag ? setTo(flag, "false") : []);
  const inner = { ...context, exits, bound: { ...context.bound, [name]: item } };
  const round = [clear(exits.continue), convert(tag.body, inner)];
  const body = exits.break ? block("IF", [`not ${exits.break}`], round) : round;
  const otherwise = tag.branches.map((branch) => [ELSE, convert(branch.body, context)]);
  const each = `${item.code} in ${list.present([]).code}`;
  return [clear(exits.break), block("EACH", [each], [body, otherwise])];
};

const exit: Converter = ({ name }, { exits }) => (exits?.[name] ? setTo(exits[name], "true") : []);

const capture: Converter = ({ args, body }, context) => {
  const name = /[\w-]+/.exec(args)?.[0] ?? "_";
  const written = convert(body, { ...context, isExact: true, isMarkdown: false });
  const [only, ...others] = body.filter((node) => !("text" in node) || node.text.trim());
  const isTranslated =
    only && "name" in only && only.name.startsWith("include") && others.length === 0 && isMarkdown(only.args);
  const isLong = body.some((node) => ("text" in node ? node.trimmed.includes("\n") : node.name !== "echo"));
  // In Markdown or Sass, a block would be translated.
  if (!isTranslated && (!isLong || !/\.html?$|\.xml$/.test(context.at.source.path) || context.isMarkdown))
    return set(name, stringOf(written), context);
  context.kinds.set(name, isTranslated ? "html" : "markup");
  return block("SET", [context.survey.local(name)], written);
};

/** The path of an include in the new project. */
export function placeOf(file: string, { site }: Survey): string {
  const folder = site.folder("includes");
  return isWithin(file, folder) ? `_includes${file.slice(folder.length)}` : `_includes/relative/${file}`;
}

const include: Converter = (tag, context) => {
  const { survey } = context;
  const [, file = "", rest = ""] = /^((?:\{\{.*?\}\}|\S)+)(.*)$/s.exec(tag.args) ?? [];
  const given = new Tokenizer(rest)
    .readHashes(true)
    .map(({ name, value }) => `${name.content}: ${termOf(value, context).present(null).code}`);
  const args = `{${given.join(", ")}}`;
  const folder = tag.name === "include_relative" ? folderOf(tag.source.path) : survey.site.folder("includes");
  const bindings = given.length > 0 ? [`include = ${args}`] : [];
  if (file.includes("{{")) {
    const start = `${folder}/${file.slice(0, file.indexOf("{{"))}`;
    for (const each of survey.site.files)
      if (each.startsWith(start) && (survey.sources.has(each) || each.endsWith(".svg"))) context.include(each, context);
    const nodes = parseLiquid({ path: tag.source.path, text: `/${placeOf(`${folder}/${file}`, survey)}` }, 0);
    const name = convert(nodes, { ...context, isExact: true });
    return call("INCLUDE", stringOf(name).code, ...bindings);
  }
  const old = resolvePath(file.replace(/^\/|["']/g, ""), `${folder}/_`);
  if (!isInlined(old, context)) {
    const found = context.include(old, context);
    return found ? call("INCLUDE", path(`/${found}`), ...bindings) : [];
  }
  const own = given.length > 0 && context.temporary("include");
  const bound = own ? { ...context.bound, include: term(own) } : context.bound;
  const inner = { ...context, bound, inlined: [...context.inlined, old] };
  return [own ? setTo(own, args) : [], convert(survey.nodesOf(old), inner)];
};

const link: Converter = (tag, { survey }) => {
  const file = tag.args.replace(/^\//, "");
  const entry = survey.links.get(tag.name === "link" ? file : nameOf(tag.args));
  if (entry) return call("VAR", `load(${literal(`/${entry.path}`)}).url`);
  if (!survey.site.statics.has(file)) survey.leave(`The tag {% ${tag.name} %} names no published page here`, tag);
  return [call("VAR", "site.root"), file];
};

const highlight: Converter = ({ args, body }, context) => {
  const [language = "", ...options] = args.split(/\s+/);
  const nodes = [...body, ...tagsIn(body).flatMap((tag) => tag.body)];
  const fence = fenceFor(nodes.flatMap((node) => ("text" in node ? node.text : [])));
  const lines = [convert(body, { ...context, isExact: true })].flat(99 as 1).filter((each) => each !== "");
  if (typeof lines[0] === "string") lines[0] = lines[0].replace(/^(?:[ \t]*\n)+/, "");
  if (typeof lines.at(-1) === "string") lines.push(String(lines.pop()).replace(/\s+$/, ""));
  const fenced = [`${fence}${language}\n`, lines, `\n${fence}`];
  const translated = block("TRANSLATE", ["md"], ["\n", fenced, "\n"]);
  const marked = (written: Written) => (context.isMarkdown ? [FENCE_MARK, written, FENCE_MARK] : written);
  if (options.some((option) => option.startsWith("linenos")))
    return marked(block("WRAP", [helper("line-numbers", context.survey.site.conversion)], translated));
  return context.isMarkdown ? marked(fenced) : translated;
};

const counter =
  (step: number): Converter =>
  ({ args }, { survey }) => {
    const name = survey.local(args);
    return [setTo(name, `(${name} ?? 0) + ${step}`), call("VAR", step > 0 ? `${name} - 1` : name)];
  };

/** Liquid's and Jekyll's tags, and those of the plugins that GitHub Pages has. */
const tags: Record<string, Converter> = {
  echo({ args }, context) {
    const value = valueIn(args, context);
    const isSlot = value.code === "content" && !value.isPlain && !context.survey.assigned.has("content");
    return isSlot ? call("SLOT") : printed(value);
  },
  comment: () => [],
  "#": () => [],
  raw: ({ body }) => body.map((node) => ("text" in node ? node.text : "")),
  if: conditional,
  unless: conditional,
  case({ args, branches }, context) {
    const testOf = (values: string) =>
      valuesIn(values)
        .filter((value) => value !== "or")
        .map((value) => `${args} == ${value}`)
        .join(" or ");
    return branching(branches, context, (branch) => conditionOf(testOf(branch.args), context));
  },
  for: loop,
  break: exit,
  continue: exit,
  assign({ args }, context) {
    const [, name, value = ""] = /^([\w-]+)\s*=(.*)$/s.exec(args) ?? [];
    // Liquid lets a key be assigned, as in `site.tags`, and nothing can read it.
    if (!name) return [];
    return set(name, valueIn(value, context), context);
  },
  capture,
  increment: counter(1),
  decrement: counter(-1),
  cycle({ args }, context) {
    const values = valuesIn(args.replace(/^(?:"[^"]*"|'[^']*'|\w+)\s*:/, "")).map(
      (value) => valueIn(value, context).present().code,
    );
    return call("RAW", `[${values.join(", ")}][((loop.index ?? 1) - 1) % ${values.length || 1}] ?? ""`);
  },
  include,
  include_cached: include,
  include_relative: include,
  link,
  post_url: link,
  highlight,
  seo: ({ args }, { survey }) =>
    call("INCLUDE", helper("meta", survey.site.conversion), ...(/title=false/.test(args) ? ["has_title = true"] : [])),
  feed_meta: (_, { survey }) => [
    '<link rel="alternate" type="application/atom+xml" href="',
    code("#!VAR(site.root)"),
    survey.site.feed,
    '">',
  ],
  gist({ args }) {
    const [id = "", file] = args.split(/\s+/);
    return `<script src="https://gist.github.com/${encodeURI(id)}.js${file ? `?file=${encodeURIComponent(file)}` : ""}"></script>`;
  },
};
