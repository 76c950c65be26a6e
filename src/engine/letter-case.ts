import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { statsOf } from "./output-folder.ts";

/**
 * Where a file system ignores letter case, an output that was renamed only in case keeps its old name, and so do its
 * folders. This gives them the new one. It says whether `old` and `path` are one file.
 */
export function adoptCase(root: string, old: string, path: string): boolean {
  const [olds, names] = [old.split("/"), path.split("/")];
  for (const [index, name] of names.entries()) {
    const [folder, before = name] = [join(root, ...names.slice(0, index)), olds[index]];
    if (before === name) continue;
    const listed = new Set(statsOf(folder) ? readdirSync(folder).map((each) => each.normalize()) : []);
    // Both spellings must lead to something, though only one is listed.
    if (listed.has(before) === listed.has(name) || !statsOf(join(folder, before)) || !statsOf(join(folder, name)))
      return false;
    if (listed.has(before)) renameSync(join(folder, before), join(folder, name));
  }
  return true;
}
