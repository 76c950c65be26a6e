const u16 = (...list) => Buffer.from(list.flatMap((n) => [n >> 8, n]));
const u32 = (...list) => Buffer.from(list.flatMap((n) => [n >> 24, n >> 16, n >> 8, n]));
const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

/** A TrueType font that draws a triangle for each of the ordered `characters`. */
export function triangleFont(characters: string, { isMaths = false } = {}): Buffer {
  const codes = Array.from(characters, (character) => character.codePointAt(0));
  const count = codes.length + 1;
  const groups = codes.flatMap((code, index) => [code, code, index + 1]);
  const glyph = bytesOf(u16(1, 0, 0, 500, 500, 2, 0), [1, 1, 1], u16(0, 500, -250, 0, 0, 500), [0, 0, 0]);
  const tables = Object.entries({
    ...(isMaths && { MATH: u16(1, 0, 0, 0, 0, 0) }),
    cmap: bytesOf(u16(0, 1, 3, 10), u32(12), u16(12, 0), u32(16 + 12 * codes.length, 0, codes.length, ...groups)),
    glyf: bytesOf(...Array(count).fill(glyph)),
    head: bytesOf(
      u32(0x10000, 0x10000, 0, 0x5f0f3cf5),
      u16(0, 1000),
      u32(0, 0, 0, 0),
      u16(0, 0, 500, 500, 0, 8, 2, 1, 0, 0),
    ),
    hhea: u16(1, 0, 800, -200, 0, 600, 0, 0, 500, 1, 0, 0, 0, 0, 0, 0, 0, count),
    hmtx: bytesOf(...Array(count).fill(u16(600, 0))),
    loca: u32(...Array.from({ length: count + 1 }, (_, index) => index * glyph.length)),
    maxp: u16(1, 0, count, 3, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0),
  });
  let end = 12 + 16 * tables.length;
  const rows = tables.map(([name, { length }]) => {
    end += length;
    return bytesOf(name, u32(0, end - length, length));
  });
  return bytesOf(u32(0x10000), u16(tables.length, 128, 3, 0), ...rows, ...tables.map(([, data]) => data));
}
