import { rename } from "node:fs";
import { remember } from "../base/memo.ts";
import type { Result } from "./result.ts";
import type { Stage, Staged } from "./stage.ts";

/** Fewer files than this do not pay for starting Node's thread pool. */
const FEWEST = 16;

type Move = Staged & { path: string };

/**
 * Replacing a file waits for the disk, so this replaces many at a time. It gives the outputs that are now in place, and
 * leaves the rest, with their errors, to be tried one by one.
 */
export async function replaceAtOnce(results: readonly Result[], stage: Stage): Promise<Move[]> {
  const moves = new Map<Staged, Move>();
  for (const output of results.flatMap(({ outputs }) => outputs)) {
    const staged = stage.fileOf(output);
    if (staged?.replaces) moves.set(staged, { ...staged, path: output.path });
  }
  const outputs = [...moves.values()];
  if (outputs.length < FEWEST) return [];
  // Names that differ only in case may be one file, and must then be replaced in order.
  const byPlace = new Map<string, Move[]>();
  for (const each of outputs) remember(byPlace, stage.placeOf(each.path).toLowerCase(), (): Move[] => []).push(each);
  const replace = (output: Move) =>
    new Promise<Move[]>((resolve) => {
      rename(output.temporary, stage.placeOf(output.path), (error) => resolve(error ? [] : [output]));
    });
  const alone = [...byPlace.values()].filter(({ length }) => length === 1).flat();
  return (await Promise.all(alone.map(replace))).flat();
}
