import { LimitReached, Mistake } from "../source/diagnostic.ts";
import { formatSize, limits } from "../source/limits.ts";
import { TextError } from "../source/text-error.ts";
import type { Context } from "./context.ts";
import { LONG, type Piece, sizeOf, withDataApart } from "./pieces.ts";
import { type Macro, macros } from "./table.ts";
import type { Node } from "./tree.ts";

/** Tree to pieces. A call that fails is reported and gives nothing, so that one run shows every mistake. */
export async function expand(nodes: readonly Node[], context: Context): Promise<Piece[]> {
  const pieces: Piece[] = [];
  let size = 0;
  for (const node of nodes) {
    if (node.kind !== "call") {
      if (node.text.length < LONG) pieces.push(node);
      else for (const piece of withDataApart(node)) pieces.push(piece);
      size += sizeOf(node);
      continue;
    }
    try {
      context.spend(1);
      const given = (macros[node.name] as Macro).expand(node, context);
      const result = given instanceof Promise ? await given : given;
      for (const piece of Array.isArray(result) ? result : [result]) {
        pieces.push(piece);
        size += sizeOf(piece);
        if (piece.kind === "part" && piece.depth > limits.nesting * 3) {
          throw new LimitReached(`this is nested past the limit of ${limits.nesting}`);
        }
      }
      if (size > limits.output)
        throw new LimitReached(`this output grows past the limit of ${formatSize(limits.output)}`);
    } catch (error) {
      if (error instanceof TextError) context.report(new Mistake(error.message, { hint: error.hint }), node);
      else if (error instanceof Mistake) context.report(error, node);
      else throw error;
    }
  }
  return pieces;
}
