import { readlinkSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { remember } from "../../base/memo.ts";
import { isUnder } from "../../base/paths.ts";
import { quietly } from "../../base/quietly.ts";
import { realPlace } from "../../config/project.ts";
import { findQuietly } from "../../engine/guard.ts";
import { statsOf } from "../../engine/output-folder.ts";
import type { Builder } from "../build/builder.ts";

/** The places on disk where a change could change what a build gives. All paths are absolute. */
export class Interest {
  /** The real folders to watch. */
  readonly folders = new Set<string>();
  /** What was read or looked for, and the folders and links on the way there, by its composed Unicode form. */
  readonly #places = new Map<string, string>();
  readonly #listed: ReadonlySet<string>;
  readonly #reals = new Map<string, string>();

  constructor(
    private readonly root: string,
    configs: readonly string[],
    builder?: Builder,
  ) {
    for (const config of configs) this.#add(config);
    this.#listed = builder?.disk?.listed ?? new Set();
    if (!builder?.disk) return;
    const { disk, inputs, project } = builder;
    for (const folder of this.#listed) {
      this.folders.add(folder);
      this.#add(folder);
    }
    for (const path of [...project.targets.map(({ path }) => path), project.components ?? ".", ...inputs]) {
      const found = findQuietly(disk, path);
      this.#add(resolve(root, found?.path ?? path), found?.real);
    }
  }

  names(path: string): boolean {
    return this.#places.has(path.normalize());
  }

  /** Whether a new file here might be built. Only a build can tell for sure. */
  surrounds(path: string): boolean {
    return this.#listed.has(dirname(path)) || this.folders.has(path);
  }

  /** These folders, and the places in them. */
  within(folders: ReadonlySet<string>): string[] {
    if (folders.size === 0) return [];
    return [...folders, ...[...this.#places.values()].filter((place) => folders.has(dirname(place)))];
  }

  /** `real` is where the path is known to lead. */
  #add(path: string, real?: string): void {
    if (path === this.root) return;
    const above = dirname(path);
    const folder = remember(this.#reals, above, () => this.#enter(above));
    const place = folder === above ? path : join(folder, basename(path));
    if (this.names(place)) return;
    this.#places.set(place.normalize(), place);
    const link = real === place ? undefined : quietly(() => readlinkSync(place));
    if (link) this.#add(resolve(folder, link));
  }

  #enter(folder: string): string {
    // Anything may vanish while it is being looked at.
    const real = quietly(() => realPlace(folder)) ?? folder;
    const isThere = statsOf(real, statSync)?.isDirectory();
    if (isThere) this.folders.add(real);
    // Known before going on, as links may lead in a circle.
    this.#reals.set(folder, real);
    if (!isThere || isUnder(folder, this.root)) this.#add(folder);
    return real;
  }
}
