import { type ByteEdit, bytesOf, overwrite, shifted } from "./edits.ts";
import { inTiff } from "./tiff.ts";
import { inXmp } from "./xmp.ts";

const LONGEST_UNCLOSED_XMP = 1_000_000;

/** A JPEG's segment says where its EXIF ends. That is believed if another segment starts there. */
function endOfExif(block: Buffer, at: number): number {
  const marker = at - "\xff\xe1..Exif\0\0".length;
  const end = marker >= 0 && block.readUInt16BE(marker) === 0xffe1 ? marker + 2 + block.readUInt16BE(marker + 2) : 0;
  return end > at && block[end] === 0xff ? end : block.length;
}

const exifAt = (block: Buffer, at: number): ByteEdit[] => inTiff(bytesOf(block.subarray(at, endOfExif(block, at))));

function xmpAt(block: Buffer, at: number): ByteEdit[] {
  const end = block.indexOf("</rdf:RDF>", at);
  return inXmp(block.subarray(at, end < 0 ? at + LONGEST_UNCLOSED_XMP : end));
}

/** A phone's "motion photo" ends with a short film, which has its position in a box of this name. */
function filmAt(block: Buffer, at: number): ByteEdit[] {
  const box = /^.{8}[+-]\d[\d.+-]+\//s.exec(block.toString("latin1", at, at + 64))?.[0];
  return box ? [overwrite(0, Buffer.from("free".padEnd(box.length, "\0")))] : [];
}

/** What each kind of metadata starts with. */
const signatures = { "II*\0": exifAt, "MM\0*": exifAt, "<rdf:RDF": xmpAt, "\xa9xyz": filmAt };

/**
 * The edits that remove the position from all metadata in these bytes. Going by signatures also finds what is in a
 * thumbnail, in Photoshop's resources, or after damage.
 */
export function inBlock(block: Buffer): ByteEdit[] {
  const edits: ByteEdit[] = [];
  for (const [signature, editsAt] of Object.entries(signatures)) {
    const next = (from: number) => block.indexOf(signature, from, "latin1");
    for (let at = next(0); at >= 0; at = next(at + 1)) edits.push(...shifted(editsAt(block, at), at));
  }
  return edits;
}
