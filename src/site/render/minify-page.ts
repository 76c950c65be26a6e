import type { Part } from "../../template/pieces.ts";
import { flatten } from "../../template/text/flatten.ts";
import { minifyPieces, type TextOptions } from "../../template/text/minify.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import type { RenderContext } from "./context.ts";
import { filled, fitted, segmentsOf } from "./segments.ts";
import { minifiedIn, standingAlone } from "./slot.ts";
import { bundleImports, textOptionsOf } from "./text-options.ts";

/** A page's pieces, minified. */
interface PageText {
  flat: Flat[];
  /** Those before it was minified, in any order. */
  written: Flat[];
  /** If it is known: the only part of the page in which an author's URL may have to change. */
  unsettled?: Flat[];
}

/** The page as its layout's segments around its body. Nothing if the result could differ from that of the whole. */
async function apart(
  whole: Part,
  part: Part,
  context: RenderContext,
  options: TextOptions,
): Promise<PageText | undefined> {
  const layout = await fitted(whole, part, context);
  const own = layout && standingAlone(await flatten(part.pieces, "html", options));
  if (!own) return undefined;
  const first = await segmentsOf(layout, own, context);
  const body = await minifiedIn(first.answer.value?.slot, own, layout.flat[layout.stencil.slot + 2], options);
  if (!body) return undefined;
  const hasSameEdges = body.before === own.before && body.after === own.after;
  const { flat, answer } = hasSameEdges ? first : await segmentsOf(layout, body, context);
  const { parts, unsettled } = context.work.take(answer);
  return {
    flat: filled(parts, flat, body.pieces),
    written: flat.concat(own.pieces),
    unsettled: filled(unsettled, flat, body.pieces),
  };
}

/** Lays a page flat and minifies it. `body` is the part of it that its own source gave. */
export async function minifyPage(whole: Part, body: Part, context: RenderContext): Promise<PageText> {
  const { language, pieces } = whole;
  const options = textOptionsOf(context, language, pieces);
  const isUsual = language === "html" && options.levels.html === true && !options.isXml && !options.isRules;
  const text = isUsual && whole !== body && body.language === "html" && (await apart(whole, body, context, options));
  if (text) return text;
  const flat = await bundleImports(await flatten(pieces, language, options), language, context);
  return { flat: await minifyPieces(flat, language, options), written: flat };
}
