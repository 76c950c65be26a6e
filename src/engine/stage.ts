import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { join, relative, sep } from "node:path";
import { isSettled, stampOf } from "../base/disk.ts";
import { digest, fingerprint } from "../base/hash.ts";
import { lazy, remember } from "../base/memo.ts";
import { folderOf } from "../base/paths.ts";
import { quietly } from "../base/quietly.ts";
import type { Written } from "./job.ts";
import { OutputFolder, statsOf } from "./output-folder.ts";
import { TEMPORARY } from "./state.ts";

const newMark = (): string => Math.random().toString().slice(2, 12);

/** Tells this thread's temporary files from those of the others. */
const mark = newMark();
let count = 0;

function haveSameBytes(a: string, b: string): boolean {
  const files = [a, b].map((path) => ({ descriptor: openSync(path, "r"), space: Buffer.allocUnsafe(1 << 16) }));
  try {
    for (;;) {
      const [x, y] = files.map(({ descriptor, space }) => space.subarray(0, readSync(descriptor, space))) as [
        Buffer,
        Buffer,
      ];
      if (!x.equals(y)) return false;
      if (x.length === 0) return true;
    }
  } finally {
    for (const { descriptor } of files) closeSync(descriptor);
  }
}

// Windows has more file numbers than a double can tell apart.
const isSameFile = (a: Stats, b: Stats) => a.ino === b.ino && a.dev === b.dev && a.mtimeMs === b.mtimeMs;

const umask = lazy(() => process.umask());

/** That of any new file. A source's own may be so strict that a server could not read the copy. */
const modeOf = (isExecutable: boolean): number => (isExecutable ? 0o777 : 0o666) & ~umask();

const hasMode = ({ mode }: Stats, isExecutable: boolean): boolean =>
  (mode & modeOf(isExecutable)) === modeOf(isExecutable) && ((mode & 0o100) !== 0) === isExecutable;

/** An output under its temporary name. */
export interface Staged {
  path: string;
  temporary: string;
  /** There is a file in the output's place. */
  replaces: boolean;
  /** The new folder in which it has its own name already. */
  folder?: NewFolder;
}

/** A folder that is not in the output folder yet. One rename publishes all that is staged in it. */
export interface NewFolder {
  temporary: string;
  place: string;
}

/** What one thread's stage gives to the main thread's. */
export type Handed = [files: [key: string, Staged][], originals: [hash: string, text: string][]];

export type Sized = Pick<Written, "path" | "size" | "hash">;

type IsRight = (old: Stats, place: string) => boolean;
type Write = (temporary: string) => void;

const keyOf = ({ path, hash }: Sized): string => `${hash} ${path}`;

/** The hash of a copy is no digest of its bytes. */
export const isOfCopy = (hash: string): boolean => hash.includes(" ");

/** Writes outputs under temporary names beside their places. Nothing that is already there is touched. */
export class Stage extends OutputFolder {
  /** The texts that wait to be rewritten, by their hashes. */
  readonly originals = new Map<string, string>();
  readonly #files = new Map<string, Staged>();
  /** Two threads may stage the same asset. */
  readonly #spares: Staged[] = [];
  readonly #newFolders = new Map<string, NewFolder>();

  /** All threads of a build have the same `buildMark`, and so fill the same new folders. */
  constructor(
    root: string,
    readonly buildMark = newMark(),
  ) {
    super(root);
  }

  /** Nothing if the file in the output's place is right already. */
  fileOf(output: Sized): Staged | undefined {
    return this.#files.get(keyOf(output));
  }

  get files(): Staged[] {
    return [...this.#files.values(), ...this.#spares];
  }

  handOver(): Handed {
    const handed: Handed = [[...this.#files], [...this.originals]];
    this.#files.clear();
    this.originals.clear();
    return handed;
  }

  takeOver([files, originals]: Handed): void {
    for (const [key, file] of files) this.#add(key, file);
    for (const [hash, text] of originals) this.originals.set(hash, text);
  }

  #add(key: string, file: Staged): void {
    if (this.#files.has(key)) this.#spares.push(file);
    else this.#files.set(key, file);
  }

  /** A temporary name for an output, unless the file in its place `isRight`. */
  #reserve(path: string, isRight: IsRight): Staged | undefined {
    const { real, existing } = this.folder(folderOf(path));
    const place = this.placeOf(path);
    const old = real === existing ? statsOf(place) : undefined;
    if (old?.isFile() && quietly(() => isRight(old, place))) return undefined;
    const temporary = `${existing}${sep}${process.pid}-${mark}-${count++}${TEMPORARY}`;
    return { path, temporary, replaces: old !== undefined };
  }

  /** Nothing if the output's folder is there, or if it cannot be written so, as when another output has its name. */
  #putInNewFolder(path: string, write: Write): Staged | undefined {
    const { real, existing } = this.folder(folderOf(path));
    if (real === existing) return undefined;
    return quietly(() => {
      const folder = remember(this.#newFolders, real, () => {
        const place = join(existing, relative(existing, real).split(sep)[0] as string);
        const temporary = join(existing, `${process.pid}-${this.buildMark}-${fingerprint(place)}${TEMPORARY}`);
        mkdirSync(temporary + real.slice(place.length), { recursive: true });
        return { temporary, place };
      });
      const temporary = folder.temporary + this.placeOf(path).slice(folder.place.length);
      write(temporary);
      return { path, temporary, replaces: false, folder };
    });
  }

  /** Nothing if the file in the output's place `isRight`. */
  #putAlone(path: string, isRight: IsRight, write: Write): Staged | undefined {
    const file = this.#reserve(path, isRight);
    try {
      if (file) write(file.temporary);
    } catch (error) {
      throw this.#abandon(file as Staged, path, error);
    }
    return file;
  }

  #put(output: Sized, isRight: IsRight, write: Write): Sized {
    const file = this.#putInNewFolder(output.path, write) ?? this.#putAlone(output.path, isRight, write);
    if (file) this.#add(keyOf(output), file);
    return output;
  }

  #abandon({ temporary }: Staged, path: string, error: unknown): unknown {
    quietly(() => rmSync(temporary));
    return this.explain(error, path);
  }

  content(path: string, given: string | Uint8Array, isExecutable = false): Sized {
    const content = typeof given === "string" ? Buffer.from(given) : given;
    const size = content.length;
    // A file with other names may be a source that an earlier build linked here.
    const isRight = (old: Stats, place: string) =>
      old.size === size && old.nlink === 1 && hasMode(old, isExecutable) && readFileSync(place).equals(content);
    return this.#put({ path, size, hash: digest(content) }, isRight, (temporary) =>
      writeFileSync(temporary, content, { flag: "wx", mode: isExecutable ? 0o777 : 0o666 }),
    );
  }

  copy(path: string, source: string, isLink: boolean, warn: (error: unknown) => void): Sized {
    const stats = statSync(source);
    // Making a link changes the source's stamp, and a source that is still changing has none to trust.
    const version = isLink ? `${stats.ino} ${stats.mtimeMs}` : stampOf(stats);
    const output = { path, size: stats.size, hash: `${version} ${isSettled(stats) ? "" : mark + count++}` };
    const isExecutable = (stats.mode & 0o100) !== 0;
    const isCopy = (old: Stats, place: string) =>
      old.size === stats.size && hasMode(old, isExecutable) && !isSameFile(old, stats) && haveSameBytes(source, place);
    function copy(temporary: string): void {
      copyFileSync(source, temporary, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      // Some file systems have no modes to set.
      if ((stats.mode & 0o7777) !== modeOf(isExecutable)) quietly(() => chmodSync(temporary, modeOf(isExecutable)));
    }
    if (!isLink) return this.#put(output, isCopy, copy);
    const link = this.#reserve(path, (old) => isSameFile(old, stats));
    try {
      if (link) linkSync(source, link.temporary);
    } catch (refusal) {
      this.#put(output, isCopy, copy);
      warn(refusal);
      return output;
    }
    if (link) this.#add(keyOf(output), link);
    return output;
  }

  /** An output too large to hold, which `write` streams to a file. It has the `hash` of the copy that it is made of. */
  async stream(path: string, hash: string, write: (temporary: string) => Promise<void>): Promise<Sized> {
    const file = this.#reserve(path, () => false) as Staged;
    await write(file.temporary).catch((error) => Promise.reject(this.#abandon(file, path, error)));
    const output = { path, size: statSync(file.temporary).size, hash };
    if (file.replaces && quietly(() => haveSameBytes(file.temporary, this.placeOf(path)))) rmSync(file.temporary);
    else this.#add(keyOf(output), file);
    return output;
  }
}
