import { parse, TomlError } from "smol-toml";
import { Mistake, type Source } from "../diagnostic.ts";
import { lazy } from "../memo.ts";
import { type Data, isTable, NO_BREAK_HINT, type Table, tableOf } from "./data.ts";

type Path = readonly PropertyKey[];
type Spot = { offset: number; literal?: string };

const tokens =
  /#.*|"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|[[\]{}=,]|(?:[^\s[\]{}=,#"']|(?<=\d) (?=\d\d:))+/g;

/** Where each key of valid TOML stands, which the parser does not tell. */
function locateKeys(text: string): Map<string, Spot> {
  const list = [...text.matchAll(tokens)].filter(([token]) => token[0] !== "#");
  const spots = new Map<string, Spot>();
  const lastItem = new Map<string, number>();
  let at = 0;
  const peek = () => list[at]?.[0];
  const mark = (path: Path, offset = list[at]?.index ?? 0) => {
    if (!spots.has(path.join("\0"))) spots.set(path.join("\0"), { offset });
    return path;
  };
  function key(base: Path, end: string): Path {
    let path = base;
    for (; at < list.length && peek() !== end; at++) {
      const token = peek() as string;
      for (const name of /^["']/.test(token) ? [token.slice(1, -1)] : token.split(".").filter(Boolean)) {
        const item = path === base ? undefined : lastItem.get(path.join("\0"));
        path = mark(item === undefined ? [...path, name] : [...path, item, name]);
      }
    }
    at++;
    return path;
  }
  function value(path: Path): void {
    const token = list[at++]?.[0];
    const end = token === "[" ? "]" : token === "{" ? "}" : undefined;
    if (!end) return void Object.assign(spots.get(path.join("\0")) ?? {}, { literal: token });
    for (let index = 0; at < list.length && peek() !== end; index++) {
      value(end === "]" ? mark([...path, index]) : key(path, "="));
      if (peek() === ",") at++;
    }
    at++;
  }
  for (let table: Path = []; at < list.length; ) {
    if (peek() !== "[") {
      value(key(table, "="));
      continue;
    }
    const offset = list[at++]?.index;
    const isItem = peek() === "[" && ++at > 0;
    table = key([], "]");
    if (!isItem) continue;
    const index = (lastItem.get(table.join("\0")) ?? -1) + 1;
    lastItem.set(table.join("\0"), index);
    table = mark([...table, index], offset);
    at++;
  }
  return spots;
}

export const BACKSLASH_HINT = "a backslash in double quotes starts an escape: use forward slashes, or single quotes";

function hintFor(line: string): string | undefined {
  if (line.includes("\u00a0")) return NO_BREAK_HINT;
  if (/"[^"]*\\/.test(line)) return BACKSLASH_HINT;
  if (/[“”‘’]/.test(line)) return "use straight quotes";
  if (/=\s*(?:True|False|TRUE|FALSE|yes|no)\s*$/.test(line)) return "write true or false, in lower case";
  if (/^\s*[\w-]+:/.test(line)) return "write key = value, with an equals sign";
  if (/^\s*\[(target|feed)\]/.test(line)) return `write [${line.trim()}], with two brackets`;
  if (/=\s*(?!true|false)[a-z./_]/i.test(line)) return "put text in quotes";
  return undefined;
}

interface Toml {
  data: Table;
  /** Where a key is written in the file, or else the nearest table around it. */
  offsetOf(path: Path): number;
}

/** The TOML between two offsets of a file. Dates stay text, so that no time zone can move them. */
export function parseToml(source: Source, start = 0, end = source.text.length): Toml {
  const text = source.text.slice(start, end);
  let parsed: unknown;
  try {
    parsed = parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const lines = text.split("\n", error.line);
    const line = lines.pop() ?? "";
    const offset = lines.reduce((sum, each) => sum + each.length + 1, Math.min(error.column - 1, line.length));
    const reason = error.message.split("\n", 1)[0]?.replace("Invalid TOML document: ", "");
    throw new Mistake(`bad TOML: ${reason}`, { at: { source, offset: start + offset }, hint: hintFor(line) });
  }
  const spots = lazy(() => locateKeys(text));
  const literalAt = (path: Path) => spots().get(path.join("\0"))?.literal;
  const mayDropZeros = /\d\.\d*0\b/.test(text);

  // Dates, and numbers such as 1.10, print as they were typed.
  function asTyped(value: unknown, path: Path): Data {
    if (Array.isArray(value)) return value.map((item, index) => asTyped(item, [...path, index]));
    if (isTable(value)) {
      const keys = Object.keys(value);
      if (/^\d+$/.test(keys[0] ?? "")) keys.sort((a, b) => offsetOf([...path, a]) - offsetOf([...path, b]));
      return tableOf(keys.map((key) => [key, asTyped(value[key], [...path, key])]));
    }
    if (value instanceof Date) return literalAt(path) ?? value.toISOString();
    if (typeof value === "number" && mayDropZeros) return /^-?\d+\.\d*0$/.exec(literalAt(path) ?? "")?.[0] ?? value;
    return typeof value === "bigint" ? String(value) : (value as Data);
  }
  const offsetOf = (path: Path): number =>
    path.length === 0 ? 0 : (spots().get(path.join("\0"))?.offset ?? offsetOf(path.slice(0, -1)));
  return { data: asTyped(parsed, []) as Table, offsetOf: (path) => start + offsetOf(path) };
}
