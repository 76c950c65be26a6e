import { isTable, type Table } from "../../../../base/data/data.ts";
import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { folderOf, tidyPath } from "../../../../base/paths.ts";
import type { Conversion } from "../../conversion.ts";
import { checkDepth } from "../../nesting.ts";
import { readJson } from "./json.ts";

/** The steps from the data, or from the element of the innermost range. */
export interface Name {
  isElement: boolean;
  steps: string[];
}

export interface Print {
  kind: "print";
  how: "value" | "length" | "quote";
  /** None if the expression cannot be read. */
  name?: Name;
  written: string;
  at: Span;
}

export interface Reference {
  kind: "include" | "extend";
  path: string;
  params: Table;
  body: Node[];
  at: Span;
}

export interface Test {
  kind: "if";
  name: Name;
  operator: string;
  value: string;
  body: Node[];
  at: Span;
}

type Range = { kind: "range"; name: Name; body: Node[]; at: Span };
type Statement = Reference | Test | Range | { kind: "slot"; at: Span };
export type Node = string | Print | Statement;

export interface Template {
  nodes: Node[];
  references: Reference[];
  hasSlot: boolean;
}

const STATEMENT = /^<!--\s*(@include|@slot|[#/](?:extend|if|range))(?=\s|-->)(.*)-->$/s;
const WORD = /^(?:"([^"]*)"|'([^']*)'|([^\s"']\S*))(.*)$/s;
const OPERATORS = ["==", "!=", "has", "lacks"];

/** From `.a.b`, `#.a`, `.` or `#.`. */
function nameOf(path: string): Name | undefined {
  const [, mark, rest] = /^(#?)\.((?:[^\s.]+(?:\.[^\s.]+)*)?)$/.exec(path) ?? [];
  return rest === undefined ? undefined : { isElement: mark === "#", steps: rest ? rest.split(".") : [] };
}

function statementName(word: string, at: Span): Name {
  const name = word ? nameOf(word.startsWith("#.") ? word : `.${word}`) : undefined;
  if (name) return name;
  throw new Mistake(`expected a name such as owner.name or #.name, but found ${word || "nothing"}`, { at });
}

function takeWord(text: string, what: string, at: Span): [word: string, rest: string] {
  const [, double, single, bare, rest = ""] = WORD.exec(text) ?? [];
  const word = double ?? single ?? bare;
  if (word === undefined) throw new Mistake(text ? "a quote here is never closed" : `this needs ${what}`, { at });
  return [word, rest.trim()];
}

function paramsOf(json: string, at: Span, conversion: Conversion): Table {
  let params: unknown;
  try {
    params = JSON.parse(json);
  } catch (error) {
    throw new Mistake(`bad JSON: ${(error as Error).message}`, { at });
  }
  if (!isTable(params)) throw new Mistake("the parameters must be a JSON object", { at });
  return readJson(json, conversion, at) as Table;
}

function statementOf(kind: string, text: string, at: Span, conversion: Conversion): Statement {
  if (kind === "slot") return { kind, at };
  if (kind === "range") return { kind, name: statementName(text, at), body: [], at };
  if (kind === "include" || kind === "extend") {
    const [file, json] = takeWord(text, "a file", at);
    const params = paramsOf(json || "{}", at, conversion);
    return { kind, path: tidyPath(`${folderOf(at.source.path)}/${file}`), params, body: [], at };
  }
  const [, word = "", operator = "", last = ""] = /^(\S*)\s*(\S*)\s*(.*)$/s.exec(text) ?? [];
  const name = statementName(word, at);
  if (!OPERATORS.includes(operator)) {
    const message = operator ? `no operator is named ${operator}` : "this needs an operator";
    throw new Mistake(message, { at, hint: "try ==, !=, has or lacks" });
  }
  const [value, more] = takeWord(last, "a value", at);
  if (more) throw new Mistake(`${more} follows the value`, { at, hint: "put a value of several words in quotes" });
  return { kind: "if", name, operator, value, body: [], at };
}

function addLine(line: string, { source, offset }: Span, nodes: Node[]): void {
  let from = 0;
  for (let start = line.indexOf("{{"); start >= 0; start = line.indexOf("{{", from)) {
    const end = line.indexOf("}}", start + 2);
    if (end < 0) break;
    nodes.push(line.slice(from, start));
    from = end + 2;
    const [, word, path = ""] = /^(?:(length|len|size|quote)\s+)?(.*)$/s.exec(line.slice(start + 2, end).trim()) ?? [];
    const how = word === "quote" ? word : word ? "length" : "value";
    const at = { source, offset: offset + start };
    nodes.push({ kind: "print", how, name: nameOf(path), written: line.slice(start, from), at });
  }
  nodes.push(`${line.slice(from)}\n`);
}

export function reportLaterTags(source: Source, conversion: Conversion): void {
  for (const { 0: found, index: offset } of source.text.matchAll(/<(?:mend|pkg):[\w.-]+/g))
    conversion.unconverted(`${found}>`, { source, offset }, "it belongs to a later version of mend");
}

export function parseTemplate(source: Source, conversion: Conversion): Template {
  const template: Template = { nodes: [], references: [], hasSlot: false };
  reportLaterTags(source, conversion);
  const open: (Reference | Test | Range)[] = [];
  for (const { 0: whole, index } of source.text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    const line = whole.replace(/\n$/, "");
    const block = open.at(-1);
    const nodes = block?.body ?? template.nodes;
    const [, keyword, rest = ""] = STATEMENT.exec(line.trim()) ?? [];
    if (!keyword || rest.includes("-->")) {
      addLine(line, { source, offset: index }, nodes);
      continue;
    }
    const at = { source, offset: index + line.indexOf("<") };
    if (keyword.startsWith("/")) {
      const hint = block && `the open block ends with /${block.kind}`;
      if (open.pop()?.kind !== keyword.slice(1)) throw new Mistake(`${keyword} has no block to end`, { at, hint });
      continue;
    }
    const statement = statementOf(keyword.slice(1), rest.trim(), at, conversion);
    nodes.push(statement);
    if (statement.kind === "slot") {
      if (template.hasSlot) throw new Mistake("a file can have only one @slot", { at });
      template.hasSlot = true;
      continue;
    }
    if ("params" in statement) template.references.push(statement);
    if (statement.kind !== "include") checkDepth(open.push(statement) + 1, at);
  }
  const block = open.at(-1);
  if (block) {
    throw new Mistake(`this #${block.kind} is never closed`, { at: block.at, hint: `end it with /${block.kind}` });
  }
  return template;
}
