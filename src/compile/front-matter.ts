import { isTable, type Table } from "../source/data.ts";
import { Mistake, type Source, type Span } from "../source/diagnostic.ts";
import { parseYaml } from "../source/yaml.ts";

export interface Block {
  data: Table;
  /** Where a key is written, for messages. */
  spanOf(key: string): Span;
}

export interface Divided {
  /** One for each page. A file with no front matter has one that is empty. */
  blocks: [Block, ...Block[]];
  source: Source;
  /** Where the body starts. */
  start: number;
}

const OPENING = /^(?:%YAML.*\n)?---[ \t]*\n/;
const KEY_LINE = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:[\p{L}\p{N}_-]+|"[^"\n]*"):(?:\s|$)/u;
const DROPPED_CALL = /^[ \t]*(?:[\w-]+:|-)[ \t]+(?=#!)/m;
const words = new Map<unknown, boolean>(Object.entries({ yes: true, no: false, none: false, nil: false }));

export const withoutFrontMatter = (source: Source): Divided => ({
  blocks: [{ data: {}, spanOf: () => ({ source, offset: 0 }) }],
  source,
  start: 0,
});

/** The mapping between two offsets, or nothing if that text is not one. */
function readMapping(source: Source, start: number, end: number, isFirst: boolean): Table | undefined {
  const text = source.text.slice(start, end);
  if (!isFirst && !(/^\S/.test(text) && text[0] !== "#" && KEY_LINE.test(text))) return undefined;
  let data: unknown;
  try {
    data = parseYaml(source, start, end) ?? {};
  } catch (error) {
    if (isFirst && KEY_LINE.test(text)) throw error;
  }
  if (!isTable(data)) return undefined;
  const dropped = text.includes("#!") && DROPPED_CALL.exec(text.replace(/[|>][-+]?\n(?:[ \t].*\n|\n)*/g, blank));
  if (dropped) {
    const at = { source, offset: start + dropped.index + dropped[0].length };
    throw new Mistake("YAML would drop this value as a comment", {
      at,
      hint: "put it in quotes; only output expands calls, so for another key use #!SET in the body",
    });
  }
  for (const key of ["draft", "outline", "layout"]) {
    const word = typeof data[key] === "string" ? words.get(data[key].toLowerCase()) : undefined;
    if (word !== undefined) data[key] = word;
  }
  return data;
}

const blank = (text: string): string => text.replace(/./g, " ");

function blockOf(data: Table, source: Source, start: number, end: number, first?: Block): Block {
  return {
    data: first ? { ...first.data, ...data } : data,
    spanOf(key) {
      if (first && !Object.hasOwn(data, key)) return first.spanOf(key);
      const line = new RegExp(`^ *["']?${key}["']?:[ \\t]*`, "m").exec(source.text.slice(start, end));
      return { source, offset: line ? start + line.index + line[0].length : 0 };
    },
  };
}

/** The body as YAML's block scalar. Its lines keep their numbers. */
function withLiteralBody(source: Source, start: number, chomping: string): Source {
  const body = source.text.slice(start).replace(/(?<=^|\n)\.\.\.\s*$/, "");
  const indent = /^ *(?=\S)/m.exec(body)?.[0].length ?? 0;
  const lines = indent > 0 ? body.replace(new RegExp(`^ {1,${indent}}`, "gm"), "") : body;
  const ended = chomping === "+" ? lines : lines.replace(/(?<!\n)\n+$/, chomping === "-" ? "" : "\n");
  return { ...source, text: source.text.slice(0, start) + ended };
}

const SLIPS: [RegExp, string][] = [
  [/^\s+---[ \t]*\n[\w-]+: .*\n(?:.+\n)*---/, "its first line must be the first of the file"],
  [/^---[ \t]*\n[\w-]+:[^\s/].*\n(?:.+\n)*---/, "put a space after each colon"],
  [/^---[ \t]*\n[\w-]+: (?![\s\S]*\n---)/, "end it with a line of ---"],
];

/** Text that looks like front matter, but is published as it stands. */
export function doubtAbout({ source, start }: Divided): Mistake | undefined {
  const hint = start === 0 && SLIPS.find(([pattern]) => pattern.test(source.text.slice(0, 5000)))?.[1];
  return hint
    ? new Mistake("this is not read as front matter, so it is left as text", { at: { source, offset: 0 }, hint })
    : undefined;
}

export function divide(source: Source): Divided {
  const { text } = source;
  const separator = /^(?:\.\.\.[ \t]*\n)?---(?: +\|([-+]?))?[ \t]*(?:\n|$)/gm;
  const blocks: Block[] = [];
  let start = OPENING.exec(text)?.[0].length ?? 0;
  let body = source;
  while (start > 0 && body === source) {
    // A further block starts with a key, so most bodies need not be searched.
    if (blocks.length > 0 && !/^[^\s:]+:\s/.test(text.slice(start, start + 200))) break;
    separator.lastIndex = start;
    const found = separator.exec(text);
    const data = found && readMapping(source, start, found.index, blocks.length === 0);
    if (!found || !data) break;
    blocks.push(blockOf(data, source, start, found.index, blocks[0]));
    start = separator.lastIndex;
    if (found[1] !== undefined) body = withLiteralBody(source, start, found[1]);
  }
  return blocks.length > 0 ? { blocks: blocks as Divided["blocks"], source: body, start } : withoutFrontMatter(source);
}
