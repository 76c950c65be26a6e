import { basename, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { digest } from "../source/hash.ts";
import { edition } from "../source/installation.ts";
import { currentHash, type Dependency, parseDependency, Reader } from "../source/reader.ts";
import {
  DAY,
  type Entries,
  listFiles,
  PACK_SIZE,
  readEntry,
  readIndex,
  type Slot,
  touch,
  usedAt,
  writePack,
} from "./packs.ts";

/** An entry that is this large, or took this many milliseconds, is written at once, so that other threads find it. */
const [LARGE, SLOW] = [500_000, 250];

/** Each text carries its length, so that no two lists of inputs give the same string. */
const encode = (input: unknown): string =>
  typeof input === "string" ? `${input.length}:${input}` : `${JSON.stringify(input)};`;

/** Results by the hash of their inputs, shared by threads, builds and commands. With no folder, it keeps nothing. */
export class Store {
  readonly #slots = new Map<string, Slot>();
  readonly #files = new Set<string>();
  readonly #unsaved: Entries = new Map();
  #unsavedSize = 0;
  #listedAt = 0;

  /** If it `isWriteOnly`, everything is made again. */
  constructor(
    readonly folder?: string,
    readonly isWriteOnly = false,
  ) {}

  /**
   * The stored result for these inputs, or else the one that `make` gives, which must be plain data or bytes. It may
   * depend on nothing but the inputs and what it reads through its reader. Those reads are recorded in `reader` too.
   */
  async derive<T>(kind: string, inputs: unknown[], make: () => Promise<T>): Promise<T>;
  async derive<T>(kind: string, inputs: unknown[], make: (reader: Reader) => Promise<T>, reader: Reader): Promise<T>;
  async derive<T>(kind: string, inputs: unknown[], make: (reader: Reader) => Promise<T>, reader?: Reader): Promise<T> {
    if (!this.folder) return make(reader as Reader);
    const key = digest([edition(), kind, ...inputs].map(encode).join(""));
    const bytes = this.isWriteOnly ? undefined : this.#read(this.folder, key);
    const [value, dependencies]: [T?, Dependency[]?] = bytes ? deserialize(bytes) : [];
    if (dependencies?.every((each) => reader && stillHolds(each, reader))) {
      reader?.add(dependencies);
      return value as T;
    }
    const [own, started] = [reader && new Reader(reader.disk), Date.now()];
    try {
      const made = await make(own as Reader);
      if (own?.isVolatile) return made;
      this.#write(this.folder, key, serialize([made, [...(own?.dependencies ?? [])]]), Date.now() - started > SLOW);
      return made;
    } finally {
      reader?.add(own?.dependencies ?? []);
    }
  }

  /** Saves the new entries, and will look for those that other threads have saved. */
  flush(): void {
    if (this.folder && this.#unsaved.size > 0) writePack(this.folder, this.#unsaved);
    this.#unsaved.clear();
    [this.#unsavedSize, this.#listedAt] = [0, 0];
  }

  #read(folder: string, key: string): Buffer | undefined {
    const unsaved = this.#unsaved.get(key);
    if (unsaved) return unsaved;
    const isListed = Date.now() - this.#listedAt < SLOW;
    if (!isListed) this.#listedAt = Date.now();
    for (const name of isListed ? [] : listFiles(folder)) {
      const rows = name.endsWith(".pack") && !this.#files.has(name) ? readIndex(join(folder, name)) : [];
      for (const [key, slot] of rows) this.#slots.set(key, slot);
      this.#files.add(name);
    }
    const slot = this.#slots.get(key);
    const bytes = slot && readEntry(key, slot);
    if (bytes) {
      // Old packs are dropped whole, so an entry that is still in use moves to a new one.
      if (Date.now() - usedAt(basename(slot.file)) > 7 * DAY) this.#write(folder, key, bytes, false);
      return bytes;
    }
    const name = fileNameOf(key);
    if (!this.#files.has(name)) return undefined;
    const file = join(folder, name);
    const [own] = readIndex(file);
    if (own) touch(file);
    return own && readEntry(key, own[1]);
  }

  #write(folder: string, key: string, bytes: Buffer, isSlow: boolean): void {
    // A pack's entry is found first, so only another pack can replace it.
    if ((isSlow || bytes.length > LARGE) && !this.#slots.has(key)) {
      writePack(folder, new Map([[key, bytes]]), fileNameOf(key));
      this.#files.add(fileNameOf(key));
      return;
    }
    this.#unsaved.set(key, bytes);
    this.#unsavedSize += bytes.length;
    if (this.#unsavedSize > PACK_SIZE) this.flush();
  }
}

/** In lower case, for file systems that ignore case. */
const fileNameOf = (key: string): string => Buffer.from(key, "base64url").toString("hex");

function stillHolds(dependency: Dependency, { disk }: Reader): boolean {
  const [kind, subject, hash] = parseDependency(dependency);
  return currentHash(disk, kind, subject) === hash;
}
