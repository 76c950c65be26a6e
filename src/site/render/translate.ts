import { type FileType, formatOf } from "../../languages/formats.ts";
import type { Piece } from "../../template/pieces.ts";
import { translateCode } from "./code.ts";
import type { RenderContext } from "./context.ts";
import { translateProse } from "./prose.ts";

/** Runs a format's translator, if it has one. */
export async function translate(
  type: FileType,
  pieces: readonly Piece[],
  context: RenderContext,
): Promise<readonly Piece[]> {
  const { toHtml, toCode } = formatOf(type);
  return toHtml ? translateProse(type, pieces, context) : toCode ? translateCode(type, pieces, context) : pieces;
}
