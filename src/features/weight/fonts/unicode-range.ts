/** The first and the last code point. */
export type Range = [first: number, last: number];

const ALL: Range = [0, 0x10ffff];

/** The value of a `unicode-range`. With none, a face covers every character. */
export function parseRanges(value: string): Range[] {
  const ranges = [...value.matchAll(/u\+([\da-f?]{1,6})(?:-([\da-f]{1,6}))?/gi)].map(
    ([, first = "", last = first]): Range => [
      Number.parseInt(first.replaceAll("?", "0"), 16),
      Number.parseInt(last.replaceAll("?", "f"), 16),
    ],
  );
  return ranges.length > 0 ? ranges : [ALL];
}

export const printRanges = (ranges: readonly Range[]): string =>
  ranges.map((ends) => `U+${[...new Set(ends)].map((end) => end.toString(16)).join("-")}`).join(",");

export const intersect = (these: readonly Range[], those: readonly Range[]): Range[] =>
  these
    .flatMap(([a, b]) => those.map(([c, d]): Range => [Math.max(a, c), Math.min(b, d)]))
    .filter(([first, last]) => first <= last);

export function covers(ranges: readonly Range[], character: string): boolean {
  const code = character.codePointAt(0) ?? 0;
  return ranges.some(([first, last]) => first <= code && code <= last);
}

/** The fewest ranges that hold all of the ordered `codes`, but no control code and none of the `skipped` characters. */
export function rangesOf(codes: readonly number[], skipped: string): Range[] {
  const gaps = new Set(Array.from(skipped, (character) => character.codePointAt(0) ?? 0));
  const ranges: Range[] = [];
  let open: Range | undefined;
  const wanted = codes.filter((code) => code > 0x20);
  for (const code of [...wanted, ...gaps].sort((a, b) => a - b)) {
    if (gaps.has(code)) open = undefined;
    else if (open) open[1] = code;
    else {
      open = [code, code];
      ranges.push(open);
    }
  }
  return ranges;
}
