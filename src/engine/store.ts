import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { digest } from "../base/hash.ts";
import { edition } from "../base/installation.ts";
import { lazy } from "../base/memo.ts";
import { quietly } from "../base/quietly.ts";
import {
  DAY,
  type Entries,
  type Extent,
  filesOfStore,
  PACK_SIZE,
  readEntry,
  readIndex,
  touch,
  usedAt,
  writePack,
} from "./packs.ts";

/** An entry that is this large, or took this many milliseconds, is written at once, so that other threads find it. */
const [LARGE, SLOW] = [500_000, 250];

const editionHash = lazy(() => digest(edition()));

const keyOf = (name: string, id: string): string => digest(`${editionHash()}${name}\0${id}`);

/** In lower case, for file systems that ignore case. */
const fileNameOf = (key: string): string => Buffer.from(key, "base64url").toString("hex");

/** Answers on disk, shared by threads, builds and commands. With no folder, it keeps nothing. */
export class Store {
  readonly #extents = new Map<string, Extent>();
  readonly #files = new Set<string>();
  readonly #unsaved: Entries = new Map();
  #unsavedSize = 0;
  #listedAt = 0;

  /** What was stored before the time `since` is not used. */
  constructor(
    readonly folder?: string,
    readonly since = 0,
  ) {}

  get(name: string, id: string): { value: unknown; size: number } | undefined {
    const bytes = this.folder && this.#read(this.folder, keyOf(name, id));
    return bytes ? { value: deserialize(bytes), size: bytes.length } : undefined;
  }

  /** Takes the place of any earlier value. It gives the size that was stored. */
  set(name: string, id: string, value: unknown, milliseconds: number): number {
    if (!this.folder) return 0;
    const bytes = serialize(value);
    this.#write(this.folder, keyOf(name, id), bytes, milliseconds > SLOW);
    return bytes.length;
  }

  /** Saves the new entries, and will look for those that other threads have saved. */
  flush(): void {
    if (this.folder && this.#unsaved.size > 0) writePack(this.folder, this.#unsaved);
    this.#unsaved.clear();
    [this.#unsavedSize, this.#listedAt] = [0, 0];
  }

  #list(folder: string): void {
    this.#listedAt = Date.now();
    for (const name of filesOfStore(folder)) {
      const isNewPack = name.endsWith(".pack") && !this.#files.has(name) && usedAt(name) >= this.since;
      for (const [key, extent] of isNewPack ? readIndex(join(folder, name)) : []) this.#extents.set(key, extent);
      this.#files.add(name);
    }
  }

  #read(folder: string, key: string): Buffer | undefined {
    const unsaved = this.#unsaved.get(key);
    if (unsaved) return unsaved;
    if (Date.now() - this.#listedAt >= SLOW) this.#list(folder);
    const extent = this.#extents.get(key);
    const bytes = extent && readEntry(key, extent);
    if (bytes) {
      // Old packs are dropped whole, so an entry that is still in use moves to a new one.
      if (Date.now() - usedAt(basename(extent.file)) > 7 * DAY) this.#write(folder, key, bytes, false);
      return bytes;
    }
    const name = fileNameOf(key);
    if (!this.#files.has(name)) return undefined;
    const file = join(folder, name);
    if (this.since && (quietly(() => statSync(file).mtimeMs) ?? 0) < this.since) return undefined;
    const [own] = readIndex(file);
    if (own) touch(file);
    return own && readEntry(key, own[1]);
  }

  #write(folder: string, key: string, bytes: Buffer, isSlow: boolean): void {
    // A pack's entry is found first, so only another pack can replace it.
    if ((isSlow || bytes.length > LARGE) && !this.#extents.has(key) && !this.#unsaved.has(key)) {
      writePack(folder, new Map([[key, bytes]]), fileNameOf(key));
      this.#files.add(fileNameOf(key));
      return;
    }
    this.#unsaved.set(key, bytes);
    this.#unsavedSize += bytes.length;
    if (this.#unsavedSize > PACK_SIZE) this.flush();
  }
}
