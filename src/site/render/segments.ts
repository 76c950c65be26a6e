import { identityOf } from "../../base/memo.ts";
import { query } from "../../engine/query.ts";
import type { Slot } from "../../languages/minify/types.ts";
import { markup, type Part, partOf } from "../../template/pieces.ts";
import { WatchedScope } from "../../template/scope.ts";
import { linkedIn, tryMinifying } from "../../template/text/minify.ts";
import { markOf, Pattern, SLOT } from "../../template/text/pattern.ts";
import { type Flat, isText } from "../../template/text/placeholders.ts";
import { type Filled, Stencil } from "../../template/text/stencil.ts";
import { unsettledIn } from "../links/page-urls.ts";
import type { RenderContext } from "./context.ts";
import type { Trimmed } from "./slot.ts";
import { spacedSelectors } from "./spacing.ts";
import { bundleImports, textOptionsOf } from "./text-options.ts";

// Each layout is compiled once. It is laid flat as a stencil, and minified to segments with holes between them.

/** How many stencils are tried for the pages that have one layout and as many pieces. */
const MOST_STENCILS = 8;

interface Asked {
  id: string;
  caller: RenderContext;
}

/** The first page to ask gives the stencil. */
const stencilQuery = query<Asked & { whole: Part; body: Part }, Stencil | undefined>({
  name: "stencil",
  keep: "build",
  id: ({ id }) => id,
  size: (stencil) => stencil?.size ?? 0,
  async run({ caller, whole, body }, work) {
    const scope = new WatchedScope(caller.scope);
    const stencil = await Stencil.of(whole, body, textOptionsOf(caller.with({ work, scope }), "html"));
    if (scope.isEntangled || work.diagnostics.length > 0) work.keepOnly("never");
    return stencil;
  },
});

/** A page's layouts laid flat, with the stencil that they fit. */
export type Fitted = Filled & { stencil: Stencil };

/** Nothing if the body cannot be taken out of these layouts. */
export async function fitted(whole: Part, body: Part, caller: RenderContext): Promise<Fitted | undefined> {
  const { work } = caller;
  const kind = `${identityOf(caller.options.settings)} ${whole.path} ${whole.count - body.count}`;
  for (let tries = 0; ; tries++) {
    const id = tries < MOST_STENCILS ? `${kind} ${tries}` : `${identityOf(whole)}`;
    const answer = await work.answer(stencilQuery, { id, caller, whole, body });
    const stencil = answer.value;
    if (answer.error !== undefined) work.take(answer);
    const filled = stencil?.fill(whole, body);
    if (stencil && !filled) continue;
    return filled && { ...filled, stencil: work.take(answer) as Stencil };
  }
}

/** A layout, compiled: its minified segments, and for each hole between them an index among its flat pieces. */
export interface Segments {
  parts: (Flat | number)[];
  unsettled: (Flat | number)[];
  slot?: Slot;
}

interface Layout extends Asked {
  flat: Flat[];
  /** The indexes of the pieces that differ between pages, that of the `SLOT` first. */
  holes: number[];
  selectors: string[];
}

const segmentsQuery = query<Layout, Segments>({
  name: "segments",
  keep: "build",
  id: ({ id }) => id,
  size: ({ parts }) =>
    partOf(
      "html",
      parts.filter((each) => typeof each === "object"),
    ).size,
  async run({ caller, flat, holes, selectors }, work) {
    const context = caller.with({ work });
    const options = { ...textOptionsOf(context, "html"), spacedSelectors: selectors };
    const { slot, accept } = await tryMinifying(flat, "html", options);
    const indexes = new Map(holes.map((index) => [flat[index], index]));
    const parts: Segments["parts"] = [];
    for (const piece of accept()) {
      const [last, index] = [parts.at(-1), indexes.get(piece)];
      if (index !== undefined || !isText(piece)) parts.push(index ?? piece);
      else if (typeof last === "object" && last.kind === "markup") last.text += piece.text;
      else parts.push(markup(piece.text));
    }
    // A message may name the page, so each must get its own.
    if (work.diagnostics.length > 0) work.keepOnly("never");
    return { parts, slot, unsettled: await unsettledIn(parts, holes[0] as number, context) };
  },
});

/** The segments of a page's layouts around a body with these edges, and the pieces that their holes refer to. */
export async function segmentsOf(
  { stencil, flat: given, changed }: Fitted,
  { before, pieces, after, hasScripts }: Trimmed,
  caller: RenderContext,
) {
  const own = given.toSpliced(stencil.slot - 1, 3, markup(before), SLOT, markup(after));
  const flat = await bundleImports(own, "html", caller);
  // A bundled script makes the pieces this page's alone.
  const isShared = flat === own;
  const urls =
    isShared && !hasScripts ? stencil.linked : linkedIn(new Pattern([...flat, ...pieces], true), caller.work);
  const selectors = urls.length > 0 ? await spacedSelectors(urls, caller) : [];
  const holes = isShared ? [stencil.slot, ...changed] : [flat.indexOf(SLOT)];
  let id = `${identityOf(isShared ? stencil : flat)} ${before}|${after}|${selectors}|`;
  for (const index of holes) id += index + markOf(flat[index] as Flat, true);
  return { flat, answer: await caller.work.answer(segmentsQuery, { id, caller, flat, holes, selectors }) };
}

/** Segments with their holes filled, and the `body` in place of the `SLOT`. */
export function filled(parts: Segments["parts"], flat: readonly Flat[], body: readonly Flat[]): Flat[] {
  const pieces = parts.map((each) => (typeof each === "number" ? (flat[each] as Flat) : each));
  const at = pieces.indexOf(SLOT);
  return at < 0 ? pieces : pieces.slice(0, at).concat(body, pieces.slice(at + 1));
}
