import { childPath, climbs, isWithin, tidyPath } from "../source/paths.ts";
import { STATE_FOLDER, type State } from "./state.ts";

const NAME = "outputs.json";
const VERSION = 1;

const isOutputPath = (path: unknown): path is string =>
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

/** The files that webby has written to an output folder, and so may remove. A damaged record lists none. */
export function readRecord(state: State): Set<string> {
  const record = parse(state.read(NAME));
  return new Set(record?.folder === state.out ? record.files : []);
}

/** The project paths of what webby has written to other output folders, which must not be taken for sources. */
export function readOtherRecords(state: State): Set<string> {
  const records = state.readOthers(NAME).flatMap((text) => parse(text) ?? []);
  const reachable = records.filter(({ folder }) => !isWithin(folder, STATE_FOLDER));
  return new Set(reachable.flatMap(({ folder, files }) => files.map((path) => childPath(folder, path))));
}

export function writeRecord(state: State, files: Iterable<string>): void {
  state.write(NAME, JSON.stringify({ version: VERSION, folder: state.out, files: [...files].sort() }, null, 1));
}
