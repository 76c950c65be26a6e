import { remember } from "../base/memo.ts";

/** What ends a stretch of text. `path` is like `)`, but a comma before `name =` ends it too. */
export type Until = "end" | ")" | "path" | `string ${string}` | `quote ${string}`;

function patternFor(until: Until): RegExp {
  const quote = until.slice(-1);
  if (until === "end") return /#!|<\/?[A-Z]/g;
  if (until === ")") return /#!|[()]|<\/?[A-Z]/g;
  if (until === "path") return /#!|[()]|,(?=\s*[\p{L}_][\p{L}\p{N}_-]*\s*=(?!=))/gu;
  if (until.startsWith("string")) return new RegExp(`#!|${quote}|\\\\(?:u[\\da-fA-F]{4}|[\\\\"'/ntrbf])`, "g");
  return quote === " " ? /#!|\s|\/?>/g : new RegExp(`#!|${quote}`, "g");
}

const patterns = new Map<Until, RegExp>();

/** The next thing that may not be plain text: a call, a tag, a parenthesis, an escape, or the end of the stretch. */
export function nextStop(text: string, from: number, until: Until): { stop?: string; index: number } {
  const pattern = remember(patterns, until, () => patternFor(until));
  pattern.lastIndex = from;
  const found = pattern.exec(text);
  return { stop: found?.[0], index: found?.index ?? text.length };
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f" };

/** The character that an escape in a string stands for. */
export const unescaped = (stop: string): string =>
  stop[1] === "u" ? String.fromCharCode(Number.parseInt(stop.slice(2), 16)) : (ESCAPES[stop.slice(1)] ?? stop.slice(1));
