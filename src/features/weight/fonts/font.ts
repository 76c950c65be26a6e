import { UnusableFile } from "../fault.ts";
import { charactersToKeep } from "./characters.ts";
import { type Range, rangesOf } from "./unicode-range.ts";

/**
 * A TrueType, OpenType, WOFF or WOFF2 font as WOFF2, with what it takes to draw `characters` and Basic Latin.
 * Features and variable axes stay. `rest` has the code points that it leaves to the original. Throws `UnusableFile`.
 */
export async function subsetFont(bytes: Uint8Array, characters: string): Promise<{ content: Buffer; rest: Range[] }> {
  const [{ default: subset }, { default: fontverter }] = [await import("subset-font"), await import("fontverter")];
  try {
    const whole = await fontverter.convert(Buffer.from(bytes), "sfnt");
    const before = tablesOf(whole);
    const mapped = codePointsOf(before.get("cmap"));
    const wanted = charactersToKeep(characters);
    const kept = isUsedByCodePoint(mapped, characters) ? wanted.replace(/[\w-]/g, "") : wanted;
    const part = await subset(whole, kept, { targetFormat: "sfnt", preserveNameIds: LICENCE });
    const after = tablesOf(part);
    // HarfBuzz drops the tables that it cannot subset. Without these, text would move or lose its colours.
    const needed = ["cmap", "SVG ", "morx", "kerx", ...(hasKerning(before.get("GPOS")) ? [] : ["kern"])];
    const isIntact = needed.every((name) => after.has(name) || !before.has(name));
    // Browsers reject a font that has no outline at all, and then take the line's height from another.
    const isEmpty = (after.get("glyf")?.length ?? Infinity) < SMALLEST_GLYPH;
    // A browser builds roots, braces and italic letters from the first face alone.
    if (!isIntact || isEmpty || before.has("MATH"))
      return { content: await fontverter.convert(whole, "woff2"), rest: [] };
    return { content: await fontverter.convert(part, "woff2"), rest: rangesOf(mapped, kept) };
  } catch (error) {
    throw new UnusableFile(`is damaged, or is not a font (${(error as Error).message})`);
  }
}

const SMALLEST_GLYPH = 10;

/** The entries of the name table that hold the licence and its address. */
const LICENCE = [13, 14];

function tablesOf(font: Buffer): Map<string, Buffer> {
  const tables = new Map<string, Buffer>();
  for (let at = 12; at < 12 + 16 * font.readUInt16BE(4); at += 16) {
    const [name, start] = [font.toString("latin1", at, at + 4), font.readUInt32BE(at + 8)];
    const end = start + font.readUInt32BE(at + 12);
    if (end > font.length) throw new Error("it is cut short");
    tables.set(name, font.subarray(start, end));
  }
  return tables;
}

/** The code points in the Unicode parts of a `cmap` table, in order. */
function codePointsOf(cmap: Buffer = Buffer.alloc(4)): number[] {
  const isMapped = new Uint8Array(0x110000);
  for (let record = 4; record < 4 + 8 * cmap.readUInt16BE(2); record += 8) {
    const part = cmap.subarray(cmap.readUInt32BE(record + 4));
    const format = part.readUInt16BE(0);
    // The last segment of format 4 only marks the end.
    for (let at = 0, size = format === 4 ? part.readUInt16BE(6) : 0; at < size - 2; at += 2) {
      isMapped.fill(1, part.readUInt16BE(16 + size + at), part.readUInt16BE(14 + at) + 1);
    }
    for (let at = 16, size = format === 12 ? 12 * part.readUInt32BE(12) : 0; at < 16 + size; at += 12) {
      isMapped.fill(1, part.readUInt32BE(at), part.readUInt32BE(at + 4) + 1);
    }
  }
  const codes: number[] = [];
  for (let code = isMapped.indexOf(1); code >= 0; code = isMapped.indexOf(1, code + 1)) codes.push(code);
  return codes;
}

/**
 * Whether this is an icon font, and the site names its icons by code point. Its letters would then only bring in a
 * ligature for every icon.
 */
function isUsedByCodePoint(mapped: readonly number[], characters: string): boolean {
  const icons = mapped.map((code) => String.fromCodePoint(code)).filter((each) => /\p{Private_Use}/u.test(each));
  return icons.length > mapped.length / 2 && icons.some((icon) => characters.includes(icon));
}

/** Browsers use the old `kern` table only if GPOS has no feature of that name. */
const hasKerning = (gpos: Buffer | undefined) => gpos?.includes("kern") ?? false;
