import {
  closeSync,
  type Dirent,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { resolve, sep } from "node:path";
import { isSystemError, Mistake, reasonOf } from "./diagnostic.ts";
import { digest } from "./hash.ts";
import { formatSize, limits } from "./limits.ts";
import { remember } from "./memo.ts";
import { childPath, folderOf, isUnder, nameOf } from "./paths.ts";
import { quietly } from "./quietly.ts";
import { suggest } from "./suggest.ts";

export interface Found {
  /** The path as the disk spells it, which may be the other Unicode form. */
  path: string;
  /** The absolute path, with symbolic links followed. */
  real: string;
  isFolder: boolean;
}

/** A file's size and hash, and the stamp under which they need not be worked out again. */
export type Stamps = Map<string, [stamp: string, hash: string]>;

/** Tells that a file has changed without reading it. No tool can put the change time back, unlike the modification time. */
export const stampOf = ({ size, ino, mtimeMs, ctimeMs }: Stats): string => `${size} ${ino} ${mtimeMs} ${ctimeMs}`;

/** Whether a stamp can be trusted: a file that changed just now could change again in the same tick of the clock. */
export const isSettled = ({ ctimeMs }: Stats): boolean => Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 20);

/** The part of the disk that a site may read, as it stands during one build. Paths start from the root. */
export class Disk {
  readonly stamps: Stamps = new Map();
  /** The real folders whose names were asked for, where a new file may be a new source. */
  readonly listed = new Set<string>();
  /** Paths that name two files, one in each Unicode form. */
  readonly twins = new Set<string>();
  /** The executable files among those that were read. */
  readonly executables = new Set<string>();
  readonly #found = new Map<string, Found | undefined>();
  readonly #listings = new Map<string, Map<string, Dirent>>();
  readonly #allowed: string[];
  /** The paths that `find` has let through. */
  readonly #checked = new Set<string>();

  constructor(
    readonly root: string,
    allowed: readonly string[] = [],
  ) {
    const reals = allowed.flatMap((path) => [resolve(root, path), this.#locate(path)?.real ?? root]);
    this.#allowed = [root, ...reals.filter((real) => !isUnder(real, root))];
  }

  /** The file or folder at a path, if there is one. A path outside the project is refused either way. */
  find(path: string): Found | undefined {
    const found = this.#locate(path);
    if (this.#checked.has(path)) return found;
    if (this.twins.has(path))
      throw new Mistake(`two files are named ${path}, with their accents in different Unicode forms`, {
        hint: "rename one",
      });
    const real = found?.real ?? resolve(this.root, path);
    if (this.#allowed.some((folder) => isUnder(real, folder))) {
      this.#checked.add(path);
      return found;
    }
    const how = isUnder(resolve(this.root, path), this.root) ? "links to a place" : "is";
    throw new Mistake(`${path} ${how} outside the project`, {
      hint: "to read it, add its folder to allow in the config",
    });
  }

  /** `hint` is for a path that is like none that is there. */
  require(path: string, hint?: string): Found {
    const found = this.find(path);
    if (found) return found;
    const twin = this.#inAnyCase(path);
    if (twin)
      throw new Mistake(`${path} is spelled ${twin} on disk`, {
        hint: "letter case matters on most servers",
        missing: path,
      });
    const folder = this.#locate(folderOf(path));
    const names = folder?.isFolder ? [...this.#list(folder).keys()] : [];
    const name = nameOf(path);
    if (names.includes(name.replace(/[#?].*/, ""))) hint = "a fragment or a query goes after the closing parenthesis";
    const fuller = names.find((each) => each.startsWith(`${name}.`));
    throw new Mistake(`${path} does not exist`, {
      missing: path,
      hint: fuller ? `did you mean ${fuller}?` : (suggest(name, names) ?? hint),
    });
  }

  names(folder: Found): string[] {
    this.listed.add(folder.real);
    return [...this.#list(folder).keys()].sort();
  }

  read(path: string, most = limits.embedded): { bytes: Buffer; hash: string } {
    const { real, isFolder } = this.require(path);
    if (isFolder) throw new Mistake(`${path} is a folder, not a file`);
    const descriptor = attempt(path, () => openSync(real, "r"));
    try {
      const stats = fstatSync(descriptor);
      if (stats.size > most) {
        throw new Mistake(`${path} is over the limit of ${formatSize(most)}`, {
          hint: 'publish it with mode = "copy"',
        });
      }
      const space = Buffer.allocUnsafe(stats.size);
      let filled = 0;
      for (let got = 1; got > 0 && filled < space.length; filled += got) {
        got = attempt(path, () => readSync(descriptor, space, filled, space.length - filled, filled));
      }
      const bytes = space.subarray(0, filled);
      const isExecutable = (stats.mode & 0o100) !== 0;
      if (isExecutable) this.executables.add(path);
      else this.executables.delete(path);
      const hash = `${filled} ${digest(bytes)}${isExecutable ? " executable" : ""}`;
      this.stamps.set(path, [isSettled(stats) ? stampOf(stats) : "", hash]);
      return { bytes, hash };
    } finally {
      closeSync(descriptor);
    }
  }

  /** A file's first bytes, which tell what kind it is. None if it cannot be read, which its job reports. */
  start(path: string): Buffer {
    const space = Buffer.allocUnsafe(4000);
    const descriptor = quietly(() => openSync(this.require(path).real, "r"));
    if (descriptor === undefined) return space.subarray(0, 0);
    try {
      return space.subarray(0, readSync(descriptor, space));
    } finally {
      closeSync(descriptor);
    }
  }

  #list({ path, real }: Found): Map<string, Dirent> {
    return remember(this.#listings, real, () => {
      const entries = attempt(path, () => readdirSync(real, { withFileTypes: true }));
      const listing = new Map<string, Dirent>();
      for (const entry of entries) {
        const name = entry.name.normalize();
        if (listing.has(name)) this.twins.add(childPath(path, name).normalize());
        listing.set(name, entry);
      }
      return listing;
    });
  }

  // Going by listings gives every file system the same rules for letter case and Unicode forms.
  #locate(path: string): Found | undefined {
    return remember(this.#found, path, () => {
      const name = nameOf(path);
      if (name === "." || name === "..") return { path, real: resolve(this.root, path), isFolder: true };
      const folder = this.#locate(folderOf(path));
      const entry = folder?.isFolder ? this.#list(folder).get(name.normalize()) : undefined;
      if (!folder || !entry) return undefined;
      const place = folder.real.endsWith(sep) ? folder.real + entry.name : folder.real + sep + entry.name;
      const target = entry.isSymbolicLink() ? quietly(() => follow(place)) : { real: place, kind: entry };
      // Reading a pipe or a device could wait for ever.
      if (!target || !(target.kind.isFile() || target.kind.isDirectory())) return undefined;
      return { path: childPath(folder.path, entry.name), real: target.real, isFolder: target.kind.isDirectory() };
    });
  }

  #inAnyCase(path: string): string | undefined {
    if (this.#locate(path)) return path;
    const folder = this.#locate(this.#inAnyCase(folderOf(path)) ?? path);
    const wanted = nameOf(path).normalize().toLowerCase();
    const name = folder?.isFolder && this.names(folder).find((each) => each.toLowerCase() === wanted);
    return name ? this.#locate(childPath(folder.path, name))?.path : undefined;
  }
}

const follow = (link: string) => ({ real: realpathSync.native(link), kind: statSync(link) });

/** Runs a file call, and words its failure for the author. */
export function attempt<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isSystemError(error) ? new Mistake(`cannot read ${path}: ${reasonOf(error)}`) : error;
  }
}
