import { isAuthored, Prose } from "../pieces.ts";
import { type Flat, type Mark, Placeholders, restore, unusedPrefix } from "./placeholders.ts";

/** Stands for a body in its layout, so that the minifier tells what surrounds it. */
export const SLOT = new Prose(Buffer.alloc(0));

export function markOf(piece: Flat, isMarkup: boolean): Mark {
  if (piece.kind !== "finished") return "...";
  if (piece.isExpression) return "";
  return isMarkup && !piece.isText && /[\s"'`=<>]/.test(piece.text) ? "=" : "...";
}

/** Flat pieces as their authored text, with a hole for each other piece. It is all that a minifier's result depends on. */
export class Pattern {
  /** The same for two lists of pieces that differ only in what fills their holes. */
  readonly id: string;
  readonly #holes: Flat[] = [];

  constructor(
    private readonly flat: readonly Flat[],
    private readonly isMarkup: boolean,
  ) {
    let text = "";
    let places = "";
    for (const piece of flat) {
      if (isAuthored(piece)) text += piece.text;
      else {
        this.#holes.push(piece);
        places += text.length + (piece === SLOT ? "slot" : markOf(piece, isMarkup) || " ");
      }
    }
    this.id = `${places}\n${text}`;
  }

  /** The text of each piece as the minifier sees it, and that of the `SLOT`. */
  spell(): { texts: string[]; placeholders: Placeholders<Flat>; slot?: string } {
    const { flat } = this;
    const placeholders = new Placeholders<Flat>(unusedPrefix(flat.filter(({ kind }) => kind !== "finished")));
    const texts = flat.map((piece) =>
      isAuthored(piece) ? piece.text : placeholders.add(piece, markOf(piece, this.isMarkup)),
    );
    return { texts, placeholders, slot: texts[flat.indexOf(SLOT)] };
  }

  fill(parts: readonly (string | number)[]): Flat[] {
    return restore(parts, this.#holes);
  }
}
