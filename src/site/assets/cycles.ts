import { remember } from "../../base/memo.ts";

/** The modules that `start` imports and that import it in turn, at any depth. It is among them, unless there are none. */
export async function cycleOf(start: string, importsOf: (path: string) => Promise<string[]>): Promise<string[]> {
  const importers = new Map<string, string[]>();
  const reached = new Set([start]);
  for (const path of reached) {
    for (const imported of await importsOf(path)) {
      reached.add(imported);
      remember(importers, imported, () => []).push(path);
    }
  }
  const members = new Set(importers.get(start));
  for (const path of members) for (const importer of importers.get(path) ?? []) members.add(importer);
  return [...members].sort();
}
