import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  linkSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { sep } from "node:path";
import { digest } from "../source/hash.ts";
import { lazy } from "../source/memo.ts";
import { folderOf } from "../source/paths.ts";
import { quietly } from "../source/quietly.ts";
import { OutputFolder, statsOf } from "./output-folder.ts";
import type { Written } from "./result.ts";
import { TEMPORARY } from "./state.ts";

/** Tells this thread's temporary files from those of the others. */
const mark = Math.random().toString().slice(2, 12);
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

/** Writes outputs under temporary names beside their places. Nothing that is already there is touched. */
export class Stage extends OutputFolder {
  /** `isRight` says whether the file in the output's place can stay. */
  async #put(
    path: string,
    isRight: (old: Stats, place: string) => boolean,
    write: (temporary: string) => unknown,
  ): Promise<Written["staged"]> {
    const { real, existing } = this.folder(folderOf(path));
    const place = this.placeOf(path);
    const old = real === existing ? statsOf(place) : undefined;
    if (old?.isFile() && quietly(() => isRight(old, place))) return undefined;
    const temporary = `${existing}${sep}${process.pid}-${mark}-${count++}${TEMPORARY}`;
    try {
      await write(temporary);
    } catch (error) {
      quietly(() => rmSync(temporary));
      throw this.explain(error, path);
    }
    return { temporary, replaces: old !== undefined };
  }

  async content(path: string, given: string | Uint8Array, isExecutable = false): Promise<Written> {
    const content = typeof given === "string" ? Buffer.from(given) : given;
    const size = content.length;
    // A file with other names may be a source that an earlier build linked here.
    const isRight = (old: Stats, place: string) =>
      old.size === size && old.nlink === 1 && hasMode(old, isExecutable) && readFileSync(place).equals(content);
    const staged = await this.#put(path, isRight, (temporary) =>
      writeFileSync(temporary, content, { flag: "wx", mode: isExecutable ? 0o777 : 0o666 }),
    );
    return { path, size, sourceSize: size, hash: digest(content), staged };
  }

  async copy(path: string, source: string, isLink: boolean, warn: (error: unknown) => void): Promise<Written> {
    const stats = statSync(source);
    const isExecutable = (stats.mode & 0o100) !== 0;
    const isCopy = (old: Stats, place: string) =>
      old.size === stats.size && hasMode(old, isExecutable) && !isSameFile(old, stats) && haveSameBytes(source, place);
    function copy(temporary: string): void {
      copyFileSync(source, temporary, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      // Some file systems have no modes to set.
      if ((stats.mode & 0o7777) !== modeOf(isExecutable)) quietly(() => chmodSync(temporary, modeOf(isExecutable)));
    }
    const written = { path, size: stats.size, sourceSize: stats.size };
    if (isLink) {
      let refusal: unknown;
      const staged = await this.#put(
        path,
        (old) => isSameFile(old, stats),
        (temporary) => {
          try {
            linkSync(source, temporary);
          } catch (error) {
            refusal = error;
          }
        },
      );
      if (!refusal) return { ...written, staged };
      const copied = await this.#put(path, isCopy, copy);
      warn(refusal);
      return { ...written, staged: copied };
    }
    return { ...written, staged: await this.#put(path, isCopy, copy) };
  }

  /** An output too large to hold, which `write` streams to a file. */
  async stream(path: string, write: (temporary: string) => Promise<void>): Promise<Written> {
    let staged = await this.#put(path, () => false, write);
    const temporary = staged?.temporary as string;
    const { size } = statSync(temporary);
    if (staged?.replaces && quietly(() => haveSameBytes(temporary, this.placeOf(path)))) {
      rmSync(temporary);
      staged = undefined;
    }
    return { path, size, sourceSize: 0, staged };
  }
}
