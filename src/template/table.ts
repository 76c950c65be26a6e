import { escapeUrl } from "../base/addresses.ts";
import { entriesIn, isTable } from "../base/data/data.ts";
import { Mistake } from "../base/diagnostic.ts";
import { lazy } from "../base/memo.ts";
import { resolvePath } from "../base/paths.ts";
import { withoutPosition } from "../base/photos/position.ts";
import { andThen, inOrder, type Maybe } from "../base/promises.ts";
import {
  allTypeNames,
  type FileType,
  isTranslated,
  languageOf,
  translatorNames,
  typeNamed,
} from "../languages/formats.ts";
import { escapeHtml, escapeJs, escapeString, escapeXml } from "../markup/escape.ts";
import { indentOf } from "../markup/markdown-source.ts";
import type { MacroContext } from "./context.ts";
import { demand, evaluate } from "./evaluate.ts";
import { isUrl, type Part, type Piece, partOf } from "./pieces.ts";
import { LoopScope } from "./scope.ts";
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

export interface Macro<Context = MacroContext> {
  signature: Signature;
  /** What its `word` may be. */
  words?: string[];
  /** It always opens a block, which may hold these branches. */
  block?: string[];
  /** Alone on a line, it takes that line with it, as the opening of a block does. */
  isSilent?: boolean;
  expand(call: Call, context: Context): Maybe<Expanded>;
}

const loadMime = lazy(async () => (await import("mime")).default);

export const expandBody = ({ body = [] }: Call, context: MacroContext) => context.expand(body);

const valueIn = (call: Call, context: MacroContext) => demand(call.expression as Expression, context);

/** The path that a call names, from the project root. */
export function pathOf(call: Call, context: MacroContext): Maybe<string> {
  const written = andThen(context.expand(call.path ?? []), (pieces) => context.text(pieces, "shown"));
  return andThen(written, (path) => {
    if (path.trim() === "") throw new Mistake(`${call.name} needs a path`);
    if (/^[a-z]{2,}:\/\//i.test(path))
      throw new Mistake(`${path} is not a file`, { hint: "a build never reaches the network" });
    return resolvePath(path, context.path);
  });
}

function base64(bytes: Buffer, context: MacroContext): string {
  context.spend(0, bytes.length);
  return bytes.toString("base64");
}

const finished = (text: string, path?: string): Piece => ({ kind: "finished", text, path });

/** What a block's result must know of the lines that its call took. */
export function linesOf({ tookLines, endsLine, source: { text }, offset }: Call): Pick<Part, "tookLines" | "indent"> {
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
async function asValues({ part }: Markup, context: MacroContext): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const piece of part.pieces)
    pieces.push(isUrl(piece) ? piece : { kind: "value", text: await context.text([piece]) });
  return pieces;
}

export function printed(
  value: Value,
  kind: "value" | "raw",
  context: MacroContext,
  isJson = false,
): Expanded | Promise<Expanded> {
  if (typeof value === "string") return kind === "raw" ? { kind, text: value } : { kind, text: value, isJson };
  if (kind === "raw" && value instanceof Markup) return value.part;
  if (value instanceof Markup && value.part.language === "text") return asValues(value, context);
  return andThen(textOf(value, context), (text) =>
    kind === "raw" ? { kind, text } : { kind, text, isJson: isJson || isList(value) || isTable(value) },
  );
}

function set(call: Call, context: MacroContext): Maybe<void> {
  const { scope } = context;
  const { word, bindings = [] } = call;
  if (!word)
    return inOrder(bindings, ([name, value]) => andThen(demand(value, context), (each) => scope.set(name, each)));
  const captured = andThen(expandBody(call, context), (pieces) => context.translate(pieces, call));
  return andThen(captured, (part) => scope.set(word, new Markup(part)));
}

/** The body of the first branch from `index` whose condition is true. The call itself is branch -1. */
function firstTrue(call: Call, index: number, context: MacroContext): Maybe<Piece[]> {
  const branch = index < 0 ? call : call.branches?.[index];
  if (!branch?.expression) return branch ? expandBody(branch, context) : [];
  return andThen(evaluate(branch.expression, context), (value) =>
    isTrue(value) ? expandBody(branch, context) : firstTrue(call, index + 1, context),
  );
}

function repeat(call: Call, items: readonly Value[], context: MacroContext): Maybe<Piece[]> {
  const { length } = items;
  const all: Piece[] = [];
  function add(pieces: Piece[]): void {
    context.spend(1 + pieces.length / 4);
    for (const piece of pieces) all.push(piece);
  }
  const done = inOrder(items, (item, at) => {
    const loop = { index: at + 1, first: at === 0, last: at === length - 1, length };
    return andThen(
      expandBody(call, context.within(new LoopScope({ loop, [call.word ?? ""]: item }, context.scope))),
      add,
    );
  });
  return andThen(done, () => all);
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
    const body = await expandBody(call, context);
    context.spend(type === "js" ? 500 : 50);
    const pieces = isTranslated(type) ? (await context.translate(body, call, type)).pieces : body;
    return { ...partOf(languageOf(type), pieces, { isForced: true }), ...linesOf(call) };
  },
};

/** A component tag. No call can spell this name. */
export const COMPONENT = "<component>";

/** The macros that need only their own file. The site and the features add theirs. */
export const macros: Record<string, Macro> = {
  BASE64: {
    signature: "(text)",
    expand: async (call, context) =>
      finished(base64(Buffer.from(await context.text(await expandBody(call, context))), context)),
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
  RAW: {
    signature: "(expr)",
    expand: (call, context) => andThen(valueIn(call, context), (value) => printed(value, "raw", context)),
  },
  SET: {
    signature: "(name = expr, …)",
    isSilent: true,
    expand: (call, context) => andThen(set(call, context), () => []),
  },
  WARN: {
    signature: "(text)",
    isSilent: true,
    async expand(call, context) {
      context.warn(await context.text(await expandBody(call, context), "shown"), call);
      return [];
    },
  },
  IF: { signature: "(expr)", block: ["ELSE_IF", "ELSE"], expand: (call, context) => firstTrue(call, -1, context) },
  EACH: {
    signature: "(name in expr)",
    block: ["ELSE"],
    expand: (call, context) =>
      andThen(valueIn(call, context), (value) => {
        const items = entriesOf(value, "EACH", context);
        if (items.length > 0) return context.loop(call, items, (around) => repeat(call, items, around));
        return call.branches?.[0] ? expandBody(call.branches[0], context) : [];
      }),
  },
  SLOT: {
    signature: "(name, fallback)",
    expand(call, context) {
      const value = context.scope.get(call.word ?? "content");
      if (value instanceof Markup ? !isTrue(value) : (value ?? "") === "") return expandBody(call, context);
      return value instanceof Markup ? value.part : printed(value, "value", context);
    },
  },

  TRANSLATE: {
    signature: "(word, text)",
    get words() {
      return translatorNames();
    },
    expand: async (call, context) => ({
      ...(await context.translate(await expandBody(call, context), call, typeNamed(call.word ?? ""))),
      ...linesOf(call),
    }),
  },
  ESCAPE: {
    signature: "(word, text)",
    words: Object.keys(escapers),
    async expand(call, context) {
      const isShown = call.word === "html" || call.word === "xml";
      const text = await context.text(await expandBody(call, context), isShown ? "shown" : undefined);
      context.spend(0, text.length * 4);
      return { kind: "finished", text: escapers[call.word ?? ""]?.(text) ?? text, indent: linesOf(call).indent };
    },
  },
  VERBATIM: { signature: "()", expand: expandBody },

  DATA_URI: {
    signature: "(path)",
    async expand(call, context) {
      const path = await pathOf(call, context);
      const type = (await loadMime()).getType(path) ?? "application/octet-stream";
      return finished(`data:${type};base64,${base64(withoutPosition(context.reader.bytes(path)), context)}`, path);
    },
  },
};

/** What a loop goes over: a list's items, or a table's entries as `{key, value}`. */
export function entriesOf(value: Value, user: string, context: MacroContext): Value[] {
  if (isTable(value)) return entriesIn(value).map(([key, item]) => ({ key, value: item }));
  return itemsOf(listOf(value, user), context);
}
