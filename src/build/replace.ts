import { rename } from "node:fs";
import { remember } from "../source/memo.ts";
import type { OutputFolder } from "./output-folder.ts";
import type { Result, Written } from "./result.ts";

/** Fewer files than this do not pay for starting Node's thread pool. */
const FEWEST = 16;

type Staged = Written & Required<Pick<Written, "staged">>;

const replaces = (output: Written): output is Staged => output.staged?.replaces === true;

/**
 * Replacing a file waits for the disk, so this replaces many at a time. It gives the outputs that are now in place, and
 * leaves the rest, with their errors, to be tried one by one.
 */
export async function replaceAtOnce(results: readonly Result[], folder: OutputFolder): Promise<Staged[]> {
  const outputs = results.flatMap((result) => result.outputs.filter(replaces));
  if (outputs.length < FEWEST) return [];
  // Names that differ only in case may be one file, and must then be replaced in order.
  const byPlace = new Map<string, Staged[]>();
  for (const each of outputs) remember(byPlace, folder.placeOf(each.path).toLowerCase(), (): Staged[] => []).push(each);
  const replace = (output: Staged) =>
    new Promise<Staged[]>((resolve) => {
      rename(output.staged.temporary, folder.placeOf(output.path), (error) => resolve(error ? [] : [output]));
    });
  const alone = [...byPlace.values()].filter(({ length }) => length === 1).flat();
  return (await Promise.all(alone.map(replace))).flat();
}
