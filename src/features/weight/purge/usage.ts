import { type CssToken, decodeEscapes, split } from "../../../markup/css-tokens.ts";
import { splitWords, type Words } from "./words.ts";

/** Says whether a name in a stylesheet may be in use. */
export type IsUsed = (name: string) => boolean;

/** In `keep`, `*` stands for any text, and a leading `.` or `#` is allowed. */
export function usage(words: Words, keep: readonly string[], more: readonly string[] = []): IsUsed {
  const names = new Set([...words.names, ...more]);
  const patterns = keep.map((pattern) => {
    const source = pattern
      .replace(/^[.#]/, "")
      .replace(/[^\w*]/g, "\\$&")
      .replaceAll("*", ".*");
    return new RegExp(`^${source}$`, "is");
  });
  const isKnown = (part: string) => names.has(part) || /^\d*$/.test(part);
  // Minified code is full of strings of a letter or two, which would keep nearly everything.
  const isLong = (affix: string) => affix.length > 2 || /[-_]/.test(affix);
  const hasWord = (word: string) =>
    names.has(word) ||
    words.prefixes.some(
      (prefix) => word.startsWith(prefix) && (isLong(prefix) || /^\d+$/.test(word.slice(prefix.length))),
    ) ||
    words.suffixes.some(
      (suffix) => word.endsWith(suffix) && (isLong(suffix) || names.has(word.slice(0, -suffix.length))),
    ) ||
    words.separators.some((separator) => word.split(separator).every(isKnown));
  return (name) => patterns.some((pattern) => pattern.test(name)) || splitWords(name).every(hasWord);
}

/** Judges only classes and ids. What `:not()` and other functions hold is no reason to drop a selector. */
export function mayMatch(selector: readonly CssToken[], isUsed: IsUsed): boolean {
  let depth = 0;
  let opened = 0;
  for (const [index, { type, text }] of selector.entries()) {
    if (type === "open" && depth++ === 0) opened = index;
    else if (type === "close" && --depth === 0) {
      if (!/^(?:is|where|has)\($/i.test(selector[opened]?.text ?? "")) continue;
      if (!split(selector.slice(opened + 1, index), ",").some((inner) => mayMatch(inner, isUsed))) return false;
    } else if (depth === 0) {
      const name = type === "hash" ? text.slice(1) : type === "word" && selector[index - 1]?.text === "." ? text : "";
      if (name && !isUsed(decodeEscapes(name))) return false;
    }
  }
  return true;
}
