import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { attempt } from "../base/disk.ts";
import { limits } from "../base/limits.ts";
import type { Bytes } from "../base/photos/edits.ts";
import type { Reader } from "../base/reader.ts";

/** Looks into a file that is only copied. Such a file is known by its stamp, so that none is hashed however large. */
export function peek<T>(path: string, reader: Reader, look: (file: Bytes) => T): T {
  const descriptor = attempt(path, () => openSync(reader.disk.require(path).real, "r"));
  try {
    const stats = fstatSync(descriptor);
    reader.stamp(path, stats);
    function read(start: number, length: number): Buffer {
      const space = Buffer.allocUnsafe(Math.max(0, Math.min(length, stats.size - start, limits.image)));
      if (space.length === 0) return space;
      const filled = attempt(path, () => readSync(descriptor, space, 0, space.length, start));
      return space.subarray(0, filled);
    }
    return look({ size: stats.size, read });
  } finally {
    closeSync(descriptor);
  }
}
