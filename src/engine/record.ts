import { childPath, climbs, isWithin, tidyPath } from "../base/paths.ts";
import { STATE_FOLDER, type State } from "./state.ts";

const NAME = "outputs.json";
const VERSION = 1;

export const isOutputPath = (path: unknown): path is string =>
  typeof path === "string" &&
  (/^[\w-]+(?:[/.][\w-]+)*$/.test(path) || (path === tidyPath(`./${path}`) && path !== "." && !climbs(path)));

function parse(text = "{}"): { folder: string; files: string[] } | undefined {
  try {
    const { version, folder, files } = JSON.parse(text);
    return version === VERSION && typeof folder === "string"
      ? { folder, files: files.filter(isOutputPath) }
      : undefined;
  } catch {
    return undefined;
  }
}

/** The files that webby has written to an output folder, and so may remove. A record with a `fault` lists none. */
export function readRecord(state: State): { files: Set<string>; fault?: "missing" | "damaged" } {
  const text = state.read(NAME)?.toString();
  const record = parse(text);
  if (record?.folder === state.out) return { files: new Set(record.files) };
  return { files: new Set(), fault: text === undefined ? "missing" : "damaged" };
}

/** What webby has written to other output folders, by project path, each with a time by which it was written. */
export function readOtherRecords(state: State): Map<string, number> {
  const written = new Map<string, number>();
  for (const { text, builtAt } of state.readOthers(NAME)) {
    const record = parse(text);
    if (!record || isWithin(record.folder, STATE_FOLDER)) continue;
    for (const path of record.files) written.set(childPath(record.folder, path), builtAt);
  }
  return written;
}

export function writeRecord(state: State, files: Iterable<string>): void {
  state.write(NAME, JSON.stringify({ version: VERSION, folder: state.out, files: [...files].sort() }, null, 1));
}
