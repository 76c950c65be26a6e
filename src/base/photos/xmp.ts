import { type ByteEdit, overwrite } from "./edits.ts";

/** A property's name, with any prefix, as drones have their own. One maker spells it "Longtitude". */
const NAME = String.raw`[\w.-]{1,40}:(?:gps(?!version)\w*|\w*(?:latitude|longt?itude))`;
/** No XML holds these bytes, so a value that is cut short ends at one, and the picture after it is left alone. */
const BINARY = String.raw`\0-\x08\xff`;

const PROPERTY = new RegExp(
  [
    String.raw`\s${NAME}\s*=\s*(?:"[^"<${BINARY}]*"?|'[^'<${BINARY}]*'?)`,
    String.raw`<(${NAME})(?=[\s/>])[^<>${BINARY}]*(?:(?<=/)>|>[^${BINARY}]{0,2000}?</\1\s*>|>[^<${BINARY}]*)`,
  ].join("|"),
  "gi",
);

/** The edits that put spaces in place of the position's properties, be they attributes or elements. */
export const inXmp = (xmp: Buffer): ByteEdit[] =>
  Array.from(xmp.toString("latin1").matchAll(PROPERTY), (match) =>
    overwrite(match.index, Buffer.alloc(match[0].length, " ")),
  );
