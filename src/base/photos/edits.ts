/** A file that can be read at any place, so that a photo's pixels need not be. */
export interface Bytes {
  size: number;
  /** Fewer bytes at the end of the file. */
  read(start: number, length: number): Buffer;
}

/** New bytes for a range of a file. Edits that change its length never overlap others. */
export interface ByteEdit {
  start: number;
  end: number;
  bytes: Buffer;
}

export const bytesOf = (buffer: Buffer): Bytes => ({
  size: buffer.length,
  read: (start, length) => buffer.subarray(start, start + length),
});

export const overwrite = (start: number, bytes: Buffer): ByteEdit => ({ start, end: start + bytes.length, bytes });

/** The edits of a part, as edits of the whole in which that part starts at `offset`. */
export const shifted = (edits: ByteEdit[], offset: number): ByteEdit[] =>
  edits.map(({ start, end, bytes }) => ({ start: start + offset, end: end + offset, bytes }));

export function edited(original: Buffer, edits: readonly ByteEdit[]): Buffer {
  let result = edits.length > 0 ? Buffer.from(original) : original;
  for (const { start, end, bytes } of [...edits].sort((a, b) => b.start - a.start)) {
    if (bytes.length === end - start) bytes.copy(result, start);
    else result = Buffer.concat([result.subarray(0, start), bytes, result.subarray(end)]);
  }
  return result;
}
