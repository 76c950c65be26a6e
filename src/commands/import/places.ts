import { posix } from "node:path";
import { folderOf, withoutEnding } from "../../base/paths.ts";
import type { Conversion } from "./conversion.ts";
import { call, path, type Written } from "./syntax.ts";

/** Writes converted files. A tool may use one file in ways that need different text, and each text gets a name. */
export class Versions {
  readonly #texts = new Map<string, string | symbol>();

  constructor(private readonly conversion: Conversion) {}

  /** Keeps a name for a file that is written some other way. */
  reserve(path: string): void {
    this.#texts.set(path, Symbol());
  }

  write(wanted: string, text: string, noun: string): string {
    return this.#place(wanted, text, (path) => this.conversion.write(path, text, noun));
  }

  copy(wanted: string, from: string): string {
    return this.#place(wanted, Symbol.for(from), (path) => this.conversion.copy(from, path, "copied file"));
  }

  #place(wanted: string, content: string | symbol, make: (path: string) => void): string {
    for (let number = 1; ; number++) {
      const path = number === 1 ? wanted : numbered(wanted, number);
      if (this.#texts.get(path) === content) return path;
      if (this.#texts.has(path)) continue;
      this.#texts.set(path, content);
      make(path);
      return path;
    }
  }
}

/** The paths on the way to one, outermost first: `a`, `a/b` and `a/b/c`. */
export const stepsTo = (path: string): string[] =>
  path.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));

/** The folders that hold a path, from the nearest to `.`. */
export const foldersAbove = (path: string): string[] =>
  path === "." ? [] : [folderOf(path), ...foldersAbove(folderOf(path))];

/** A path as seen from a folder that holds it. */
export const pathWithin = (folder: string, path: string): string =>
  folder === "." ? path : path.slice(folder.length + 1);

export const numbered = (path: string, number: number): string =>
  `${withoutEnding(path)}-${number}${posix.extname(path)}`;

/** How the new file `from` names the new file `to`: from the root if they share no folder. */
export const between = (from: string, to: string): string =>
  from.split("/")[0] === to.split("/")[0] ? posix.relative(posix.dirname(`/${from}`), `/${to}`) : `/${to}`;

/** A call in the new file `from` whose first argument is the new file `to`. */
export const refer = (name: string, from: string, to: string, ...args: string[]): Written =>
  call(name, path(between(from, to)), ...args);

/** The path, with as many `_` before its name as it takes to be free. */
export function vacant(path: string, isTaken: (path: string) => boolean): string {
  while (isTaken(path)) path = path.replace(/[^/]*$/, "_$&");
  return path;
}
