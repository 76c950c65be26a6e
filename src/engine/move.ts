import { rename, renameSync } from "node:fs";
import { remember } from "../base/memo.ts";
import { quietly } from "../base/quietly.ts";
import type { Stage, Staged } from "./stage.ts";

// Ways to move many staged files faster than one by one. Each gives the files that are now in place, and leaves the
// rest, with their errors, to be tried one by one.

/** Fewer files than this do not pay for starting Node's thread pool. */
const FEWEST = 16;

/** Renames each new folder that holds nothing but `wanted` files. */
export function moveFolders(wanted: ReadonlySet<Staged>, stage: Stage): Staged[] {
  const byFolder = new Map<string, Staged[]>();
  for (const file of stage.files)
    if (file.folder) remember(byFolder, file.folder.temporary, (): Staged[] => []).push(file);
  return [...byFolder].flatMap(([temporary, files]) => {
    const move = () => {
      renameSync(temporary, files[0]?.folder?.place as string);
      return files;
    };
    return (files.every((file) => wanted.has(file)) && quietly(move)) || [];
  });
}

/** Replacing a file waits for the disk, so this replaces many at a time. */
export async function replaceFiles(wanted: ReadonlySet<Staged>, stage: Stage): Promise<Staged[]> {
  const files = [...wanted].filter(({ replaces }) => replaces);
  if (files.length < FEWEST) return [];
  // Names that differ only in case may be one file, and must then be replaced in order.
  const byPlace = new Map<string, Staged[]>();
  for (const file of files) remember(byPlace, stage.placeOf(file.path).toLowerCase(), (): Staged[] => []).push(file);
  const replace = (file: Staged) =>
    new Promise<Staged[]>((resolve) => {
      rename(file.temporary, stage.placeOf(file.path), (error) => resolve(error ? [] : [file]));
    });
  const alone = [...byPlace.values()].filter(({ length }) => length === 1).flat();
  return (await Promise.all(alone.map(replace))).flat();
}
