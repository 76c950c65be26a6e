import { type Authored, markup, type Piece } from "../macros/pieces.ts";
import type { Span } from "../source/diagnostic.ts";

/** Words that take the place of pieces while a translator or a minifier works on the text around them. */
export class StandIns<Held extends Piece = Piece> {
  readonly held: Held[] = [];
  readonly prefix: string;
  readonly #pattern: RegExp;

  /** `pieces` are all whose text will share a string with the stand-ins. */
  constructor(pieces: readonly Piece[]) {
    let number = 0;
    for (const piece of pieces) {
      if (!("text" in piece) || !piece.text.includes("wby")) continue;
      for (const [, used] of piece.text.matchAll(/wby(\d{1,15})x/g)) number = Math.max(number, Number(used) + 1);
    }
    this.prefix = `wby${number}x`;
    this.#pattern = number === 0 ? usualPattern : patternFor(this.prefix);
  }

  /** The `=` in a word that `needsQuotes` keeps a minifier from unquoting the attribute around it. */
  add(piece: Held, needsQuotes = false): string {
    return `${this.prefix}${this.held.push(piece) - 1}${needsQuotes ? "=" : ""}z`;
  }

  /** As a comment, which Markdown takes for a block of HTML. */
  asBlock = (word: string): string => `<!--!${word}-->`;

  replace(text: string, swap: (piece: Held) => string): string {
    if (!text.includes(this.prefix)) return text;
    return text.replace(this.#pattern, (word, block, inline) => {
      const piece = this.held[block ?? inline];
      return piece ? swap(piece) : word;
    });
  }

  /** The text between the stand-ins, and their numbers. */
  cut(text: string): (string | number)[] {
    const parts = text.split(this.#pattern) as (string | undefined)[];
    return parts.flatMap((part, index) => (!part ? [] : index % 3 === 0 ? part : Number(part)));
  }

  restore(parts: readonly (string | number)[]): (Authored | Held)[] {
    return parts.map((part) => (typeof part === "string" ? markup(part) : (this.held[part] ?? markup(""))));
  }

  split(text: string): (Authored | Held)[] {
    return this.restore(this.cut(text));
  }
}

const patternFor = (prefix: string) => new RegExp(`<!--!${prefix}(\\d+)z-->|${prefix}(\\d+)=?z`, "g");
const usualPattern = patternFor("wby0x");

/** Where an offset in the joined `texts`, one for each piece, is in the author's files. */
export function locate(pieces: readonly Piece[], texts: readonly string[], offset: number): Span | undefined {
  let nearest: Span | undefined;
  let start = 0;
  for (const [index, piece] of pieces.entries()) {
    if (start > offset && nearest) break;
    const { length } = texts[index] as string;
    if ("source" in piece && piece.source) {
      nearest = { source: piece.source, offset: (piece.offset ?? 0) + Math.max(0, Math.min(offset - start, length)) };
    }
    start += length;
  }
  return nearest;
}
