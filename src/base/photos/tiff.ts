import { type ByteEdit, type Bytes, overwrite, shifted } from "./edits.ts";

const GPS = 0x8825;
/** The tags that lead to more directories: those of a raw file's images, and EXIF's own. */
const DIRECTORIES = [0x14a, 0x8769];
/** The tags that hold another format: XMP, and Photoshop's resources. */
const BLOCKS = [0x2bc, 0x8649];
/** Tags in the GPS directory: latitude, longitude, altitude, those of the subject, and the area's name. */
const POSITION = [2, 4, 6, 0x14, 0x16, 0x1c];
const LAST_GPS_TAG = 0x1f;
/** The bytes that one value takes, by the number of its type. */
const SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
/** Damage can give any number, and no real file comes near these. */
const [MOST_ENTRIES, MOST_DIRECTORIES, LONGEST_GPS_VALUE] = [1000, 10_000, 1000];

interface Field {
  /** Where the entry itself is. */
  at: number;
  tag: number;
  /** The size of each of its values, and the range that they fill. */
  size: number;
  start: number;
  length: number;
}

/** Reads TIFF and BigTIFF. EXIF is a TIFF with no image. */
export class Tiff {
  readonly #isLittleEndian: boolean;
  /** The bytes in an offset, in a directory's count, and in an entry. */
  readonly word: number;
  readonly countSize: number;
  readonly entrySize: number;

  constructor(readonly file: Bytes) {
    this.#isLittleEndian = file.read(0, 1)[0] === 0x49;
    [this.word, this.countSize, this.entrySize] = this.numberAt(2, 2) === 43 ? [8, 8, 20] : [4, 2, 12];
  }

  #numberIn(bytes: Buffer): number {
    const add = (sum: number, byte: number) => sum * 256 + byte;
    return this.#isLittleEndian ? bytes.reduceRight(add, 0) : bytes.reduce(add, 0);
  }

  numberAt(at: number, size: number): number {
    return this.#numberIn(this.file.read(at, size));
  }

  /** The entries of a directory, as far as the file holds them. */
  entriesAt(directory: number): Field[] {
    const { word, countSize, entrySize } = this;
    const count = Math.min(this.numberAt(directory, countSize), MOST_ENTRIES);
    const table = this.file.read(directory + countSize, count * entrySize);
    return Array.from({ length: Math.floor(table.length / entrySize) }, (_, index) => {
      const at = directory + countSize + index * entrySize;
      const field = (from: number, size: number) =>
        this.#numberIn(table.subarray(index * entrySize + from, index * entrySize + from + size));
      const size = SIZES[field(2, 2)] ?? 0;
      const length = size * field(4, word);
      return { at, tag: field(0, 2), size, length, start: length > word ? field(4 + word, word) : at + 4 + word };
    });
  }

  /** Takes an entry out of its directory. Those after it move up, with the offset of the next directory. */
  remove({ at }: Field, directory: number, count: number): ByteEdit[] {
    const { word, countSize, entrySize } = this;
    const end = directory + countSize + count * entrySize + word;
    const rest = Buffer.concat([this.file.read(at + entrySize, end - at - entrySize), Buffer.alloc(entrySize)]);
    const fewer = Buffer.alloc(countSize);
    fewer.writeUInt16LE(count - 1);
    return [overwrite(at, rest), overwrite(directory, this.#isLittleEndian ? fewer : fewer.reverse())];
  }
}

/** Fills a GPS directory and its values with zeros, if it gives a position. */
function inGpsDirectory(tiff: Tiff, directory: number): ByteEdit[] {
  // A damaged offset may lead to anything, so only what looks like an entry of this directory is touched.
  const entries = tiff
    .entriesAt(directory)
    .filter(({ tag, length }) => tag <= LAST_GPS_TAG && length > 0 && length <= LONGEST_GPS_VALUE);
  if (!entries.some(({ tag }) => POSITION.includes(tag))) return [];
  const zeros = (start: number, length: number) => overwrite(start, Buffer.alloc(tiff.file.read(start, length).length));
  return [
    zeros(directory, tiff.countSize),
    ...entries.flatMap(({ at, start, length }) => [zeros(at, tiff.entrySize), zeros(start, length)]),
  ].filter(({ bytes }) => bytes.length > 0);
}

/** The edits that remove the position. All else stays where it is, as a maker's notes hold offsets that no tag tells of. */
export function inTiff(file: Bytes, inBlock?: (block: Buffer) => ByteEdit[]): ByteEdit[] {
  const tiff = new Tiff(file);
  const { word, countSize, entrySize } = tiff;
  const edits: ByteEdit[] = [];
  const directories = new Set([tiff.numberAt(word, word)]);
  for (const directory of directories) {
    if (directory === 0 || directories.size > MOST_DIRECTORIES) continue;
    const entries = tiff.entriesAt(directory);
    const isWhole = entries.length === tiff.numberAt(directory, countSize);
    for (const entry of entries) {
      const { at, tag, size, start, length } = entry;
      if (tag === GPS) {
        const inGps = inGpsDirectory(tiff, tiff.numberAt(at + 4 + word, size === 8 ? word : 4));
        edits.push(...inGps, ...(inGps.length > 0 && isWhole ? tiff.remove(entry, directory, entries.length) : []));
      } else if (DIRECTORIES.includes(tag)) {
        for (let from = 0; from < Math.min(length, MOST_ENTRIES); from += size)
          directories.add(tiff.numberAt(start + from, size));
      } else if (inBlock && BLOCKS.includes(tag)) edits.push(...shifted(inBlock(file.read(start, length)), start));
    }
    if (isWhole) directories.add(tiff.numberAt(directory + countSize + entries.length * entrySize, word));
  }
  return edits;
}
