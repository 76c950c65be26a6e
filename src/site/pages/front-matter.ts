import { isTable, type Table } from "../../base/data/data.ts";
import { parseToml } from "../../base/data/toml.ts";
import { parseYaml } from "../../base/data/yaml.ts";
import { Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { KEY_LINE, refuseDoubtful, refuseLateDraft, TOML_KEY_LINE } from "./doubtful.ts";
import { isKnownKey, withKnownKeys } from "./keys.ts";

export interface Block {
  data: Table;
  /** Where a key is written, for messages. */
  spanOf(key: string): Span;
  isToml?: boolean;
}

export interface Divided {
  /** One block for each page. A file with no front matter has one that is empty. */
  blocks: [Block, ...Block[]];
  source: Source;
  /** Where the body starts. */
  start: number;
}

const OPENING = /^\u200b?(?:[ \t]*\n)*(?:%YAML.*\n)?---[ \t]*\n/;
const DROPPED_CALL = /^[ \t]*(?:[\w-]+:|-)[ \t]+(?=#!)/m;
const TOML_BLOCK = /^(\u200b?(?:[ \t]*\n)*\+\+\+[ \t]*(?:\n|(?=[\w-]+ *=)))([\s\S]*?\n)??\+\+\+[ \t]*(?:\n|$)/;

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
  return withKnownKeys(data);
}

const blank = (text: string): string => text.replace(/./g, " ");

function blockOf(data: Table, source: Source, start: number, end: number, first?: Block): Block {
  return {
    data: first ? { ...first.data, ...data } : data,
    spanOf(key) {
      if (first && !Object.hasOwn(data, key)) return first.spanOf(key);
      const line = new RegExp(`^ *["']?${key}["']? *:[ \\t]*`, "im").exec(source.text.slice(start, end));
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

function divideToml(source: Source): Divided {
  const [whole, opening = "", inside = ""] = TOML_BLOCK.exec(source.text) ?? [];
  if (!whole || (inside.trim() && !TOML_KEY_LINE.test(inside))) return withoutFrontMatter(source);
  const { data, offsetOf } = parseToml(source, opening.length, opening.length + inside.length);
  const typed = (key: string) => Object.keys(data).find((each) => each.toLowerCase() === key) ?? key;
  const spanOf = (key: string) => ({ source, offset: offsetOf(typed(key).split(".")) });
  return { blocks: [{ data: withKnownKeys(data), spanOf, isToml: true }], source, start: whole.length };
}

/** A body may start with `Note: …` above a rule. A further block must steer its page, or change a key of the first. */
const isProse = (data: Table, first: Table): boolean =>
  !String(first.output).includes("#!") &&
  !Object.keys(data).some((key) => isKnownKey(key) || Object.hasOwn(first, key));

function divideYaml(source: Source): Divided {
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
    if (!found || !data || (blocks[0] && isProse(data, blocks[0].data))) break;
    blocks.push(blockOf(data, source, start, found.index, blocks[0]));
    start = separator.lastIndex;
    if (found[1] !== undefined) body = withLiteralBody(source, start, found[1]);
  }
  return blocks.length > 0 ? { blocks: blocks as Divided["blocks"], source: body, start } : withoutFrontMatter(source);
}

/** Hugo's front matter may be a JSON object with no delimiters. One with no key that webby knows is the page's text. */
function divideJson(source: Source): Divided {
  const [whole = ""] = /^\s*\{(?:.*|[\s\S]*?\n)\}[ \t]*(?:\n|$)/.exec(source.text) ?? [];
  try {
    const data: Table = JSON.parse(whole);
    if (!Object.keys(data).some(isKnownKey)) return withoutFrontMatter(source);
    return { blocks: [blockOf(withKnownKeys(data), source, 0, whole.length)], source, start: whole.length };
  } catch {
    return withoutFrontMatter(source);
  }
}

/** Splits off the front matter. Where some seems meant but cannot be read, that is a mistake, as it may say `draft`. */
export function divide(source: Source, isPage = false): Divided {
  const mark = /[^\s\u200b]/.exec(source.text)?.[0];
  const divided = (mark === "+" ? divideToml : mark === "{" && isPage ? divideJson : divideYaml)(source);
  const { start, blocks } = divided;
  const top = source.text.slice(start, start + 5000);
  if (start === 0) refuseDoubtful(source, top, isPage);
  else if (blocks[0].data.draft === undefined) refuseLateDraft(source, top, start);
  return divided;
}
