import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writevSync,
} from "node:fs";
import { join } from "node:path";
import { digest } from "../base/hash.ts";
import { quietly } from "../base/quietly.ts";

// The store's files. A pack is the length of its index, the index as JSON, and the entries' bytes. It is written under
// a temporary name and never changed, so threads and processes need no lock. A pack of one large or slow entry is named
// by that entry's key, and any other ends in `.pack`.
// The store only saves time, so no fault of its files or of the disk may stop a build.

export type Entries = Map<string, Buffer>;

export interface Extent {
  file: string;
  offset: number;
  length: number;
  checksum: string;
}

export const DAY = 86_400_000;
/** In bytes. Past the first size, what has not been used for a month is dropped; past the second, the oldest. */
const [SMALL, LARGEST] = [50e6, 2e9];
const MOST_SMALL_PACKS = 16;
export const PACK_SIZE = 2e6;

function readBytes(file: string, offset: number, length: number): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  } finally {
    closeSync(descriptor);
  }
}

function writeBuffers(file: string, buffers: Buffer[]): void {
  const descriptor = openSync(file, "wx");
  try {
    writevSync(descriptor, buffers);
  } finally {
    closeSync(descriptor);
  }
}

const checksumOf = (key: string, bytes: Buffer): string => digest(key + digest(bytes)).slice(0, 10);

/** Empty for a pack that is missing or damaged. */
export const readIndex = (file: string): [key: string, Extent][] =>
  quietly(() => {
    const size = readBytes(file, 0, 4).readUInt32LE();
    const rows: [string, number, string][] = JSON.parse(readBytes(file, 4, Math.min(size, PACK_SIZE * 8)).toString());
    let end = 4 + size;
    return rows.map(([key, length, checksum]): [string, Extent] => {
      end += length;
      return [key, { file, offset: end - length, length, checksum }];
    });
  }) ?? [];

export function readEntry(key: string, { file, offset, length, checksum }: Extent): Buffer | undefined {
  const bytes = quietly(() => readBytes(file, offset, length));
  return bytes && checksumOf(key, bytes) === checksum ? bytes : undefined;
}

let lastTime = 0;

/** A later pack must sort later even within one millisecond, or it could not replace a damaged entry. */
function unique(): string {
  lastTime = Math.max(lastTime + 1, Date.now());
  return `${lastTime}-${Math.random().toString(36).slice(2)}`;
}

/** A pack's name starts with the time at which its entries were last used. */
export const usedAt = (name: string): number => Number.parseInt(name, 10) || 0;

export function writePack(folder: string, entries: Entries, name = `${unique()}.pack`): void {
  const rows = Array.from(entries, ([key, bytes]) => [key, bytes.length, checksumOf(key, bytes)]);
  const index = Buffer.from(`    ${JSON.stringify(rows)}`);
  index.writeUInt32LE(index.length - 4);
  const temporary = join(folder, `${unique()}.tmp`);
  quietly(() => {
    mkdirSync(folder, { recursive: true });
    try {
      writeBuffers(temporary, [index, ...entries.values()]);
      renameSync(temporary, join(folder, name));
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

/** Among the packs, the oldest comes first. */
export const filesOfStore = (folder: string): string[] => (quietly(() => readdirSync(folder)) ?? []).sort();

export const touch = (file: string) => quietly(() => utimesSync(file, new Date(), new Date()));

const remove = (file: string) => quietly(() => rmSync(file, { recursive: true }));

/** Drops what is old. Packs go first, since they hold text that is quick to make again, and the other files images. */
function dropOld(folder: string): { name: string; size: number }[] {
  const files = filesOfStore(folder).flatMap((name) => {
    const [stats, isPack] = [quietly(() => statSync(join(folder, name))), name.endsWith(".pack")];
    return stats ? { name, isPack, size: stats.size, time: isPack ? usedAt(name) : stats.mtimeMs } : [];
  });
  let total = files.reduce((sum, { size }) => sum + size, 0);
  return files
    .sort((a, b) => Number(b.isPack) - Number(a.isPack) || a.time - b.time)
    .filter(({ name, isPack, size, time }) => {
      const age = Date.now() - time;
      const isOld = total > LARGEST || (total > SMALL && age > 30 * DAY) || (name.endsWith(".tmp") && age > DAY);
      if (!isOld) return isPack;
      remove(join(folder, name));
      total -= size;
      return false;
    });
}

/** Drops old files, and joins the small packs that edits leave with those whose entries have mostly been replaced. */
export function prune(folder: string): void {
  const packs = dropOld(folder).map(({ name, size }) => ({ file: join(folder, name), size }));
  const isSmall = ({ size }: { size: number }) => size < PACK_SIZE / 4;
  const joinsSmall = packs.filter(isSmall).length > MOST_SMALL_PACKS;
  // An edit leaves a small pack, and replaces too little to be worth reading every index.
  if (!joinsSmall && (packs.at(-1)?.size ?? 0) < PACK_SIZE / 40) return;
  const newest = new Map(packs.flatMap(({ file }) => readIndex(file)));
  const live = new Map<string, number>();
  for (const { file, length } of newest.values()) live.set(file, (live.get(file) ?? 0) + length);
  const joined = new Set(
    packs.flatMap((pack) =>
      (joinsSmall && isSmall(pack)) || (live.get(pack.file) ?? 0) < pack.size / 4 ? pack.file : [],
    ),
  );
  const entries: Entries = new Map();
  for (const [key, extent] of newest) {
    const bytes = joined.has(extent.file) && readEntry(key, extent);
    if (bytes) entries.set(key, bytes);
  }
  if (entries.size > 0) writePack(folder, entries);
  for (const file of joined) remove(file);
}
