import type { Pixels } from "./likeness.ts";

const TILE = 128;
const TILES = 12;

/**
 * A small picture that is as hard to encode as the given one: a column of its tiles, from the busiest to the calmest.
 * Blank tiles are left out, or wide margins would excuse damage to what stands between them.
 */
export function sampleOf(picture: Pixels): Pixels {
  if (picture.width * picture.height <= TILES * TILE * TILE) return picture;
  const [width, height] = [Math.min(TILE, picture.width), Math.min(TILE, picture.height)];
  const tiles: { rows: Uint8Array[]; detail: number }[] = [];
  for (const top of startsOf(picture.height, height)) {
    for (const left of startsOf(picture.width, width)) {
      const rows = Array.from({ length: height }, (_, y) => {
        const start = ((top + y) * picture.width + left) * 4;
        return picture.data.subarray(start, start + width * 4);
      });
      tiles.push({ rows, detail: detailOf(rows) });
    }
  }
  const ranked = tiles.sort((a, b) => b.detail - a.detail).filter(({ detail }, rank) => detail > 0 || rank === 0);
  const count = Math.min(TILES, ranked.length);
  const chosen = Array.from(
    { length: count },
    (_, index) => ranked[Math.floor(((index + 0.25) * ranked.length) / count)],
  );
  return { data: Buffer.concat(chosen.flatMap((tile) => tile?.rows ?? [])), width, height: height * count };
}

/** The last tile overlaps the one before it. */
const startsOf = (length: number, tile: number) =>
  Array.from({ length: Math.ceil(length / tile) }, (_, index) => Math.min(index * tile, length - tile));

/** How much the pixels of every fourth row differ from those to their left and above. */
function detailOf(rows: readonly Uint8Array[]): number {
  let detail = 0;
  for (let y = 0; y < rows.length; y += 4) {
    const [row = [], above = row] = [rows[y], rows[y - 4]];
    for (let at = 4; at < row.length; at++) {
      const value = row[at] ?? 0;
      if (row[at | 3]) detail += Math.abs(value - (row[at - 4] ?? 0)) + Math.abs(value - (above[at] ?? 0));
    }
  }
  return detail;
}
