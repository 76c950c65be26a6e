import { existsSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fail, Mistake } from "../../base/diagnostic.ts";
import type { Project } from "../../config/project.ts";
import { cachedOutputs } from "../../engine/cache.ts";
import { Guard } from "../../engine/guard.ts";
import { lock } from "../../engine/lock.ts";
import { OutputFolder } from "../../engine/output-folder.ts";
import { readRecord } from "../../engine/record.ts";
import { removeOutput, removeTemporaries } from "../../engine/remove.ts";
import { diskOf } from "../../engine/site.ts";
import { PRIVATE_OUTPUTS, STATE_FOLDER, State, storeFolder } from "../../engine/state.ts";

/** Removes what webby wrote to the project's output folder, and what it kept about that. It gives the paths removed. */
export async function clean(project: Project): Promise<string[]> {
  const state = new State(project);
  const unlock = existsSync(state.folder) ? await lock(state.folder) : undefined;
  try {
    const [{ files, fault }, folder] = [readRecord(state), new OutputFolder(project.out)];
    const recorded = fault === "damaged" ? new Set(cachedOutputs(state)) : files;
    const guard = new Guard(project, diskOf(project), []);
    removeTemporaries(project.out);
    const removed = [...recorded].filter((path) => removeOutput(path, folder, guard));
    const apart = PRIVATE_OUTPUTS.map((name) => join(project.root, STATE_FOLDER, name));
    for (const path of [state.folder, storeFolder(project), ...apart]) rmSync(path, { recursive: true, force: true });
    try {
      if (recorded.size > 0) rmdirSync(project.out);
    } catch {
      // It holds something that webby did not write.
    }
    return removed;
  } catch (error) {
    throw error instanceof Mistake ? fail(error.message) : error;
  } finally {
    unlock?.();
  }
}
