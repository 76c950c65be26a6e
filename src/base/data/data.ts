import type { Node as JsonNode, ParseError } from "jsonc-parser";
import { Mistake, type Source } from "../diagnostic.ts";
import { loadLibrary } from "../library.ts";
import { quietly } from "../quietly.ts";

export type Data = null | boolean | number | string | Data[] | Table;
export type Table = { [key: string]: Data };

export const NO_BREAK_HINT = "this line holds a no-break space, which only looks like a space";

export const FENCE_HINT = "remove the lines of backticks, which belong to Markdown";

export function isTable(value: unknown): value is Table {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/**
 * JavaScript moves the keys that are whole numbers to the front of an object, so a table with such keys lists its order
 * under this one. Being data, the order survives the cache and the way to another thread.
 */
export const ORDER = "\0order";

export function tableOf<T>(entries: readonly (readonly [string, T])[]): Record<string, T> {
  const table = Object.fromEntries(entries);
  if (!entries.some(([key]) => /^\d+$/.test(key))) return table;
  const written = [...new Set(entries.map(([key]) => key))];
  return Object.keys(table).every((key, at) => key === written[at]) ? table : { ...table, [ORDER]: written as T };
}

/** A table's keys, in the order in which they were written. */
export function keysIn(table: Record<string, unknown>): string[] {
  const [keys, order] = [Object.keys(table), table[ORDER]];
  if (!Array.isArray(order)) return keys;
  return [...new Set([...order, ...keys])].filter((key) => key !== ORDER && Object.hasOwn(table, key));
}

export const entriesIn = <T>(table: Record<string, T>): [string, T][] =>
  keysIn(table).map((key) => [key, table[key] as T]);

/** Later tables win, and tables within them merge by key too. */
export function mergeTables(under: Table, over: Table): Table {
  const merged = entriesIn(over).map(([key, value]): [string, Data] => {
    const old = Object.hasOwn(under, key) ? under[key] : undefined;
    return [key, isTable(old) && isTable(value) ? mergeTables(old, value) : value];
  });
  return tableOf([...entriesIn(under), ...merged]);
}

/** Common slips, each known by the text at which the parser stops. */
const JSON_SLIPS: [RegExp, string][] = [
  [/^\S*\u00a0/, NO_BREAK_HINT],
  [/^[\p{Cf}\p{Z}]/u, "an invisible character stands here: delete it"],
  [/^(?:\/[/*]|#)/, "JSON has no comments: remove it, or use YAML or TOML"],
  [/^```/, FENCE_HINT],
  [/^[“”„‘’]/, "use straight double quotes"],
  [/^'/, "use double quotes, not single ones"],
  [/^(?:true|false|null|none)\b(?!\s*:)/i, "write true, false or null, in lower case"],
  [/^-?(?:NaN|Infinity|undefined)\b/, "JSON has no such value: write null"],
  [/^[\p{L}_$]/u, "put keys and text in double quotes"],
  [/^[+.]\d/, "start a number with a digit or a minus sign"],
];

/** What to do about a parser's error, where its code does not tell. */
function jsonHint(code: string, text: string, offset: number): string | undefined {
  const [before, after] = [text.slice(0, offset).trimEnd(), text.slice(offset, offset + 100)];
  if (after === "") return before ? "the file ends too soon: look for a missing ] or }" : "the file is empty";
  if (before.endsWith(",") && /^[\]}]/.test(after)) return "remove the comma after the last item";
  if (/^(?:InvalidEscapeCharacter|InvalidUnicode)$/.test(code)) return "write a backslash as \\\\";
  if (code === "InvalidCharacter") return "write a tab as \\t";
  if (code === "UnexpectedEndOfString") return "close the quotes on this line, and write a line break as \\n";
  if (code === "EndOfFileExpected" && /^,?\s*[[{]/.test(after)) return "put the values in one list: [a, b]";
  if (/(?<![\d.])0$/.test(text.slice(0, offset)) && /^\d/.test(after)) return "drop the leading zero, or use quotes";
  if (code === "CommaExpected") return undefined;
  return JSON_SLIPS.find(([pattern]) => pattern.test(after))?.[1];
}

/** `JSON.parse` reorders keys that are numbers, and rounds a long whole number such as an id. */
const NEEDS_TREE = /"\d+"\s*:|[:,[]\s*-?\d{16}/;

function dataOf({ type, value, children = [], offset, length }: JsonNode, text: string): Data {
  if (type === "array") return children.map((item) => dataOf(item, text));
  if (type === "object")
    return tableOf(children.map(({ children: [key, item] = [] }) => [key?.value, dataOf(item as JsonNode, text)]));
  const written = type === "number" ? text.slice(offset, offset + length) : "";
  return /^-?\d+$/.test(written) && !Number.isSafeInteger(value) ? written : value;
}

export const jsonc = (): typeof import("jsonc-parser") => loadLibrary("jsonc-parser");

export function parseJson(source: Source): Data {
  try {
    const data = JSON.parse(source.text);
    return NEEDS_TREE.test(source.text) ? dataOf(jsonc().parseTree(source.text) as JsonNode, source.text) : data;
  } catch (error) {
    // The engine's own message often leaves the place out. The library throws only on text that is nested too deeply.
    const { parse, printParseErrorCode } = jsonc();
    const errors: ParseError[] = [];
    quietly(() => parse(source.text, errors, { disallowComments: true }));
    const [first] = errors;
    if (!first) throw new Mistake(`bad JSON: ${(error as Error).message}`, { at: { source, offset: 0 } });
    const code = printParseErrorCode(first.error);
    const hint = jsonHint(code, source.text, first.offset);
    const reason = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new Mistake(`bad JSON: ${reason}`, { at: { source, offset: first.offset }, hint });
  }
}
