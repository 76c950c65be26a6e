import { isTable } from "../../base/data/data.ts";
import { LimitReached, Mistake, type Span } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { HeadingIds } from "../../markup/heading-ids.ts";
import type { Part, Piece } from "../../template/pieces.ts";
import { Scope, type Variables } from "../../template/scope.ts";
import { Markup } from "../../template/values.ts";
import { readableAt, readDocument } from "../pages/document.ts";
import { defaultsOf, layoutChain, layoutChoice, layoutOf } from "../pages/layouts.ts";
import { isPage } from "../pages/page.ts";
import { applyLayouts, renderBody } from "./body.ts";
import type { RenderContext } from "./context.ts";
import { reuse } from "./reuse.ts";

/** Lists, tables and markup are made anew at each call, so they are compared by what they hold. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Markup && b instanceof Markup) return isSame(a.part.pieces, b.part.pieces);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((each, at) => isSame(each, b[at]));
  return isTable(a) && isTable(b) && isSame(Object.entries(a), Object.entries(b));
}

function refuseCycle(path: string, args: Variables, { file: { active, chain } }: RenderContext): void {
  const first = active.findIndex((each) => each.path === path && isSame(each.args ?? {}, args));
  if (first >= 0) {
    const circle = [...active.slice(first).map((each) => each.path), path];
    const hint = "a file may include itself only with other arguments";
    throw new Mistake(`these includes form a cycle: ${circle.join(" → ")}`, { hint });
  }
  if (chain.length >= limits.nesting) throw new LimitReached(`this is nested past the limit of ${limits.nesting}`);
}

export function include(path: string, { layout, ...args }: Variables, at: Span, caller: RenderContext): Maybe<Part> {
  const { options, file, work } = caller;
  const { settings } = options;
  refuseCycle(path, args, caller);
  // Whether including a page makes a cycle depends on which page does it.
  if (file.chain.length > 0 && caller.site.find("jobs from", path).some(isPage)) caller.dependOnPage();
  const document = readDocument(readableAt(path, settings), work);
  const [block] = document.blocks;
  const layouts = layoutChain(layoutChoice(layout, at) ?? layoutOf(block, document.source), settings, work);
  const given = new Scope({ ...(block.data as Variables), ...args }, caller.scope, () => defaultsOf(layouts));

  function render(outer: RenderContext): Maybe<Piece[]> {
    const headingIds = settings.markdown.heading_ids ? new HeadingIds() : undefined;
    const active = [...file.active, { path, args }];
    const context = outer.with({
      file: { path, type: document.type, chain: [at, ...file.chain], active, headingIds },
      scope: new Scope({}, outer.scope),
    });
    const body = renderBody(document, block, context, "fragment");
    return andThen(
      andThen(body, (part) => applyLayouts(part, layouts, context)),
      (part) => [part],
    );
  }
  return andThen(reuse(document, [layouts[0]?.path], caller.within(given), render), ([part]) => part as Part);
}
