import { lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { relative, sep } from "node:path";
import { isSystemError, Mistake, reasonOf } from "../base/diagnostic.ts";
import { remember } from "../base/memo.ts";
import { folderOf, isUnder, nameOf } from "../base/paths.ts";

interface Spot {
  /** Absolute, with symbolic links followed. */
  real: string;
  /** The nearest folder that is there already, which may be this one. */
  existing: string;
}

/** Nothing if there is none, or if something above it is not a folder. */
export function statsOf(path: string, stat: typeof lstatSync = lstatSync): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

const under = (folder: string, name: string) => (folder.endsWith(sep) ? folder + name : folder + sep + name);

/** Finds where output paths really lead, and refuses any that would leave the output folder. */
export class OutputFolder {
  readonly #spots = new Map<string, Spot>();

  constructor(readonly root: string) {}

  folder(path: string): Spot {
    return remember(this.#spots, path, () => {
      if (path === ".") return { real: this.root, existing: this.root };
      const parent = this.folder(folderOf(path));
      let real = under(parent.real, nameOf(path));
      let stats = parent.real === parent.existing ? statsOf(real) : undefined;
      if (stats?.isSymbolicLink()) {
        stats = statsOf(real, statSync);
        real = stats ? realpathSync.native(real) : "";
        if (!isUnder(real, this.root)) throw new Mistake(`${path} in the output folder links to a place outside it`);
      }
      return { real, existing: stats?.isDirectory() ? real : parent.existing };
    });
  }

  /** The last step is not followed, as a link there is replaced and not written through. */
  placeOf(path: string): string {
    return under(this.folder(folderOf(path)).real, nameOf(path));
  }

  /** Words a failed write. One that every file meets reads the same for all, so it shows once. */
  explain(error: unknown, path: string): unknown {
    if (!isSystemError(error)) return error;
    const isOfDisk = /^(?:ENOSPC|EDQUOT|EFBIG|EROFS)$/.test(error.code ?? "");
    const isOfFolder = /^(?:EACCES|EPERM)$/.test(error.code ?? "");
    const place = isOfDisk ? this.root : isOfFolder ? this.folder(folderOf(path)).existing : this.placeOf(path);
    return new WriteFailed(`cannot write to ${relative(".", place) || "."}: ${reasonOf(error)}`);
  }
}

/** No source is at fault. */
export class WriteFailed extends Mistake {}
