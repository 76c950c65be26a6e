import { Mistake } from "../../../../base/diagnostic.ts";
import { remember } from "../../../../base/memo.ts";
import type { Conversion } from "../../conversion.ts";
import { checkCycle, enter } from "../../nesting.ts";
import { type File, type Include, parseFile, type Reference } from "./parse.ts";

export const isRendered = (path: string): boolean => /\.(?:html?|css|js|md|svg|xml|rss|txt)$/.test(path);

export const includesOf = (file: File): Include[] =>
  file.nodes.filter((node) => typeof node !== "string" && node.kind === "include");

/** An include, or only the path of a file that stands by itself. */
export type Use = Partial<Include> & { path: string };

/** The variables that are defined wherever a file is used, and those that are somewhere. */
export interface Known {
  always: Set<string>;
  sometimes: Set<string>;
}

const nothing = (): Known => ({ always: new Set(), sometimes: new Set() });

/** An Alternator project's files, and how they use each other. */
export class AlternatorSite {
  /** Those that are sound, with all that they use. */
  readonly files = new Map<string, File>();
  readonly included = new Set<File>();
  readonly layouts = new Set<File>();
  /** A file that no page uses has no entry. */
  readonly known = new Map<File, Known>();
  readonly #parsed = new Map<string, File>();

  constructor(private readonly conversion: Conversion) {}

  #parse(path: string, at?: Reference["at"]): File {
    return remember(this.#parsed, path, () => {
      const source = this.conversion.read(path, at);
      if (isRendered(path)) return parseFile(source, this.conversion);
      throw new Mistake(`${path} is not of a type that Alternator renders`, { at });
    });
  }

  /** A file and the layouts around it, innermost first. */
  chain({ path, at, layout }: Use): [File, ...File[]] {
    const chain: [File, ...File[]] = [this.#parse(path, at)];
    for (let next = layout ?? chain[0].layout; next; next = chain.at(-1)?.layout) {
      const file = this.#parse(next.path, next.at);
      const layouts = chain.slice(1).map((each) => each.path);
      checkCycle(layouts, file.path, next.at, "these layouts form a cycle");
      chain.push(file);
    }
    return chain;
  }

  /** Reads a file with all that it uses. */
  load(use: Use, active: readonly string[] = []): void {
    const chain = this.chain(use);
    for (const file of chain) {
      if (this.files.has(file.path)) continue;
      const trail = enter(active, file.path, use.at);
      for (const include of includesOf(file)) this.load(include, trail);
    }
    for (const file of chain) this.files.set(file.path, file);
    for (const file of chain.slice(1)) this.layouts.add(file);
    if (use.at) this.included.add(chain[0]);
  }

  /** Notes the variables that this use gives to the file, to its layouts and to all that they include. */
  spread(use: Use, outer = nothing()): void {
    const chain = this.chain(use);
    const own = [use, ...chain].flatMap(({ values }) => [...(values?.keys() ?? [])]);
    const [always, sometimes] = [new Set([...outer.always, ...own]), new Set([...outer.sometimes, ...own])];
    for (const file of chain) {
      const before = this.known.get(file);
      const known = {
        always: new Set([...always].filter((name) => before?.always.has(name) ?? true)),
        sometimes: new Set([...sometimes, ...(before?.sometimes ?? [])]),
      };
      if (known.always.size === before?.always.size && known.sometimes.size === before.sometimes.size) continue;
      this.known.set(file, known);
      for (const include of includesOf(file)) this.spread(include, known);
    }
  }
}
