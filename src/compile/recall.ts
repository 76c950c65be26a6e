import type { Settings } from "../config/settings.ts";
import type { Part } from "../macros/pieces.ts";
import type { Scope } from "../macros/scope.ts";
import type { Value } from "../macros/values.ts";
import { perOwner } from "../source/memo.ts";
import type { Site } from "./site.ts";
import type { Trace } from "./trace.ts";

/** What an include last gave, and the variables that it read to give it. */
interface Result {
  part: Part;
  trace: Trace;
  seen: ReadonlyMap<string, Value>;
  /** How deep it stood among includes. */
  depth: number;
}

/** All but variables that an include's result can depend on. Links are left as written while a title is worked out. */
interface Circumstances {
  site: Site;
  settings: Settings;
  services: object;
}

const results = perOwner((_: Site) => perOwner((_: Settings) => perOwner((_: object) => new Map<string, Result>())));
const resultsUnder = ({ site, settings, services }: Circumstances) => results(site)(settings)(services);

/** The include's last result, if compiling it again from here could only give the same. */
export function recall(task: Circumstances, key: string, scope: Scope, active: readonly string[], depth: number) {
  const result = resultsUnder(task).get(key);
  if (!result || depth > result.depth) return undefined;
  if (active.slice(0, -1).some((path) => result.trace.included.has(path))) return undefined;
  for (const [name, value] of result.seen) if (scope.get(name) !== value) return undefined;
  return result;
}

export function retain(task: Circumstances, key: string, result: Result): void {
  // A message names the calls that led to it, and those are the caller's own.
  if (result.trace.diagnostics.length === 0) resultsUnder(task).set(key, result);
}
