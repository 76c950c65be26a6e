// What a browser reads in an image's header, and sharp does not.

import type { Metadata } from "sharp";
import { bytesOf } from "../../../base/photos/edits.ts";
import { Tiff } from "../../../base/photos/tiff.ts";

type Chunks = Map<string, Buffer>;

/** The chunks before the pixels. sharp takes an animated PNG for a still one. */
export function pngChunks(bytes: Uint8Array): Chunks {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: Chunks = new Map();
  for (let at = 8; at + 8 <= file.length; at += file.readUInt32BE(at) + 12) {
    const name = file.toString("latin1", at + 4, at + 8);
    if (name === "IDAT") break;
    chunks.set(name, file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return chunks;
}

/** sRGB's gamma, and its white point and primaries, in a PNG's units. */
const SRGB = { gAMA: [45_455], cHRM: [31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000] };

/** Browsers obey a grey profile and a PNG's own colour chunks, and sharp does not. They differ on CMYK with no profile. */
export function hasOtherColours({ space, hasProfile }: Metadata, chunks: Chunks): boolean {
  if (chunks.has("cICP")) return true;
  if (hasProfile) return space === "b-w" || space === "grey16";
  if (chunks.has("sRGB")) return false;
  const differs = ([name, numbers]: [string, number[]]) => {
    const chunk = chunks.get(name);
    return (
      chunk?.length === numbers.length * 4 &&
      numbers.some((number, index) => Math.abs(chunk.readUInt32BE(index * 4) - number) > 1000)
    );
  };
  return space === "cmyk" || Object.entries(SRGB).some(differs);
}

/** Whether the profile may hold colours that sRGB lacks. Its name is in ASCII or in UTF-16. */
export const hasWideProfile = ({ icc }: Metadata): boolean =>
  icc?.toString("latin1", 16, 19) === "RGB" && !/s\0?R\0?G\0?B/.test(icc.toString("latin1"));

const [X_RESOLUTION, EXIF_DIRECTORY, X_DIMENSION, Y_DIMENSION] = [0x11a, 0x8769, 0xa002, 0xa003];

/** Whether EXIF has browsers draw the image at another size than its pixels: HTML's "density-corrected natural size". */
export function hasDensity({ exif, width }: Metadata): boolean {
  const numbers = exif ? exifNumbers(exif) : undefined;
  const drawn = (width * 72) / (numbers?.get(X_RESOLUTION) ?? 72);
  return drawn !== width && [X_DIMENSION, Y_DIMENSION].some((tag) => Math.abs((numbers?.get(tag) ?? -1) - drawn) < 1);
}

/** The first number of each tag in the two main directories, as far as they can be read. */
function exifNumbers(exif: Buffer): Map<number, number> {
  const tiff = new Tiff(bytesOf(exif.subarray(exif.toString("latin1", 0, 4) === "Exif" ? 6 : 0)));
  const numbers = new Map<number, number>();
  function readDirectory(directory = exif.length): void {
    for (const { tag, size, start } of tiff.entriesAt(directory)) {
      const isFraction = size === 8;
      numbers.set(tag, isFraction ? tiff.numberAt(start, 4) / tiff.numberAt(start + 4, 4) : tiff.numberAt(start, size));
    }
  }
  readDirectory(tiff.numberAt(4, 4));
  readDirectory(numbers.get(EXIF_DIRECTORY));
  return numbers;
}

/** sharp draws an inch of SVG with 72 pixels, and browsers with 96. */
export function svgScale(bytes: Uint8Array): number {
  const [root = ""] = /<svg\b[^>]*>/.exec(new TextDecoder().decode(bytes)) ?? [];
  return /\s(?:width|height)\s*=\s*["'][\d.\s]+(?:mm|cm|in|pt|pc)\b/.test(root) ? 96 / 72 : 1;
}
