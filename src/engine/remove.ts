import { readdirSync, rmdirSync, rmSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { Mistake } from "../base/diagnostic.ts";
import { folderOf } from "../base/paths.ts";
import type { Guard } from "./guard.ts";
import { isAlive } from "./lock.ts";
import { type OutputFolder, statsOf } from "./output-folder.ts";
import { TEMPORARY } from "./state.ts";

/** Removes a recorded output, and the folders that this leaves empty. It says whether there was one to remove. */
export function removeOutput(path: string, folder: OutputFolder, guard: Guard): boolean {
  let place: string;
  try {
    place = folder.placeOf(path);
  } catch (error) {
    if (error instanceof Mistake) return false;
    throw error;
  }
  if (!statsOf(place)?.isFile() || guard.sourceAt(place, true)) return false;
  try {
    unlinkSync(place);
  } catch (error) {
    throw folder.explain(error, path);
  }
  try {
    for (let above = folderOf(path); above !== "."; above = folderOf(above)) rmdirSync(join(folder.root, above));
  } catch {
    // It holds something else.
  }
  return true;
}

/** Removes what a killed build left under a folder. The files of a build that is still running stay. */
export function removeTemporaries(folder: string): void {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const { name } = entry;
      const pid = Number(/^(\d+)-\d+-\w+\./.exec(name)?.[1]);
      if (name.endsWith(TEMPORARY) && (pid || !entry.isDirectory())) {
        if (pid === process.pid || !isAlive(pid)) rmSync(join(folder, name), { force: true, recursive: true });
      } else if (entry.isDirectory() && !/^(?:\.git|\.webby|node_modules)$/.test(name))
        removeTemporaries(join(folder, name));
    }
  } catch {
    // Whatever is wrong with the folder is reported when something is written to it.
  }
}
