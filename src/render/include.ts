import type { Settings } from "../config/settings.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import type { Part } from "../macros/pieces.ts";
import { Scope, type Variables, WatchedScope } from "../macros/scope.ts";
import { Markup, type Value } from "../macros/values.ts";
import { HeadingIds } from "../markup/heading-ids.ts";
import { sharedDocument } from "../pages/document.ts";
import { defaultsOf, layoutChain, layoutChoice, layoutOf } from "../pages/layouts.ts";
import { isTable } from "../source/data.ts";
import { LimitReached, Mistake, type Span } from "../source/diagnostic.ts";
import { limits } from "../source/limits.ts";
import { perOwner } from "../source/memo.ts";
import { applyLayouts, renderBody } from "./body.ts";
import type { RenderContext, RenderOptions } from "./context.ts";

/** What an include last gave. A header or a footer is thereby rendered once for all pages. */
interface Cached {
  part: Part;
  trace: Trace;
  /** The variables that it read. */
  seen: ReadonlyMap<string, Value>;
  /** How deep it stood among includes. */
  depth: number;
  /** The page that it was rendered for, if it depends on that. */
  only?: RenderOptions;
}

const caches = perOwner((_: Site) => perOwner((_: Settings) => new Map<string, Cached>()));

/** Whether rendering the include again from here could only give the same. */
function isValid({ trace, seen, depth, only }: Cached, scope: Scope, { file, options }: RenderContext): boolean {
  if (file.chain.length > depth || (only && only !== options)) return false;
  if (file.active.some(({ path }) => trace.included.has(path))) return false;
  for (const [name, value] of seen) if (scope.get(name) !== value) return false;
  return true;
}

/** Lists, tables and markup are made anew at each call, so they are compared by what they hold. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Markup && b instanceof Markup) return isSame(a.part.pieces, b.part.pieces);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((each, at) => isSame(each, b[at]));
  return isTable(a) && isTable(b) && isSame(Object.entries(a), Object.entries(b));
}

export async function include(
  path: string,
  { layout, ...args }: Variables,
  at: Span,
  caller: RenderContext,
): Promise<Part> {
  const { options, file, reader } = caller;
  const { site, settings, services } = options;
  const [active, depth] = [[...file.active, { path, args }], file.chain.length];
  const first = file.active.findIndex((each) => each.path === path && isSame(each.args ?? {}, args));
  if (first >= 0) {
    const circle = active.slice(first).map((each) => each.path);
    const hint = "a file may include itself only with other arguments";
    throw new Mistake(`these includes form a cycle: ${circle.join(" → ")}`, { hint });
  }
  if (depth >= limits.nesting) throw new LimitReached(`this is nested past the limit of ${limits.nesting}`);
  const document = sharedDocument(site, reader, path, settings);
  const [block] = document.blocks;
  const layouts = layoutChain(site, reader, layoutChoice(layout, () => at) ?? layoutOf(block), settings);
  const given = new WatchedScope({ ...(block.data as Variables), ...args }, caller.scope, () => defaultsOf(layouts));

  const [cache, key] = [caches(site)(settings), `${path}\0${layouts[0]?.path}\0${!services}`];
  const cached = cache.get(key);
  if (cached && isValid(cached, given, caller)) {
    caller.trace.merge(cached.trace);
    caller.spend(1, cached.trace.reader.dependencies.size * 8);
    return cached.part;
  }
  const trace = caller.trace.branch();
  const chain = [at, ...file.chain];
  const context = caller.with({
    trace,
    file: {
      path,
      type: document.type,
      chain,
      active,
      headingIds: settings.markdown.heading_ids ? new HeadingIds() : undefined,
    },
    scope: new Scope({}, given),
  });
  trace.included.add(path);
  try {
    const part = await applyLayouts(await renderBody(document, block, context, "fragment"), layouts, context);
    // A message names the calls that led to it, and those differ for each caller.
    if (trace.diagnostics.length === 0 && !trace.reader.isVolatile) {
      cache.set(key, { part, trace, seen: given.seen, depth, only: trace.isPageDependent ? options : undefined });
    }
    return part;
  } finally {
    caller.trace.merge(trace);
  }
}
