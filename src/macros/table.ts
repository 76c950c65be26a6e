import { allTypeNames, type FileType, isTranslated, languageOf, translatorNames, typeNamed } from "../formats/index.ts";
import { escapeHtml, escapeJs, escapeString, escapeXml } from "../markup/escape.ts";
import { indentOf } from "../markup/markdown-source.ts";
import { withoutPosition } from "../photos/position.ts";
import { escapeUrl } from "../source/addresses.ts";
import { entriesIn, isTable } from "../source/data.ts";
import { Mistake } from "../source/diagnostic.ts";
import { lazy } from "../source/memo.ts";
import { resolvePath, withoutEnding } from "../source/paths.ts";
import { andThen } from "../source/promises.ts";
import type { Context } from "./context.ts";
import { bind, demand, evaluate } from "./evaluate.ts";
import { isUrl, type Part, type Piece, partOf, withDataApart } from "./pieces.ts";
import { LoopScope, Scope } from "./scope.ts";
import type { Call, Expression } from "./tree.ts";
import { isList, isTrue, itemsOf, listOf, Markup, textOf, type Value } from "./values.ts";

export type Signature =
  | "()"
  | "(path)"
  | "(path, name = expr, …)"
  | "(text)"
  | "(expr)"
  | "(word)"
  | "(word, text)"
  | "(name, fallback)"
  | "(name = expr, …)"
  | "(name in expr)";

type Expanded = Piece | Piece[];

export interface Macro {
  signature: Signature;
  /** What its `word` may be. */
  words?: string[];
  /** It always opens a block, which may hold these branches. */
  block?: string[];
  /** Alone on a line, it takes that line with it, as the opening of a block does. */
  isSilent?: boolean;
  expand(call: Call, context: Context): Expanded | Promise<Expanded>;
}

const loadMime = lazy(async () => (await import("mime")).default);

const bodyOf = ({ body = [] }: Call, context: Context) => context.expand(body);

const valueIn = (call: Call, context: Context) => demand(call.expression as Expression, context);

async function pathOf(call: Call, context: Context): Promise<string> {
  const path = await context.text(await context.expand(call.path ?? []), "shown");
  if (path.trim() === "") throw new Mistake(`${call.name} needs a path`);
  if (/^[a-z]{2,}:\/\//i.test(path))
    throw new Mistake(`${path} is not a file`, { hint: "a build never reaches the network" });
  return resolvePath(path, context.path);
}

function base64(bytes: Buffer, context: Context): string {
  context.spend(0, bytes.length);
  return bytes.toString("base64");
}

const finished = (text: string, path?: string): Piece => ({ kind: "finished", text, path });

/** What a block's result must know of the lines that its call took. */
function linesOf({ tookLines, endsLine, source: { text }, offset }: Call): Pick<Part, "tookLines" | "indent"> {
  const indent = tookLines ? indentOf(text.slice(text.lastIndexOf("\n", offset) + 1, offset)) : 0;
  return { tookLines: endsLine, indent };
}

const escapers: Record<string, (text: string) => string> = {
  html: escapeHtml,
  xml: escapeXml,
  url: escapeUrl,
  js: escapeJs,
  string: escapeString,
};

/** Captured text as values, with its URLs kept apart. */
async function asValues({ part }: Markup, context: Context): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const piece of part.pieces)
    pieces.push(isUrl(piece) ? piece : { kind: "value", text: await context.text([piece]) });
  return pieces;
}

function printed(value: Value, kind: "value" | "raw", context: Context, isJson = false): Expanded | Promise<Expanded> {
  if (kind === "raw" && value instanceof Markup) return value.part;
  if (value instanceof Markup && value.part.language === "text") return asValues(value, context);
  return andThen(textOf(value, context), (text) =>
    kind === "raw" ? { kind, text } : { kind, text, isJson: isJson || isList(value) || isTable(value) },
  );
}

async function wrap(call: Call, context: Context): Promise<Piece> {
  const path = await pathOf(call, context);
  const args = await bind(call.bindings ?? [], context);
  // What the body sets fills named slots of this wrapper, and of no later one.
  const inside = context.within(new Scope({}, context.scope));
  const content = new Markup(await inside.translate(await bodyOf(call, inside), call));
  return { ...(await inside.include(path, { content, ...args }, call)), ...linesOf(call) };
}

const includeBase64: Macro = {
  signature: "(path)",
  async expand(call, context) {
    const path = await pathOf(call, context);
    return finished(base64(withoutPosition(context.reader.bytes(path)), context), path);
  },
};

const minify: Macro = {
  signature: "(word, text)",
  get words() {
    return allTypeNames().filter((name) => name !== "text");
  },
  async expand(call, context) {
    const type = typeNamed(call.word ?? "") as FileType;
    const body = await bodyOf(call, context);
    context.spend(type === "js" ? 500 : 50);
    const pieces = isTranslated(type) ? (await context.translate(body, call, type)).pieces : body;
    return { ...partOf(languageOf(type), pieces, { isForced: true }), ...linesOf(call) };
  },
};

const commentMarkup = (what: "list" | "form"): Macro => ({
  signature: "()",
  expand: async (_, context) => printed(await context.comments(what), "raw", context),
});

/** A component tag. No call can spell this name. */
export const COMPONENT = "<component>";

export const macros: Record<string, Macro> = {
  INCLUDE: {
    signature: "(path, name = expr, …)",
    expand: async (call, context) =>
      context.include(await pathOf(call, context), await bind(call.bindings ?? [], context), call),
  },
  BASE64: {
    signature: "(text)",
    expand: async (call, context) =>
      finished(base64(Buffer.from(await context.text(await bodyOf(call, context))), context)),
  },
  INCLUDE_BASE64: includeBase64,
  BASE64_INCLUDE: includeBase64,
  MINIFY: minify,
  MINIMISE: minify,

  VAR: {
    signature: "(expr)",
    expand(call, context) {
      const isJson = call.expression?.kind === "filter" && call.expression.name === "json";
      return andThen(valueIn(call, context), (value) => printed(value, "value", context, isJson));
    },
  },
  RAW: { signature: "(expr)", expand: async (call, context) => printed(await valueIn(call, context), "raw", context) },
  SET: {
    signature: "(name = expr, …)",
    isSilent: true,
    async expand(call, context) {
      for (const [name, expression] of call.bindings ?? []) context.scope.set(name, await demand(expression, context));
      if (call.word)
        context.scope.set(call.word, new Markup(await context.translate(await bodyOf(call, context), call)));
      return [];
    },
  },
  IF: {
    signature: "(expr)",
    block: ["ELSE_IF", "ELSE"],
    async expand(call, context) {
      for (const branch of [call, ...(call.branches ?? [])]) {
        if (!branch.expression || isTrue(await evaluate(branch.expression, context))) return bodyOf(branch, context);
      }
      return [];
    },
  },
  EACH: {
    signature: "(name in expr)",
    block: ["ELSE"],
    async expand(call, context) {
      const items = entriesOf(await valueIn(call, context), "EACH", context);
      const { length } = items;
      if (length === 0) return call.branches?.[0] ? bodyOf(call.branches[0], context) : [];
      const all: Piece[] = [];
      for (const [at, item] of items.entries()) {
        const loop = { index: at + 1, first: at === 0, last: at === length - 1, length };
        const pieces = await bodyOf(
          call,
          context.within(new LoopScope({ loop, [call.word ?? ""]: item }, context.scope)),
        );
        context.spend(1 + pieces.length / 4);
        for (const piece of pieces) all.push(piece);
      }
      return all;
    },
  },

  WRAP: { signature: "(path, name = expr, …)", block: [], expand: wrap },
  [COMPONENT]: {
    signature: "()",
    async expand(call, context) {
      const stem = withoutEnding(await pathOf(call, context));
      for (const path of [`${stem}.css`, `${stem}.scss`, `${stem}.js`])
        if (context.reader.exists(path, "file")) context.use(path, call);
      return wrap(call, context);
    },
  },
  SLOT: {
    signature: "(name, fallback)",
    async expand(call, context) {
      const value = context.scope.get(call.word ?? "content");
      if (value instanceof Markup ? !isTrue(value) : (value ?? "") === "") return bodyOf(call, context);
      return value instanceof Markup ? value.part : printed(value, "value", context);
    },
  },
  INCLUDE_RAW: {
    signature: "(path)",
    expand: async (call, context) => withDataApart(context.readText(await pathOf(call, context))),
  },
  TRANSLATE: {
    signature: "(word, text)",
    get words() {
      return translatorNames();
    },
    expand: async (call, context) => ({
      ...(await context.translate(await bodyOf(call, context), call, typeNamed(call.word ?? ""))),
      ...linesOf(call),
    }),
  },
  ESCAPE: {
    signature: "(word, text)",
    words: Object.keys(escapers),
    async expand(call, context) {
      const isShown = call.word === "html" || call.word === "xml";
      const text = await context.text(await bodyOf(call, context), isShown ? "shown" : undefined);
      context.spend(0, text.length * 4);
      return { kind: "finished", text: escapers[call.word ?? ""]?.(text) ?? text, indent: linesOf(call).indent };
    },
  },
  VERBATIM: { signature: "()", expand: bodyOf },

  DATA_URI: {
    signature: "(path)",
    async expand(call, context) {
      const path = await pathOf(call, context);
      const type = (await loadMime()).getType(path) ?? "application/octet-stream";
      return finished(`data:${type};base64,${base64(withoutPosition(context.reader.bytes(path)), context)}`, path);
    },
  },
  ASSET: { signature: "(path)", expand: async (call, context) => context.asset(await pathOf(call, context), call) },
  LINK: { signature: "(path)", expand: async (call, context) => context.link(await pathOf(call, context)) },
  USE: {
    signature: "(path)",
    isSilent: true,
    async expand(call, context) {
      context.use(await pathOf(call, context), call);
      return [];
    },
  },
  BUNDLE: {
    signature: "(word)",
    words: ["css", "js"],
    expand: async (call) => ({ kind: "bundle", language: call.word as "css" | "js" }),
  },

  COMMENTS: commentMarkup("list"),
  COMMENT_FORM: commentMarkup("form"),
};

/** What a loop goes over: a list's items, or a table's entries as `{key, value}`. */
export function entriesOf(value: Value, user: string, context: Context): Value[] {
  if (isTable(value)) return entriesIn(value).map(([key, item]) => ({ key, value: item }));
  return itemsOf(listOf(value, user), context);
}
