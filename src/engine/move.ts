import { rename, renameSync } from "node:fs";
import { remember } from "../base/memo.ts";
import { quietly } from "../base/quietly.ts";
import { hasFailed, type Result } from "./result.ts";
import type { Stage, Staged } from "./stage.ts";

/** Fewer files than this do not pay for starting Node's thread pool. */
const FEWEST = 16;

/** The paths of outputs, by their staged files. */
type Moves = Map<Staged, string>;

/** Renames each new folder that holds nothing but these outputs. */
function moveFolders(moves: Moves, stage: Stage): Staged[] {
  const byFolder = new Map<string, Staged[]>();
  for (const file of stage.files)
    if (file.folder) remember(byFolder, file.folder.temporary, (): Staged[] => []).push(file);
  return [...byFolder].flatMap(([temporary, files]) => {
    const move = () => {
      renameSync(temporary, files[0]?.folder?.place as string);
      return files;
    };
    return (files.every((file) => moves.has(file)) && quietly(move)) || [];
  });
}

/** Replacing a file waits for the disk, so this replaces many at a time. */
async function replaceFiles(moves: Moves, stage: Stage): Promise<Staged[]> {
  const replacing = [...moves].filter(([{ replaces }]) => replaces);
  if (replacing.length < FEWEST) return [];
  // Names that differ only in case may be one file, and must then be replaced in order.
  const byPlace = new Map<string, typeof replacing>();
  for (const each of replacing)
    remember(byPlace, stage.placeOf(each[1]).toLowerCase(), (): typeof replacing => []).push(each);
  const replace = ([file, path]: [Staged, string]) =>
    new Promise<Staged[]>((resolve) => {
      rename(file.temporary, stage.placeOf(path), (error) => resolve(error ? [] : [file]));
    });
  const alone = [...byPlace.values()].filter(({ length }) => length === 1).flat();
  return (await Promise.all(alone.map(replace))).flat();
}

/**
 * Moves what can be moved faster together. It gives the outputs that are now in place, and leaves the rest, with their
 * errors, to be tried one by one. After a failure, a new folder may hold a part of a file.
 */
export async function moveAtOnce(results: readonly Result[], stage: Stage) {
  const moves: Moves = new Map();
  for (const output of results.flatMap((result) => (hasFailed(result) ? [] : result.outputs))) {
    const staged = stage.fileOf(output);
    if (staged) moves.set(staged, output.path);
  }
  const inFolders = results.some(hasFailed) ? [] : moveFolders(moves, stage);
  return [...inFolders, ...(await replaceFiles(moves, stage))].map((file) => ({
    file,
    path: moves.get(file) as string,
  }));
}
