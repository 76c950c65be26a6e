import { inBlock } from "./block.ts";
import { type ByteEdit, type Bytes, bytesOf, edited, shifted } from "./edits.ts";
import { inPng } from "./png.ts";
import { inTiff } from "./tiff.ts";

const inAll = (file: Bytes, start = 0): ByteEdit[] => shifted(inBlock(file.read(start, file.size)), start);

/** Where a JPEG's pixels start. Nothing if it is damaged before that, or says that more pictures follow. */
function endOfHeader(file: Bytes): number | undefined {
  for (let at = 2; ; ) {
    const head = file.read(at, 8);
    if (head.length < 8 || head[0] !== 0xff || head.toString("latin1", 4) === "MPF\0") return undefined;
    if (head[1] === 0xda) return at;
    at += 2 + head.readUInt16BE(2);
  }
}

function inJpeg(file: Bytes): ByteEdit[] {
  const end = endOfHeader(file);
  // A preview or a film after the pixels may repeat the position.
  return end !== undefined && inBlock(file.read(0, end)).length === 0 ? [] : inAll(file);
}

function inWebp(file: Bytes): ByteEdit[] {
  let at = 12;
  while (at < file.size) {
    const head = file.read(at, 8);
    if (head.length < 8 || !/^(?:VP8[ LX]|ALPH|ANIM|ANMF|ICCP)/.test(head.toString("latin1"))) break;
    at += 8 + Math.ceil(head.readUInt32LE(4) / 2) * 2;
  }
  // The metadata comes after the pixels, unless a damaged length has led elsewhere.
  const isInStep = at === file.size || /^(?:EXIF|XMP )/.test(file.read(at, 4).toString("latin1"));
  return inAll(file, isInStep ? at : 0);
}

/** Formats by their first bytes, as a name may be wrong. Most raw formats are TIFF, and the last is HEIC and AVIF. */
const formats: [signature: RegExp, edits: (file: Bytes) => ByteEdit[]][] = [
  [/^\xff\xd8/, inJpeg],
  [/^\x89PNG/, inPng],
  [/^RIFF.{4}WEBP/s, inWebp],
  [/^(?:II[*+]\0|MM\0[*+])/, (file) => inTiff(file, inBlock)],
  [/^.{4}ftyp(?:hei[cx]|mif1|avif)/s, inAll],
];

/** The edits that remove where a photo was taken, and leave its pixels and other data. None for any other file. */
export function positionEdits(file: Bytes): ByteEdit[] {
  const start = file.read(0, 12).toString("latin1");
  return formats.find(([signature]) => signature.test(start))?.[1](file) ?? [];
}

export const withoutPosition = (bytes: Buffer): Buffer => edited(bytes, positionEdits(bytesOf(bytes)));
