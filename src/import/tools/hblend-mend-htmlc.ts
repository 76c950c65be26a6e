import { posix } from "node:path";
import type { TargetConfig } from "../../config/schema.ts";
import { Mistake, type Span } from "../../source/diagnostic.ts";
import { limits } from "../../source/limits.ts";
import { withoutEnding } from "../../source/paths.ts";
import type { Conversion } from "../conversion.ts";

/** Writes converted files. These tools can use one file in ways that need different text, and each text gets a name. */
export class Versions {
  readonly #texts = new Map<string, string | symbol>();

  constructor(private readonly conversion: Conversion) {}

  /** Keeps a name for a file that is written some other way. */
  reserve(path: string): void {
    this.#texts.set(path, Symbol());
  }

  write(wanted: string, text: string, noun: string): string {
    return this.#place(wanted, text, noun, (path) => this.conversion.write(path, text));
  }

  copy(wanted: string, from: string): string {
    return this.#place(wanted, Symbol.for(from), "copied file", (path) => this.conversion.copy(from, path));
  }

  #place(wanted: string, content: string | symbol, noun: string, make: (path: string) => void): string {
    for (let number = 1; ; number++) {
      const path = number === 1 ? wanted : numbered(wanted, number);
      if (this.#texts.get(path) === content) return path;
      if (this.#texts.has(path)) continue;
      this.#texts.set(path, content);
      make(path);
      this.conversion.count(noun);
      return path;
    }
  }
}

export const numbered = (path: string, number: number): string =>
  `${withoutEnding(path)}-${number}${posix.extname(path)}`;

/** How the new file `from` names the new file `to`: from the root if they share no folder. */
export const between = (from: string, to: string): string =>
  from.split("/")[0] === to.split("/")[0] ? posix.relative(posix.dirname(`/${from}`), `/${to}`) : `/${to}`;

/** Whether the old project has this file. `at` is to blame for one that lies outside it. */
export function hasFile(conversion: Conversion, path: string, at?: Span): boolean {
  try {
    return conversion.isFile(path);
  } catch (error) {
    throw error instanceof Mistake ? new Mistake(error.message, { at }) : error;
  }
}

/** The chain of includes with one more file, which must not be in it yet. */
export function enter(chain: readonly string[], path: string, at?: Span): string[] {
  if (chain.includes(path)) {
    const circle = [...chain.slice(chain.indexOf(path)), path].join(" → ");
    throw new Mistake(`these includes form a cycle: ${circle}`, { at });
  }
  if (chain.length >= limits.nesting) throw new Mistake(`this is nested past the limit of ${limits.nesting}`, { at });
  return [...chain, path];
}

/** The folder `pages`, and a target for each page in it that a compiled folder would leave out for its name. */
export function pageTargets(pages: string[], exclude?: string[]): TargetConfig[] {
  const hidden = pages.filter((path) => /\/(?:[_.#]|node_modules\/)|(?:~|\.(?:bak|orig|sw[po]))\//i.test(path));
  return [{ path: "pages", output: ".", ...(exclude && { exclude }) }, ...hidden.map((path) => ({ path }))];
}

export function reportUnused(conversion: Conversion, folder: string, used: { has(path: string): boolean }): void {
  const unused = conversion.files(folder).filter((path) => !used.has(path));
  if (unused.length === 0) return;
  const more = unused.length > 10 ? ` and ${unused.length - 10} more` : "";
  conversion.warn(`left out, as no entry uses them: ${unused.slice(0, 10).join(", ")}${more}`);
}
