import type { Site } from "../compile/site.ts";
import type { Stamps } from "../source/disk.ts";
import { digest } from "../source/hash.ts";
import { edition } from "../source/installation.ts";
import { remember } from "../source/memo.ts";
import type { Fact } from "../source/reader.ts";
import type { Result } from "./result.ts";
import type { State } from "./state.ts";

const NAME = "cache";

/** What the last build learned. Losing it costs only time, so it has no migrations: another key means a fresh one. */
export interface Cache {
  key: string;
  results: Map<string, Result>;
  grounds: Map<Fact, Fact[]>;
  stamps: Stamps;
}

/** All that every job depends on. */
export function keyOf({ project, plan }: Site): string {
  // The config's text is not repeated for each place in it: what matters of it is in the project.
  const settings = JSON.stringify({ ...project, diagnostics: [] }, (key, value) =>
    key === "at" && value?.source?.text ? [value.offset, digest(value.source.text)] : value,
  );
  return digest(`${edition()} ${settings} ${JSON.stringify([...(plan.components ?? [])])}`);
}

export const emptyCache = (key: string): Cache => ({ key, results: new Map(), grounds: new Map(), stamps: new Map() });

interface Stored {
  /** Most facts are shared, so the rest refer to them by number. */
  facts: Fact[];
  results: [string, Omit<Result, "facts">, number[]][];
  grounds: [number, number[]][];
  stamps: [string, [string, string]][];
}

export function readCache(state: State, key: string): Cache {
  const text = state.read(NAME) ?? "";
  const body = text.slice(text.indexOf("\n") + 1);
  if (!text.startsWith(`${key} `) || !text.startsWith(`${key} ${digest(body)}\n`)) return emptyCache(key);
  const { facts, results, grounds, stamps } = JSON.parse(body) as Stored;
  const factAt = (index: number) => facts[index] as Fact;
  return {
    key,
    results: new Map(results.map(([id, result, read]) => [id, Object.assign(result, { facts: read.map(factAt) })])),
    grounds: new Map(grounds.map(([fact, basis]) => [factAt(fact), basis.map(factAt)])),
    stamps: new Map(stamps),
  };
}

export function writeCache(state: State, cache: Cache): void {
  const numbers = new Map<Fact, number>();
  const numberOf = (fact: Fact) => remember(numbers, fact, () => numbers.size);
  const results = Array.from(cache.results, ([id, { facts, ...rest }]): Stored["results"][0] => [
    id,
    rest,
    facts.map(numberOf),
  ]);
  const grounds = Array.from(cache.grounds, ([fact, basis]): Stored["grounds"][0] => [
    numberOf(fact),
    basis.map(numberOf),
  ]);
  const body = JSON.stringify({
    facts: [...numbers.keys()],
    results,
    grounds,
    stamps: [...cache.stamps],
  } satisfies Stored);
  state.write(NAME, `${cache.key} ${digest(body)}\n${body}`);
}
