import { closeSync, lstatSync, mkdirSync, openSync, rmdirSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { diagnose, Failure, fail, isSystemError, reasonOf } from "../../base/diagnostic.ts";

export type Files = Record<string, string | Buffer>;

/** A link counts even if it leads nowhere. */
const isTaken = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** The folders above a file, outermost first. */
function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [...foldersAbove(folder), folder];
}

/** What is in the way of a new file: one of its name, or one where a folder must be. */
function obstacleTo(path: string): string | undefined {
  const isBlocked = (folder: string) => isTaken(folder) && !statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  return foldersAbove(path).find(isBlocked) ?? (isTaken(path) ? path : undefined);
}

function refuseObstacles(paths: string[]): void {
  const obstacles = [...new Set(paths.flatMap((path) => obstacleTo(path) ?? []))].sort();
  if (obstacles.length === 0) return;
  throw new Failure([
    ...obstacles.map((at) => diagnose("error", "this exists already", { at })),
    diagnose("error", "nothing was written", { hint: "choose another folder, or move what is in the way" }),
  ]);
}

/** Never replaces a file, and takes back what it wrote if it cannot finish. */
export function writeAllOrNone(folder: string, files: Files): void {
  const undoings: (() => void)[] = [];
  try {
    refuseObstacles(Object.keys(files).map((name) => join(folder, name)));
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name);
      for (const above of foldersAbove(path).filter((each) => !isTaken(each))) {
        mkdirSync(above);
        undoings.push(() => rmdirSync(above));
      }
      closeSync(openSync(path, "wx"));
      undoings.push(() => unlinkSync(path));
      writeFileSync(path, content);
    }
  } catch (error) {
    for (const undo of undoings.reverse()) undo();
    throw isSystemError(error) ? fail(`cannot write to ${folder}: ${reasonOf(error)}`) : error;
  }
}
