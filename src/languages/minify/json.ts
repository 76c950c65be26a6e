import type { Minified, MinifyOptions } from "./types.ts";

/** Removes white space only, so numbers keep their digits and keys their order. */
export function minifyJson(text: string, { levels, fragment }: MinifyOptions): Minified {
  if (!levels.json) return { text, notes: [] };
  let minified = "";
  let expected: Expected = "a value";
  const open: string[] = [];
  const space = /[\t\n\r ]*/y;
  for (let at = 0; ; ) {
    space.lastIndex = at;
    at += space.exec(text)?.[0].length ?? 0;
    const token = readToken(text, at);
    const next: Expected | undefined = token ? step(expected, token, open) : undefined;
    if (!next) {
      if (at === text.length && expected === "the end") return { text: minified, notes: [] };
      const found = text[at] === '"' && !token ? "this string is not valid" : `expected ${expected}`;
      return { text, notes: fragment ? [] : [{ severity: "warning", message: `invalid JSON: ${found}`, offset: at }] };
    }
    minified += token;
    at += token.length;
    expected = next;
  }
}

type Expected = "a value" | "a value or ]" | "a key" | "a key or }" | ":" | ", or ]" | ", or }" | "the end";

const simpleToken = /[[\]{}:,]|true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
// In pieces, because one pattern for a whole string overflows the stack on megabytes of escapes.
const stringPiece = /[ !#-[\]-\uffff]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;

/** The token at `start`, or "" if none is there. */
function readToken(text: string, start: number): string {
  simpleToken.lastIndex = start;
  if (text[start] !== '"') return simpleToken.exec(text)?.[0] ?? "";
  let end = start + 1;
  for (stringPiece.lastIndex = end; stringPiece.test(text); ) end = stringPiece.lastIndex;
  return text[end] === '"' ? text.slice(start, end + 1) : "";
}

/** What may follow `token`, or nothing if it is out of place. `open` holds the closing brackets still due. */
function step(expected: Expected, token: string, open: string[]): Expected | undefined {
  const afterValue = () => (open.length === 0 ? "the end" : open.at(-1) === "]" ? ", or ]" : ", or }");
  if (token === "]" || token === "}") return expected.endsWith(token) && open.pop() ? afterValue() : undefined;
  if (token === ",") return expected === ", or ]" ? "a value" : expected === ", or }" ? "a key" : undefined;
  if (token === ":") return expected === ":" ? "a value" : undefined;
  if (expected.startsWith("a key")) return token.startsWith('"') ? ":" : undefined;
  if (!expected.startsWith("a value")) return undefined;
  if (token !== "[" && token !== "{") return afterValue();
  open.push(token === "[" ? "]" : "}");
  return token === "[" ? "a value or ]" : "a key or }";
}
