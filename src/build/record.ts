import { climbs, tidyPath } from "../source/paths.ts";
import type { State } from "./state.ts";

const NAME = "outputs.json";
const VERSION = 1;

const isOutputPath = (path: unknown): path is string =>
  typeof path === "string" &&
  (/^[\w-]+(?:[/.][\w-]+)*$/.test(path) || (path === tidyPath(`./${path}`) && path !== "." && !climbs(path)));

/** The files that webby has written to an output folder, and so may remove. A damaged record lists none. */
export function readRecord(state: State): Set<string> {
  try {
    const { version, folder, files } = JSON.parse(state.read(NAME) ?? "{}");
    return new Set(version === VERSION && folder === state.out ? (files as unknown[]).filter(isOutputPath) : []);
  } catch {
    return new Set();
  }
}

export function writeRecord(state: State, files: Iterable<string>): void {
  state.write(NAME, JSON.stringify({ version: VERSION, folder: state.out, files: [...files].sort() }, null, 1));
}
