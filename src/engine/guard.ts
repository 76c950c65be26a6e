import { realpathSync } from "node:fs";
import { join } from "node:path";
import { Mistake } from "../base/diagnostic.ts";
import type { Disk, Found } from "../base/disk.ts";
import { isUnder, relativePath } from "../base/paths.ts";
import { storeOf } from "../config/comments.ts";
import type { Project } from "../config/project.ts";
import { statsOf } from "./output-folder.ts";
import { STATE_FOLDER } from "./state.ts";

export function findQuietly(disk: Disk, path: string): Found | undefined {
  try {
    return disk.find(path);
  } catch (error) {
    if (error instanceof Mistake) return undefined;
    throw error;
  }
}

/** Knows the places that a build must neither write to nor remove. */
export class Guard {
  readonly #files = new Set<string>();
  readonly #folders: string[];

  /** `inputs` are the project paths that the build reads. */
  constructor(
    private readonly project: Project,
    disk: Disk,
    inputs: Iterable<string>,
  ) {
    const { root, out, targets, components, comments, configName } = project;
    const named = [...targets.map(({ path }) => path), components, comments && storeOf(comments), configName];
    const found = named.flatMap((path) => (path && findQuietly(disk, path)) || []);
    for (const path of inputs) this.#files.add(findQuietly(disk, path)?.real ?? "");
    for (const { real, isFolder } of found) if (!isFolder) this.#files.add(real);
    // A folder that holds the whole output folder leaves it out, so writing there makes no new source.
    this.#folders = [
      ...found.filter(({ isFolder }) => isFolder).map(({ real }) => real),
      join(root, STATE_FOLDER),
      join(root, ".git"),
    ].filter((folder) => !isUnder(out, folder));
  }

  /** The source, or folder of sources, at this place. A file that `isThere` may be one by a link or in another case. */
  sourceAt(place: string, isThere = false): string | undefined {
    const real = isThere ? tryRealPath(place) : place;
    // Replacing a link writes nothing in the folder that it leads to.
    const written = real !== place && statsOf(place)?.isSymbolicLink() ? place : real;
    const source =
      [place, real].find((each) => this.#files.has(each)) ??
      this.#folders.find((folder) => isUnder(place, folder) || isUnder(written, folder));
    return source && relativePath(this.project.root, source);
  }
}

function tryRealPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
