import { scanScript } from "../../markup/js-tokens.ts";
import { type Edit, splice } from "../../markup/splice.ts";

export interface ScriptParts {
  /** What its strings and templates hold. */
  strings: string[];
  /** The script without its comments and long strings, so that a search for code finds only code. */
  code: string;
  /** A library acts only on elements that are marked for it. */
  isLibrary: boolean;
}

const libraryMark = /^\s*\/\*!|@license|\bdefine\.amd\b|\.fn\.(?:\w+\s*=\s*function|extend\()/;
const LONGEST_HAND_WRITTEN = 30_000;
const LONGEST_KEPT = 200;

export function partsOfScript(script: string): ScriptParts {
  const strings: string[] = [];
  const edits: Edit[] = [];
  for (const { opener, start, end } of scanScript(script)) {
    if (/^["'`]$/.test(opener)) strings.push(script.slice(start, end));
    if (/^(?:\/[/*]|<!--)$/.test(opener) || end - start > LONGEST_KEPT) edits.push({ start, end, text: "" });
  }
  const isLibrary = script.length > LONGEST_HAND_WRITTEN || libraryMark.test(script);
  return { strings, code: splice(script, edits), isLibrary };
}
