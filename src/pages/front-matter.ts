import { type FileType, languageOf } from "../formats/index.ts";
import { type Data, isTable, type Table } from "../source/data.ts";
import { Mistake, type Source, type Span } from "../source/diagnostic.ts";
import { parseToml } from "../source/toml.ts";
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
const TOML_BLOCK = /^(\+\+\+[ \t]*\n)([\s\S]*?\n)??\+\+\+[ \t]*(?:\n|$)/;
const TOML_KEY_LINE = /^[ \t]*(?:[\w.-]+|"[^"\n]*"|'[^'\n]*')[ \t]*=[ \t]*[^\s=]/m;

function asBoolean(value: Data | undefined): boolean | undefined {
  if (typeof value !== "string") return typeof value === "boolean" ? value : undefined;
  return /^(?:true|yes|on)$/i.test(value) || (/^(?:false|no|off|none|nil)$/i.test(value) ? false : undefined);
}

function withBooleans(data: Table): Table {
  for (const key of ["draft", "outline", "layout"]) {
    const value = asBoolean(data[key]);
    if (value !== undefined) data[key] = value;
  }
  return data;
}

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
  return withBooleans(data);
}

const blank = (text: string): string => text.replace(/./g, " ");

function blockOf(data: Table, source: Source, start: number, end: number, first?: Block): Block {
  return {
    data: first ? { ...first.data, ...data } : data,
    spanOf(key) {
      if (first && !Object.hasOwn(data, key)) return first.spanOf(key);
      const line = new RegExp(`^ *["']?${key}["']? *:[ \\t]*`, "m").exec(source.text.slice(start, end));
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
  if (!whole || !TOML_KEY_LINE.test(inside)) return withoutFrontMatter(source);
  const { data, offsetOf } = parseToml(source, opening.length, opening.length + inside.length);
  const spanOf = (key: string) => ({ source, offset: offsetOf(key.split(".")) });
  return { blocks: [{ data: withBooleans(data), spanOf }], source, start: whole.length };
}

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
    if (!found || !data) break;
    blocks.push(blockOf(data, source, start, found.index, blocks[0]));
    start = separator.lastIndex;
    if (found[1] !== undefined) body = withLiteralBody(source, start, found[1]);
  }
  return blocks.length > 0 ? { blocks: blocks as Divided["blocks"], source: body, start } : withoutFrontMatter(source);
}

export const divide = (source: Source): Divided => (source.text.startsWith("+++") ? divideToml : divideYaml)(source);

/** The keys that webby reads. */
const KEYS = [
  ..."draft layout output filename directory extension filter outline each".split(" "),
  ..."title date created_at excerpt tags author".split(" "),
];
const KNOWN_KEY_LINE = new RegExp(`^[ \\t]*["']?(?:${KEYS.join("|")}|published)["']?[ \\t]*[:=：]`, "im");
const DRAFT_LINE = /^[ \t]*(?:draft *[:=] *(?:true|yes)|published *[:=] *false|status: *draft)[ \t]*$/im;
const ANY_KEY_LINE = /^[ \t]*["']?[\p{L}\p{N}_-]+["']?[ \t]*(?:[:：](?!\/)|=)/u;
/** A delimiter, or a mistyped one: too long, too short, with a word after it, or made a dash by a word processor. */
const ROUGH_DELIMITER = /^[\s\u200b]*(?:[-+]{2,}|;;;|[-–—]*[–—]-*|- - -)\s*(?:\w+|#.*)?\s*$/;

/** Why the text at the top of a file that has no front matter is not front matter, if it seems meant to be. */
function whyNotFrontMatter(text: string, isPage: boolean): string | undefined {
  const lines = text.split("\n");
  const first = lines.findIndex((line) => ROUGH_DELIMITER.test(line));
  const above = lines.slice(0, first < 0 ? undefined : first).join("\n");

  if (isPage) {
    const [paragraph = ""] = above.trim().split("\n\n", 1);
    const [json] = /^\{\s*"[\s\S]*?\}$/m.exec(paragraph[0] === "{" ? above : "") ?? [];
    if (json && KNOWN_KEY_LINE.test(json.replace(/[{,]/g, "\n"))) return "put the JSON between two lines of ---";
    const isClosed = first > 1 && paragraph === above && KNOWN_KEY_LINE.test(paragraph);
    if (ANY_KEY_LINE.test(paragraph) && (isClosed || DRAFT_LINE.test(paragraph)))
      return "put it between two lines of ---";
  }
  if (first < 0) return undefined;

  const opening = (lines[first] as string).replace(/[ \t]+$/, "");
  const last = lines.findIndex((line, index) => index > first && ROUGH_DELIMITER.test(line));
  const inside = lines.slice(first + 1, last < 0 ? undefined : last).join("\n");
  const [keys = ""] = inside.replace(/^(?:[ \t]*(?:#.*|\[.*\])?\n)*/, "").split("\n\n", 1);
  const isToml = TOML_KEY_LINE.test(keys.split("\n", 1)[0] as string);
  const delimiter = isToml ? "+++" : "---";
  const isAtTop = above.replace(/<!--[\s\S]*?-->/g, "").trim() === "";

  if (text.startsWith("+++") && last > 0 && opening === "+++" && inside.trim() === "")
    return "remove it, or give it a key such as title";
  if (!ANY_KEY_LINE.test(keys)) return undefined;
  // Further down, it is more likely a rule above some prose, or an example in a code block.
  if (!isAtTop && (first > 3 || /```|~~~|<pre|^\s/.test(`${opening}${above}`) || !DRAFT_LINE.test(keys)))
    return undefined;
  // Prose such as `Note: …` may follow a rule too, so a rule that is not the delimiter needs better evidence.
  if (opening.trim() !== delimiter && !KNOWN_KEY_LINE.test(keys)) return undefined;

  if (first > 0) return "its first line must be the first of the file";
  if (opening.startsWith("\u200b")) return "remove the zero-width space that the file starts with";
  if (opening !== delimiter) return `${isToml ? "TOML" : "YAML"} goes between two lines of exactly ${delimiter}`;
  if (!isToml && !KEY_LINE.test(keys)) return "put a colon and a space after each key";
  return `end it with a line of exactly ${delimiter}`;
}

/** How other generators hide a page, and misspellings of `draft`. */
function seemsToHide(key: string, value: Data): boolean {
  if (/^(?:publish|published|render)$/i.test(key)) return asBoolean(value) === false;
  if (/^(?:status|visibility)$/i.test(key)) return /^(?:draft|private)$/i.test(String(value));
  if (/^_?build$/.test(key)) return isTable(value) && /^(?:never|link|false)$/.test(String(value.render));
  if (/^(?:expiry|unpublish)date$/i.test(key)) return Boolean(value);
  return (
    /^(?:(?:is[-_]?)?drafts?|darft|draf|drat|draught|unpublished|headless)$/i.test(key) && asBoolean(value) === true
  );
}

/** Keys that do not do what their author expects. */
function keyWarnings({ data, spanOf }: Block, isToml: boolean): Mistake[] {
  const write = (value: boolean) => `draft${isToml ? " =" : ":"} ${value}`;
  return Object.entries(data).flatMap(([key, value]) => {
    const warning = (message: string, hint: string, path = key) => new Mistake(message, { at: spanOf(path), hint });
    if (data.draft == null && key !== "draft" && seemsToHide(key, value)) {
      const hint = `write ${write(true)} to hide it, or ${write(false)} if it is meant to be published`;
      return warning(`${key} does not hide a page, so this one is published`, hint);
    }
    if (data.draft == null && isToml && isTable(value) && value.draft === true) {
      const message = `this draft belongs to the table ${key}, so the page is published`;
      return warning(message, "move it above the first table", `${key}.draft`);
    }
    const known = key.toLowerCase();
    if (!KEYS.includes(known) || Object.hasOwn(data, known) || (known === "draft" && !(asBoolean(value) ?? value)))
      return [];
    return warning(`${key} is only a variable, because keys are case-sensitive`, `did you mean ${known}?`);
  });
}

/** Front matter that is published as text, and keys that are not read as their author expects. */
export function frontMatterWarnings({ blocks, source, start }: Divided, type: FileType): Mistake[] {
  if (type === "text") return [];
  const top = source.text.slice(start, start + 5000);
  const asText = (hint: string, offset: number) =>
    new Mistake("this is not read as front matter, so it is left as text", { at: { source, offset }, hint });
  if (start === 0) {
    const hint = whyNotFrontMatter(top, languageOf(type) === "html");
    return hint ? [asText(hint, 0)] : [];
  }
  const warnings = blocks.flatMap((block) => keyWarnings(block, source.text.startsWith("+++")));
  const [, gap = "", line = ""] = /^(\n*(?:(?:---|\+\+\+)\n)?)(.*)/.exec(top) ?? [];
  if (DRAFT_LINE.test(line)) warnings.push(asText("move it into the front matter above", start + gap.length));
  return warnings;
}
