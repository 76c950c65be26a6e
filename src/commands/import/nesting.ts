import { Mistake, type Span } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";

export function checkDepth(depth: number, at?: Span | string, deepest = limits.nesting): void {
  if (depth > deepest) throw new Mistake(`this is nested past the limit of ${deepest}`, { at });
}

export function checkCycle(chain: readonly string[], path: string, at: Span | string | undefined, fault: string): void {
  if (!chain.includes(path)) return;
  throw new Mistake(`${fault}: ${[...chain.slice(chain.indexOf(path)), path].join(" → ")}`, { at });
}

/** A chain of files that use each other, with one more. */
export function enter(
  chain: readonly string[],
  path: string,
  at?: Span | string,
  fault = "these includes form a cycle",
): string[] {
  checkCycle(chain, path, at, fault);
  checkDepth(chain.length + 1, at);
  return [...chain, path];
}
