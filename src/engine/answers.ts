import type { Dependency } from "../base/reader.ts";
import type { Effects } from "./trace.ts";

/** All that comes of asking a query. */
export interface Answer<Value = unknown> {
  value: Value;
  /** What the query threw, in which case it has no value. */
  error?: unknown;
  /** What those who take the answer come to depend on. */
  dependencies: readonly Dependency[];
  effects?: Effects;
  steps: number;
  /** It is right only for the one who asked first. */
  isPrivate?: boolean;
}

/** For an asker that wants the value alone, as the effects will reach the job in another way. */
export const withoutEffects = <Value>(answer: Answer<Value>): Answer<Value> =>
  answer.error === undefined ? { ...answer, effects: undefined, steps: 0 } : answer;

/** A query that is under way. Work is waited for by whoever asked for it, so a circle of `askers` would never end. */
export interface Asking {
  name: string;
  key: unknown;
  askers: Asking[];
  /** How long its answer may be kept, if not for as long as its query says. */
  lasts?: "build" | "never";
  answer?: Promise<Answer>;
}

/** The queries from `asked` down to `asker`, if `asked` waits for `asker`. */
export function chainBetween(asked: Asking, asker: Asking): Asking[] | undefined {
  if (asker === asked) return [asked];
  for (const each of asker.askers) {
    const chain = chainBetween(asked, each);
    if (chain) return [...chain, asker];
  }
  return undefined;
}

/** In bytes, of the answers that may be forgotten. */
const CAPACITY = 16e6;

/** What one thread has asked during one build. */
export class Answers {
  readonly #byName = new Map<string, Map<string, Answer | Asking>>();
  #forgettable: [answers: Map<string, unknown>, id: string, size: number][] = [];
  #size = 0;

  /** The answers to one query, by the ids of their keys. */
  to(name: string): Map<string, Answer | Asking> {
    return this.#byName.get(name) ?? (this.#byName.set(name, new Map()).get(name) as Map<string, Answer | Asking>);
  }

  /** Keeps an answer. One with a `size` stays only until newer ones need the room. */
  keep(name: string, id: string, answer: Answer, size?: number): void {
    const answers = this.to(name);
    if (size !== undefined) {
      if (this.#size > CAPACITY) this.#forgetOldest();
      this.#forgettable.push([answers, id, size + id.length]);
      this.#size += size + id.length;
    }
    answers.set(id, answer);
  }

  #forgetOldest(): void {
    for (const [answers, id, size] of this.#forgettable.splice(0, (this.#forgettable.length + 1) >> 1)) {
      answers.delete(id);
      this.#size -= size;
    }
  }
}
