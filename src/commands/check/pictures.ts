import { closeSync, openSync, readSync } from "node:fs";

/** The formats that most browsers cannot show, by their first bytes, as a name may be wrong. Most raw formats are TIFF. */
const unshown: [format: string, start: RegExp][] = [
  ["HEIC", /^.{4}ftyp(?!.*avi[fs])(?:hei[cxms]|hev[cx]|m[is]f1)/s],
  ["camera raw", /^(?:.{4}ftypcrx |FUJIFILM|IIR[OS]|IIU\0)/s],
  ["TIFF", /^(?:II[*+]\0|MM\0[*+])/],
  ["JPEG 2000", /^.{4}jP {2}/s],
  ["Photoshop", /^8BPS/],
  ["GIMP", /^gimp xcf/],
  ["PDF", /^%PDF-/],
  ["PostScript", /^(?:%!PS|\xc5\xd0\xd3\xc6)/],
];

/** The format of a file, if a browser cannot show it as a picture. */
export function unshownFormatOf(file: string): string | undefined {
  const [descriptor, start] = [openSync(file, "r"), Buffer.alloc(40)];
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return unshown.find(([, pattern]) => pattern.test(start.toString("latin1")))?.[0];
}
