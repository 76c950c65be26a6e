const WORD = /[\p{L}\p{M}\p{N}]+/gu;
/** Link destinations and tags, whose words a page does not show. */
const UNSHOWN = /\]\([^()\n]*\)|\]\[[^[\]\n]*\]|<\/?[a-z][a-z\d-]*\s[^<>\n]*=[^<>\n]*>/gi;
/** How many words on each side of the click are compared. */
const CONTEXT = 20;

/**
 * The offset in Markdown of the word that lies between `before` and `after` in its rendered text. Only words are
 * compared, as markup, curled quotes and macros change the rest.
 */
export function caretIn(source: string, before: string, after: string): number {
  const words = [...source.replace(UNSHOWN, (text) => " ".repeat(text.length)).matchAll(WORD)];
  const clicked = before.match(WORD)?.length ?? 0;
  const shown = `${before} ${after}`.match(WORD) ?? [];
  const nearby = Array.from({ length: 2 * CONTEXT + 1 }, (_, index) => (index % 2 ? (index + 1) / 2 : -index / 2));
  const matches = (index: number, step: number) => words[index + step]?.[0] === (shown[clicked + step] ?? "");
  const scoreAt = (index: number) =>
    nearby.reduce((sum, step) => sum + +matches(index, step) / (2 + Math.abs(step)), 0);

  // Among repeats of the same text, the one that is as far through the source as the click is through the page.
  const expected = (clicked / shown.length) * words.length;
  let [best, bestScore] = [0, -1];
  for (const index of words.keys()) {
    const score = scoreAt(index);
    const isNearer = Math.abs(index - expected) < Math.abs(best - expected);
    if (score > bestScore || (score === bestScore && isNearer)) [best, bestScore] = [index, score];
  }
  // Words that only one side has, such as a list's numbers, shift the best match a little.
  const shift = nearby.find((step) => matches(best + step, 0)) ?? 0;
  return words[best + shift]?.index ?? 0;
}
