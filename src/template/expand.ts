import { LimitReached, Mistake } from "../base/diagnostic.ts";
import { formatSize, limits } from "../base/limits.ts";
import { inOrder, type Maybe } from "../base/promises.ts";
import { TextError } from "../base/text-error.ts";
import type { MacroContext } from "./context.ts";
import { LONG, type Piece, sizeOf, withDataApart } from "./pieces.ts";
import { type Macro, macros } from "./table.ts";
import type { Call, Node } from "./tree.ts";

/** Gathers the pieces that some nodes give. */
class Expansion {
  readonly pieces: Piece[] = [];
  #size = 0;

  constructor(private readonly context: MacroContext) {}

  /** Runs on without a promise until a call gives one. */
  from(nodes: readonly Node[], start: number): Maybe<Piece[]> {
    for (let at = start; at < nodes.length; at++) {
      const waiting = this.#add(nodes[at] as Node);
      if (waiting) return this.#finish(waiting, nodes, at + 1);
    }
    return this.pieces;
  }

  async #finish(first: Promise<void>, nodes: readonly Node[], start: number): Promise<Piece[]> {
    await first;
    await inOrder(nodes, (node) => this.#add(node), start);
    return this.pieces;
  }

  #add(node: Node): Promise<void> | undefined {
    if (node.kind !== "call") {
      if (node.text.length < LONG) this.pieces.push(node);
      else for (const piece of withDataApart(node)) this.pieces.push(piece);
      this.#size += sizeOf(node);
      return undefined;
    }
    try {
      this.context.spend(1);
      const given = (macros[node.name] as Macro).expand(node, this.context);
      if (given instanceof Promise)
        return given.then((result) => this.#take(result)).catch((error) => this.#fail(error, node));
      this.#take(given);
    } catch (error) {
      this.#fail(error, node);
    }
    return undefined;
  }

  #take(result: Piece | Piece[]): void {
    if (Array.isArray(result)) result.forEach(this.#push, this);
    else this.#push(result);
    if (this.#size > limits.output)
      throw new LimitReached(`this output grows past the limit of ${formatSize(limits.output)}`);
  }

  #push(piece: Piece): void {
    this.pieces.push(piece);
    this.#size += sizeOf(piece);
    if (piece.kind === "part" && piece.depth > limits.nesting * 3)
      throw new LimitReached(`this is nested past the limit of ${limits.nesting}`);
  }

  #fail(error: unknown, call: Call): void {
    if (error instanceof TextError) this.context.report(new Mistake(error.message, { hint: error.hint }), call);
    else if (error instanceof Mistake) this.context.report(error, call);
    else throw error;
  }
}

/** Tree to pieces. A call that fails is reported and gives nothing, so that one run shows every mistake. */
export const expand = (nodes: readonly Node[], context: MacroContext): Maybe<Piece[]> =>
  new Expansion(context).from(nodes, 0);
