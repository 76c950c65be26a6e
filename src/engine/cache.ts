import { deserialize, serialize } from "node:v8";
import type { Stamps } from "../base/disk.ts";
import { digest } from "../base/hash.ts";
import { edition } from "../base/installation.ts";
import { quietly } from "../base/quietly.ts";
import { type Dependency, parseDependency } from "../base/reader.ts";
import type { Project } from "../config/project.ts";
import type { Plan } from "./job.ts";
import { isOutputPath } from "./record.ts";
import { type Knowledge, questionOf } from "./records.ts";
import type { Site } from "./site.ts";
import type { State } from "./state.ts";

const NAME = "cache";

/** What the last build learned. Losing it costs only time, so it has no migrations: another key means a fresh one. */
export interface Cache extends Knowledge {
  key: string;
  /** The stamp and the hash of each output that is known to be in its place. */
  outputs: Stamps;
}

/** All that every job depends on. The output folder is left out, so that `build` and `check` share stored answers. */
export function cacheKeyOf(project: Project, plan: Plan): string {
  // The config's text is not repeated for each place in it: what matters of it is in the project.
  const settings = JSON.stringify({ ...project, out: "", outIsGiven: false, diagnostics: [] }, (key, value) =>
    key === "at" && value?.source?.text ? [value.offset, digest(value.source.text)] : value,
  );
  const { components = [], variants, hasDecomposedNames } = plan;
  return digest(
    `${edition()} ${settings} ${JSON.stringify([[...components], plan.plugins, variants, hasDecomposedNames])}`,
  );
}

export const emptyCache = (key: string): Cache => ({ key, records: new Map(), stamps: new Map(), outputs: new Map() });

const FILE_KINDS = new Set(["file", "stamp", "exists"]);

/** The records and stamps that these dependencies lead to, and the project paths that were read or looked for. */
export function knowledgeOf(roots: Iterable<Dependency>, { records, disk }: Site): Knowledge & { inputs: Set<string> } {
  const knowledge = { ...emptyCache(""), inputs: new Set<string>() };
  const dependencies = new Set(roots);
  const add = (dependency: Dependency) => dependencies.add(dependency);
  for (const dependency of dependencies) {
    const { kind, subject } = parseDependency(dependency);
    if (FILE_KINDS.has(kind)) {
      const stamp = disk.stamps.get(subject) ?? records.last.stamps.get(subject);
      if (stamp) knowledge.stamps.set(subject, stamp);
      knowledge.inputs.add(subject);
      continue;
    }
    const question = questionOf(dependency);
    const record = records.current.get(question);
    if (!record) continue;
    knowledge.records.set(question, record.isFleeting ? { ...record, json: undefined } : record);
    record.inputs.forEach(add);
  }
  return knowledge;
}

interface Stored extends Pick<Cache, "stamps" | "outputs"> {
  /** Most dependencies are shared, so the records refer to them by number. */
  dependencies: Dependency[];
  records: [dependency: number, inputs: number[], json?: string][];
}

/** Nothing if the file is missing or damaged, or has another key than `start` begins. */
function readStored(state: State, start = ""): Stored | undefined {
  const bytes = state.read(NAME) ?? Buffer.alloc(0);
  const end = bytes.indexOf("\n");
  const [head, body] = [bytes.toString("latin1", 0, end), bytes.subarray(end + 1)];
  return head.startsWith(start) && head.endsWith(` ${digest(body)}`) ? quietly(() => deserialize(body)) : undefined;
}

/** The outputs of the last build, whatever its key. */
export const cachedOutputs = (state: State): string[] =>
  [...(readStored(state)?.outputs.keys() ?? [])].filter(isOutputPath);

export function readCache(state: State, key: string): Cache {
  const stored = readStored(state, `${key} `);
  if (!stored) return emptyCache(key);
  const { dependencies, records, stamps, outputs } = stored;
  const cache: Cache = { key, records: new Map(), stamps, outputs };
  const at = (index: number) => dependencies[index] as Dependency;
  for (const { 0: index, 1: inputs, 2: json } of records) {
    const dependency = at(index);
    cache.records.set(questionOf(dependency), { dependency, inputs: inputs.map(at), json });
  }
  return cache;
}

export function writeCache(state: State, cache: Cache): void {
  const numbers = new Map<Dependency, number>();
  const numberOf = (dependency: Dependency) =>
    numbers.get(dependency) ?? numbers.set(dependency, numbers.size).size - 1;
  const records: Stored["records"] = [];
  for (const { dependency, inputs, json } of cache.records.values())
    records.push([numberOf(dependency), inputs.map(numberOf), json]);
  const { key, stamps, outputs } = cache;
  const body = serialize({ dependencies: [...numbers.keys()], records, stamps, outputs } satisfies Stored);
  state.write(NAME, Buffer.concat([Buffer.from(`${key} ${digest(body)}\n`), body]));
}
