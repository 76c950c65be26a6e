import { quietly } from "../quietly.ts";
import { inBlock } from "./block.ts";
import { type ByteEdit, type Bytes, edited } from "./edits.ts";

/** The chunks that hold metadata. Some programs spell the first as they did before it was a standard. */
const METADATA = /e[Xx]If|[iz]TXt|tEXt/;

const zlib = () => process.getBuiltinModule("node:zlib");

/** The block without its position, or nothing if it has none. */
function cleaned(block: Buffer): Buffer | undefined {
  const edits = inBlock(block);
  return edits.length > 0 ? edited(block, edits) : undefined;
}

/** ImageMagick and GIMP write EXIF and XMP as a name, a length, and lines of hexadecimal digits. */
function cleanedProfile(text: Buffer): Buffer | undefined {
  const [, head = "", digits = ""] = /^(\s*\S+\s+\d+\s)(.*)$/s.exec(text.toString("latin1")) ?? [];
  const hex = cleaned(Buffer.from(digits.replace(/\s/g, ""), "hex"))?.toString("hex");
  return hex ? Buffer.from(head + hex.replace(/.{1,72}/g, "$&\n"), "latin1") : undefined;
}

/** Where a text chunk's text starts: after its keyword, and any flags, language and translated keyword. */
const TEXT_HEADS: Record<string, RegExp> = {
  tEXt: /^([^\0]*)\0/,
  zTXt: /^([^\0]*)\0(.)/s,
  iTXt: /^([^\0]*)\0(?:\0|(.)).[^\0]*\0[^\0]*\0/s,
};

function chunkOf(type: string, ...data: Buffer[]): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), ...data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(zlib().crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** What takes the place of a chunk that holds a position. */
function replacementOf(type: string, data: Buffer): Buffer | undefined {
  const [head = "", keyword = "", isCompressed] = TEXT_HEADS[type]?.exec(data.toString("latin1", 0, 1000)) ?? [];
  if (/^\w+:GPS/i.test(keyword)) return Buffer.alloc(0);
  const stored = data.subarray(head.length);
  // Without its header and checksum, so that a damaged stream still gives what it can.
  const inflate = () =>
    zlib().inflateRawSync(stored.subarray(2), { finishFlush: zlib().constants.Z_SYNC_FLUSH, maxOutputLength: 1e8 });
  const text = isCompressed ? quietly(inflate) : stored;
  const clean = text && (keyword.startsWith("Raw profile type") ? cleanedProfile(text) : cleaned(text));
  return clean && chunkOf(type, data.subarray(0, head.length), isCompressed ? zlib().deflateSync(clean) : clean);
}

export function inPng(file: Bytes): ByteEdit[] {
  const edits: ByteEdit[] = [];
  for (let start = 8; start + 8 <= file.size; ) {
    const head = file.read(start, 8);
    const [length, type] = [head.readUInt32BE(), head.toString("latin1", 4)];
    const end = start + 12 + length;
    if (METADATA.test(type)) {
      const bytes = replacementOf(type, file.read(start + 8, length));
      if (bytes) edits.push({ start, end: Math.min(end, file.size), bytes });
    } else if (!/^[a-z]{4}$/i.test(type) || end > file.size) {
      // The chain of chunks is damaged, so the next one that matters is found by its name.
      const rest = file.read(start + 5, file.size).toString("latin1");
      const next = rest.search(METADATA);
      start = next < 0 ? file.size : start + 1 + next;
      continue;
    }
    start = end;
  }
  return edits;
}
