import { Mistake, type Span } from "../../base/diagnostic.ts";
import { TextError } from "../../base/text-error.ts";
import { type Authored, type Bundle, isAuthored, LONG, markup, type Piece, type Prose, type Url } from "../pieces.ts";

/** A piece once includes are laid flat and values are escaped. */
export type Flat = Authored | Finished | Prose | Url | Bundle;

interface Finished {
  kind: "finished";
  text: string;
  isExpression?: boolean;
  /** It stands between tags, where no quotes can depend on it. */
  isText?: boolean;
}

/** An expression in a script has a name for its placeholder, which a minifier takes for a variable that it cannot know. */
const isExpression = (piece: Flat): boolean => piece.kind === "finished" && piece.isExpression === true;

/** A start for placeholders that none of these pieces holds. */
export function unusedPrefix(pieces: readonly Piece[]): string {
  let number = 0;
  for (const piece of pieces) {
    if (piece.kind === "prose" || !("text" in piece) || !/wby\d/i.test(piece.text)) continue;
    for (const [, used] of piece.text.matchAll(/wby(\d{1,15})q/gi)) number = Math.max(number, Number(used) + 1);
  }
  return `wby${number}q`;
}

const patternFor = (prefix: string) => new RegExp(`<!--!${prefix}(\\d+)z-->|${prefix}(\\d+)(?:=|\\.{3})?z`, "g");
const usualPattern = patternFor("wby0q");

/**
 * A minifier drops the quotes that a placeholder can do without, so its mark must need them wherever the real text does.
 * Dots keep those of a key or a selector, being too many to escape instead. A `=` keeps those of an attribute.
 */
export type Mark = "" | "..." | "=";

/** The pieces that `Placeholders.cut` stands for. */
export const restore = <Held>(parts: readonly (string | number)[], held: readonly Held[]): (Authored | Held)[] =>
  parts.map((part) => (typeof part === "string" ? markup(part) : (held[part] ?? markup(""))));

/** Words that take the place of pieces while a translator or a minifier works on the text around them. */
export class Placeholders<Held> {
  readonly held: Held[] = [];

  constructor(readonly prefix: string) {}

  get #pattern(): RegExp {
    return this.prefix === "wby0q" ? usualPattern : patternFor(this.prefix);
  }

  add(piece: Held, mark: Mark = ""): string {
    return this.wordFor(this.held.push(piece) - 1, mark);
  }

  wordFor(index: number, mark: string): string {
    return `${this.prefix}${index}${mark}z`;
  }

  /** As a comment, which Markdown takes for a block of HTML. */
  asBlock(word: string): string {
    return `<!--!${word}-->`;
  }

  replace(text: string, swap: (piece: Held, index: number) => string): string {
    if (!text.includes(this.prefix)) return text;
    return text.replace(this.#pattern, (word, block, inline) => {
      const piece = this.held[block ?? inline];
      return piece ? swap(piece, Number(block ?? inline)) : word;
    });
  }

  /** The text between the placeholders, and their numbers. */
  cut(text: string): (string | number)[] {
    const parts: (string | number)[] = [];
    (text.split(this.#pattern) as (string | undefined)[]).forEach((part, index) => {
      if (part) parts.push(index % 3 === 0 ? this.#whole(part) : Number(part));
    });
    return parts;
  }

  #whole(text: string): string {
    if (!/wby\d/i.test(text) || !text.toLowerCase().includes(this.prefix)) return text;
    throw new Mistake("the result of a macro was changed before it was filled in", {
      hint: "a translator's own functions cannot work on a URL or on long data that a macro gives",
    });
  }

  split(text: string): (Authored | Held)[] {
    return restore(this.cut(text), this.held);
  }
}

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

/** Turns an error in the joined `texts` into a mistake in the author's file. */
export function located(error: unknown, pieces: readonly Piece[], texts: readonly string[]): unknown {
  if (!(error instanceof TextError)) return error;
  const offset = error.offset < 0 ? texts.join("").indexOf(error.snippet ?? "") : error.offset;
  return new Mistake(error.message, { hint: error.hint, at: locate(pieces, texts, Math.max(0, offset)) });
}

export const isText = (piece: Flat): piece is Flat & { text: string } =>
  piece.kind === "finished"
    ? !piece.isExpression && (piece.text.length < LONG || piece.text.includes("<"))
    : isAuthored(piece);

/** The pieces with their prose as text, for a step that must read it. */
export const readable = (flat: Flat[]): Flat[] =>
  flat.map((piece) => (piece.kind === "prose" ? { kind: "finished", text: piece.text, isText: true } : piece));

/** The pieces as text, with placeholders for URLs, prose and long data. */
export function withPlaceholders(
  flat: Flat[],
  placeholders = new Placeholders<Flat>(unusedPrefix(flat.filter(isText))),
): { text: string; texts: string[]; placeholders: Placeholders<Flat> } {
  const texts = flat.map((piece) =>
    isText(piece) ? piece.text : placeholders.add(piece, isExpression(piece) ? "" : "..."),
  );
  return { text: texts.join(""), texts, placeholders };
}

/** Runs a change from text to text. URLs, prose and long data pass through it as placeholders. */
export async function transform(
  flat: Flat[],
  change: (text: string, placeholders: Placeholders<Flat>, texts: string[]) => string | Promise<string>,
): Promise<Flat[]> {
  const { text, texts, placeholders } = withPlaceholders(flat);
  try {
    const changed = await change(text, placeholders, texts);
    return changed === text ? flat : placeholders.split(changed);
  } catch (error) {
    throw located(error, flat, texts);
  }
}

/** The same, but the pieces before the first change and after the last stay as they are, so no minifier parses those. */
export async function transformMiddle(flat: Flat[], change: (text: string) => string): Promise<Flat[]> {
  let [from, to] = [0, flat.length];
  const middle = await transform(flat, (text, _, texts) => {
    let changed = change(text);
    for (; from < to && changed.startsWith(texts[from] as string); from++) changed = changed.slice(texts[from]?.length);
    for (; from < to && changed.endsWith(texts[to - 1] as string); to--)
      changed = changed.slice(0, changed.length - (texts[to - 1] as string).length);
    return changed;
  });
  return middle === flat ? flat : [...flat.slice(0, from), ...middle, ...flat.slice(to)];
}

/** The pieces between two offsets in their joined `texts`. */
export function slice(flat: Flat[], texts: string[], from: number, to = Number.POSITIVE_INFINITY): Flat[] {
  let next = 0;
  return flat.flatMap((piece, index): Flat | Flat[] => {
    const start = next;
    next += (texts[index] as string).length;
    if (next <= from || start >= to) return [];
    if (piece.kind !== "markup" && piece.kind !== "raw") return piece;
    const skipped = Math.max(0, from - start);
    return { ...piece, text: piece.text.slice(skipped, to - start), offset: (piece.offset ?? 0) + skipped };
  });
}
