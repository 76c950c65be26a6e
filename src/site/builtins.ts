import { Mistake, type Source, type Span } from "../base/diagnostic.ts";
import { withoutEnding } from "../base/paths.ts";
import { andThen, type Maybe } from "../base/promises.ts";
import { query } from "../engine/query.ts";
import { languageOfPath, typeOfPath } from "../languages/formats.ts";
import { bind } from "../template/evaluate.ts";
import { pathIn } from "../template/functions.ts";
import { type Authored, type Piece, type Url, withDataApart } from "../template/pieces.ts";
import { Scope } from "../template/scope.ts";
import { COMPONENT, expandBody, linesOf, type Macro, pathOf, type Signature } from "../template/table.ts";
import type { Call } from "../template/tree.ts";
import { isTrue, Markup, type Value } from "../template/values.ts";
import { assetUrl } from "./assets/assets.ts";
import type { Feature } from "./feature.ts";
import { addressOfSource } from "./links/routes.ts";
import { absoluteUrl } from "./links/urls.ts";
import { alternatesOf } from "./lists/alternates.ts";
import { listPages, loadPage, neighboursOf } from "./lists/collections.ts";
import { listFiles } from "./lists/files.ts";
import { treeOf } from "./lists/tree.ts";
import { isData, loadData } from "./pages/data.ts";
import { isCommentedOut } from "./render/commented.ts";
import type { RenderContext } from "./render/context.ts";
import { include } from "./render/include.ts";

function use(path: string, { source, offset }: Span, { work }: RenderContext): [] {
  const language = languageOfPath(path);
  if (language !== "css" && language !== "js") throw new Mistake(`${path} is neither a stylesheet nor a script`);
  work.use([path, source.path, offset]);
  return [];
}

function wrap(path: string, call: Call, context: RenderContext): Maybe<Piece> {
  // What the body sets fills named slots of this wrapper, and of no later one.
  const inside = context.within(new Scope({}, context.scope));
  const wrapped = andThen(bind(call.bindings ?? [], context), (args) => {
    const body = andThen(expandBody(call, inside), (pieces) => inside.translate(pieces, call));
    return andThen(body, (part) => include(path, { content: new Markup(part), ...args }, call, inside));
  });
  return andThen(wrapped, (part) => ({ ...part, ...linesOf(call) }));
}

function link(path: string, _: Call, context: RenderContext): Maybe<Url> {
  return andThen(addressOfSource(path, context), (address): Url => {
    if (address !== undefined) return { kind: "url", address };
    if (!context.reader.exists(path)) context.site.disk.require(path);
    const hint = "no target publishes it, or it is a draft; to publish a file from here, use #!ASSET";
    throw new Mistake(`${path} has no output to link to`, { hint });
  });
}

const textQuery = query<[path: string, encoding?: string], Authored & { source: Source }>({
  name: "text",
  keep: "build",
  run([path, encoding], { reader }) {
    const source = reader.text(path, { type: typeOfPath(path), encoding });
    return { kind: "raw", text: source.text, source, offset: 0 };
  },
});

function includeRaw(path: string, _: Call, context: RenderContext): Piece[] {
  const piece = context.work.askNow(textQuery, [path, context.options.settings.encoding]);
  context.warnAbout(piece.source);
  return withDataApart(piece);
}

/** A macro whose first argument is a path. */
const withPath = (
  signature: Signature,
  expand: (path: string, call: Call, context: RenderContext) => Maybe<Piece | Piece[]>,
): Macro<RenderContext> => ({
  signature,
  expand: (call, context) =>
    andThen(pathOf(call, context), (path) =>
      isCommentedOut(call, context) && !context.reader.exists(path) ? [] : expand(path, call, context),
    ),
});

function load(path: string, context: RenderContext): Maybe<Value> {
  const type = typeOfPath(path);
  return type && !isData(path) ? loadPage(path, type, context) : loadData(path, context);
}

/** The macros, filters and functions that need other files or pages. They use the same door as a feature's. */
export const builtins: Feature = {
  macros: {
    INCLUDE: withPath("(path, name = expr, …)", (path, call, context) =>
      andThen(bind(call.bindings ?? [], context), (args) => include(path, args, call, context)),
    ),
    INCLUDE_RAW: withPath("(path)", includeRaw),
    WRAP: { ...withPath("(path, name = expr, …)", wrap), block: [] },
    [COMPONENT]: withPath("()", (path, call, context) => {
      for (const ending of ["css", "scss", "js"]) {
        const beside = `${withoutEnding(path)}.${ending}`;
        if (context.reader.exists(beside, "file")) use(beside, call, context);
      }
      return wrap(path, call, context);
    }),
    LINK: withPath("(path)", link),
    ASSET: withPath("(path)", assetUrl),
    USE: { ...withPath("(path)", use), isSilent: true },
    BUNDLE: {
      signature: "(word)",
      words: ["css", "js"],
      expand: (call) => ({ kind: "bundle", language: call.word as "css" | "js" }),
    },
  },
  filters: { absolute: { args: [], apply: (input, _, context) => absoluteUrl(input, context) } },
  functions: {
    load: { args: ["path"], apply: ([path], context) => load(pathIn(path, "load", context), context) },
    pages: {
      args: ["folder", "[true]"],
      apply: ([path, withSelf], context) => listPages(pathIn(path, "pages", context), context, isTrue(withSelf)),
      piped: { around: ([path], [page], context) => neighboursOf(page, pathIn(path, "pages", context), context) },
    },
    tree: { args: ["folder"], apply: ([path], context) => treeOf(pathIn(path, "tree", context), context) },
    files: { args: ["glob"], apply: ([path], context) => listFiles(pathIn(path, "files", context), context) },
    alternates: { args: [], apply: (_, context) => alternatesOf(context) },
  },
};
