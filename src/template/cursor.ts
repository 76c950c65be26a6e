import { LimitReached, Mistake, type Source } from "../base/diagnostic.ts";
import { limits } from "../base/limits.ts";

export const NAME = /[\p{L}_][\p{L}\p{N}\p{M}_-]*/uy;
const SPACE = /\s*/y;

/** A name may hold `-`, so `a-1` is one name. This is for an unknown one whose start is known. */
export function subtractionHint(name: string, known: string[]): string | undefined {
  const [, left = "", right] = /^(.+)-(.*)$/.exec(name) ?? [];
  return known.includes(left) ? `to subtract, write ${left} - ${right} with spaces` : undefined;
}

/** A position in a file, shared by the parsers of calls, expressions and component tags. */
export class Cursor {
  readonly text: string;
  #depth = 0;

  constructor(
    readonly source: Source,
    public at = 0,
  ) {
    this.text = source.text;
  }

  /** Steps over the match of a sticky pattern, if it matches here. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** The same, after any white space. */
  token(pattern: RegExp | string): string | undefined {
    this.match(SPACE);
    if (typeof pattern !== "string") return this.match(pattern)?.[0];
    if (!this.text.startsWith(pattern, this.at)) return undefined;
    this.at += pattern.length;
    return pattern;
  }

  expect(pattern: RegExp | string, wanted = String(pattern), hint?: string): string {
    const token = this.token(pattern);
    if (token !== undefined) return token;
    const found = /^\S{1,20}/.exec(this.text.slice(this.at, this.at + 20))?.[0] ?? "the end of the text";
    throw new Mistake(`expected ${wanted}, but found ${found}`, { hint });
  }

  nested<T>(parse: () => T): T {
    try {
      if (++this.#depth > limits.nesting) {
        throw new LimitReached(`this is nested past the limit of ${limits.nesting}`, {
          at: { source: this.source, offset: this.at },
        });
      }
      return parse();
    } finally {
      this.#depth--;
    }
  }
}
