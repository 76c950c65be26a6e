// Changing the store while other commands, and the author's editor, may be changing it too.

import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { fail, isSystemError, Mistake, reasonOf } from "../../base/diagnostic.ts";
import { Disk } from "../../base/disk.ts";
import { folderOf, nameOf } from "../../base/paths.ts";
import { replaceFile } from "../../base/waiting.ts";
import { lock } from "../../engine/lock.ts";
import { STATE_FOLDER, TEMPORARY } from "../../engine/state.ts";
import { parseBytes, readStoreFile } from "./files.ts";
import { type PageFile, parseComments } from "./format.ts";

/** The lock and temporary files go here, so that a killed command leaves nothing among the author's sources. */
const WORK_FOLDER = `${STATE_FOLDER}/comments`;

const TRIES = 10;

/** Replaces a file's text, whole or not at all. If the file changes meanwhile, `edit` is called again. */
export type Update = (path: string, edit: (file: PageFile) => string) => void;

/** Where a path is or would be. The disk refuses one that leads out of the project. */
const placeOf = (disk: Disk, path: string): string =>
  disk.find(path)?.real ?? join(placeOf(disk, folderOf(path)), nameOf(path));

/** A rename outlasts a power cut only once its folder is flushed. */
function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, "r");
    fs.fsyncSync(descriptor);
  } catch {
    // Windows and some network file systems cannot do this.
  }
  if (descriptor !== undefined) fs.closeSync(descriptor);
}

/** Gives false, and leaves the file alone, if `isUnchanged` fails at the last moment. */
function replace(place: string, temporary: string, text: string, isUnchanged: () => boolean): boolean {
  try {
    fs.writeFileSync(temporary, text, { flush: true });
    if (!isUnchanged()) return false;
    replaceFile(temporary, place);
    flushFolder(dirname(place));
    return true;
  } catch (error) {
    if (!isSystemError(error) || error.code !== "EXDEV" || temporary === place + TEMPORARY) throw error;
    // The store is on a file system of its own.
    return replace(place, place + TEMPORARY, text, isUnchanged);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function update(root: string, path: string, edit: (file: PageFile) => string): void {
  const temporary = join(root, WORK_FOLDER, process.pid + TEMPORARY);
  // A disk remembers what it has read, so each look needs a new one.
  const read = () => readStoreFile(new Disk(root), path);
  for (let tries = 0; tries < TRIES; tries++) {
    const bytes = read();
    const file = parseBytes(bytes, path);
    const text = edit(file);
    if (text === file.source.text) return;
    // Never leave a file that the next build would refuse.
    parseComments({ path, text });
    const place = placeOf(new Disk(root), path);
    const output = bytes.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
    try {
      fs.mkdirSync(dirname(place), { recursive: true });
      if (replace(place, temporary, output, () => read().equals(bytes))) return;
    } catch (error) {
      throw isSystemError(error) ? new Mistake(`cannot write ${path}: ${reasonOf(error)}`) : error;
    }
  }
  throw new Mistake(`cannot write ${path}: another program keeps changing it`);
}

/** Waits for other commands, then runs `work`. That is synchronous, so that none holds the lock while a server is slow. */
export async function withLock<T>(root: string, work: (update: Update) => T): Promise<T> {
  const real = fs.realpathSync(root);
  const folder = join(real, WORK_FOLDER);
  let unlock: (() => void) | undefined;
  try {
    fs.mkdirSync(folder, { recursive: true });
    unlock = await lock(folder);
    fs.writeFileSync(join(folder, ".gitignore"), "*\n");
    // This also stops a suspended holder, whose lock has expired, from renaming its stale copy when it resumes.
    for (const name of fs.readdirSync(folder)) {
      if (name.endsWith(TEMPORARY)) fs.rmSync(join(folder, name), { force: true });
    }
  } catch (error) {
    unlock?.();
    if (!isSystemError(error)) throw error;
    throw fail(`cannot lock the comment store: ${reasonOf(error)}`, `webby must be able to write to ${WORK_FOLDER}`);
  }
  try {
    return work((path, edit) => update(real, path, edit));
  } finally {
    unlock();
  }
}
