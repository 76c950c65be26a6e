import { lazy } from "../source/memo.ts";
import { charactersToKeep } from "./characters.ts";

/** The font is damaged. The message goes after the file's name. */
export class FontError extends Error {}

const loadLibraries = lazy(async () => {
  const [{ default: subset }, { default: fontverter }] = await Promise.all([
    import("subset-font"),
    import("fontverter"),
  ]);
  return { subset, fontverter };
});

/**
 * A TrueType, OpenType, WOFF or WOFF2 font as WOFF2, with what it takes to draw `characters` and Basic Latin.
 * Features and variable axes stay. Throws `FontError`.
 */
export async function subsetFont(bytes: Uint8Array, characters: string): Promise<Buffer> {
  const { subset, fontverter } = await loadLibraries();
  try {
    const whole = await fontverter.convert(Buffer.from(bytes), "sfnt");
    const before = tablesOf(whole);
    const part = await subset(whole, charactersToKeep(characters), { targetFormat: "sfnt", preserveNameIds: LICENCE });
    const after = tablesOf(part);
    // HarfBuzz drops the tables that it cannot subset. Without these, text would move or lose its colours.
    const needed = ["cmap", "SVG ", "morx", "kerx", ...(hasKerning(before.get("GPOS")) ? [] : ["kern"])];
    const isIntact = needed.every((name) => after.has(name) || !before.has(name));
    // Browsers reject a font that has no outline at all, and then take the line's height from another.
    const isEmpty = (after.get("glyf")?.length ?? Infinity) < SMALLEST_GLYPH;
    return await fontverter.convert(isIntact && !isEmpty ? part : whole, "woff2");
  } catch (error) {
    throw new FontError(`is damaged, or is not a font (${(error as Error).message})`);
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

/** Browsers use the old `kern` table only if GPOS has no feature of that name. */
const hasKerning = (gpos: Buffer | undefined) => gpos?.includes("kern") ?? false;
