import type { QueryRecord, Site } from "../graph/site.ts";
import type { Graph } from "../graph/verify.ts";
import { digest } from "../source/hash.ts";
import { edition } from "../source/installation.ts";
import { perOwner, remember } from "../source/memo.ts";
import { type Dependency, parseDependency } from "../source/reader.ts";
import { isOutputPath } from "./record.ts";
import { hasFailed, type Result } from "./result.ts";
import type { State } from "./state.ts";

const NAME = "cache";

/** What the last build learned. Losing it costs only time, so it has no migrations: another key means a fresh one. */
export interface Cache extends Graph {
  key: string;
  /** By job id. */
  results: Map<string, Result>;
}

/** All that every job depends on. */
export function keyOf({ project, plan }: Site): string {
  // The config's text is not repeated for each place in it: what matters of it is in the project.
  const settings = JSON.stringify({ ...project, diagnostics: [] }, (key, value) =>
    key === "at" && value?.source?.text ? [value.offset, digest(value.source.text)] : value,
  );
  const { components = [], variants, hasDecomposedNames } = plan;
  return digest(
    `${edition()} ${settings} ${JSON.stringify([[...components], plan.plugins, variants, hasDecomposedNames])}`,
  );
}

export const emptyCache = (key: string): Cache => ({ key, results: new Map(), records: new Map(), stamps: new Map() });

const FILE_KINDS = new Set(["file", "stamp", "exists"]);

/** The stamps and queries that these results depend on, and the project paths that were read or looked for. */
export function graphOf(results: Iterable<Result>, site: Site, old: Graph): Graph & { inputs: Set<string> } {
  const graph = { ...emptyCache(""), inputs: new Set<string>() };
  const dependencies = new Set<Dependency>();
  for (const result of results) for (const each of result.dependencies) dependencies.add(each);
  for (const dependency of dependencies) {
    const [kind, subject] = parseDependency(dependency);
    if (FILE_KINDS.has(kind)) {
      const stamp = site.disk.stamps.get(subject) ?? old.stamps.get(subject);
      if (stamp) graph.stamps.set(subject, stamp);
      graph.inputs.add(subject);
      continue;
    }
    const record = site.records.get(dependency) ?? old.records.get(dependency);
    if (record) graph.records.set(dependency, record);
    for (const each of record?.inputs ?? []) dependencies.add(each);
  }
  return graph;
}

export const cacheOf = (key: string, { records, stamps }: Graph, results: ReadonlyMap<string, Result>): Cache => ({
  key,
  records,
  stamps,
  results: new Map([...results].filter(([, result]) => !hasFailed(result))),
});

interface Stored {
  /** Most dependencies are shared, so the rest refer to them by number. */
  dependencies: Dependency[];
  results: [string, Omit<Result, "dependencies">, number[]][];
  records: [number, number[], QueryRecord["json"] | null][];
  stamps: [string, [string, string]][];
}

/** Nothing if it is damaged, or if its key does not start with `prefix`. */
function readStored(state: State, prefix = ""): Stored | undefined {
  const text = state.read(NAME) ?? "";
  const [head, body] = [text.slice(0, text.indexOf("\n")), text.slice(text.indexOf("\n") + 1)];
  return head.startsWith(prefix) && head.endsWith(` ${digest(body)}`) ? JSON.parse(body) : undefined;
}

/** The paths that the last build gave, whatever its config was. */
export const cachedOutputs = (state: State): string[] =>
  readStored(state)?.results.flatMap(([, { outputs }]) => outputs.map(({ path }) => path).filter(isOutputPath)) ?? [];

export function readCache(state: State, key: string): Cache {
  const stored = readStored(state, `${key} `);
  if (!stored) return emptyCache(key);
  const { dependencies, results, records, stamps } = stored;
  const at = (index: number) => dependencies[index] as Dependency;
  return {
    key,
    results: new Map(results.map(([id, result, read]) => [id, Object.assign(result, { dependencies: read.map(at) })])),
    records: new Map(
      records.map(([index, read, json]) => [at(index), { inputs: read.map(at), json: json ?? undefined }]),
    ),
    stamps: new Map(stamps),
  };
}

export function writeCache(state: State, cache: Cache): void {
  const numbers = new Map<Dependency, number>();
  const numberOf = (dependency: Dependency) => remember(numbers, dependency, () => numbers.size);
  const results: Stored["results"] = Array.from(cache.results, ([id, { dependencies, ...rest }]) => [
    id,
    rest,
    dependencies.map(numberOf),
  ]);
  const records: Stored["records"] = Array.from(cache.records, ([dependency, { inputs, json }]) => [
    numberOf(dependency),
    inputs.map(numberOf),
    json,
  ]);
  const stored: Stored = { dependencies: [...numbers.keys()], results, records, stamps: [...cache.stamps] };
  const body = JSON.stringify(stored);
  state.write(NAME, `${cache.key} ${digest(body)}\n${body}`);
}

/** The files that were read for each source. */
export const readsBySource = perOwner(({ results }: Cache) => {
  const bySource = new Map<string, Set<string>>();
  for (const { source, dependencies } of results.values()) {
    const paths = remember(bySource, source, () => new Set([source]));
    for (const [kind, path] of dependencies.map(parseDependency)) if (kind === "file") paths.add(path);
  }
  return bySource;
});
