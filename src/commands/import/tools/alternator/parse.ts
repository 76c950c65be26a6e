import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { climbs, tidyPath } from "../../../../base/paths.ts";
import type { Conversion } from "../../conversion.ts";
import { FRONT_MATTER, matchesInCode, probeMarkdown, type Setting } from "../../markdown.ts";
import { reportInk } from "./ink.ts";

export interface Reference {
  path: string;
  at: Span;
}

interface Settings {
  values: Map<string, string>;
  layout?: Reference | false;
}

interface Comment {
  start: number;
  end: number;
  written: string;
  /** Only in Markdown. */
  setting?: Setting;
}

export type Include = Comment & Settings & Reference & { kind: "include" };
export type Variable = Comment & { kind: "variable"; name: string; fallback?: string };
export type Node = string | Include | Variable;

export interface File extends Settings {
  path: string;
  nodes: Node[];
}

export const VERSION_1 = "it belongs to Alternator 1, and the import reads version 2";

/** The start of a comment that may be a directive. Those of version 1 have a `#`. */
const OPENING = /(?:(<!--|\/\*)\s*|\/\/[ \t]*)(?=@|#content\b|#include\s(?!virtual=|file=))/g;
const closers: Record<string, string> = { "<!--": "-->", "/*": "*/" };

const referenceTo = (path: string, at: Span): Reference => ({ path: tidyPath(`./${path}`), at });

function assign(settings: Settings, name: string, value: string, at: Span): void {
  if (name !== "layout") settings.values.set(name, value);
  else if (value !== "") settings.layout = value !== "false" && referenceTo(value, at);
}

function includeIn(text: string, comment: Comment, at: Span): Include {
  const [path = "", ...rest] = text.slice("@include".length).split(/\s@([^\s:]+):/);
  if (path.trim() === "") throw new Mistake("this @include names no file", { at });
  const include: Include = { kind: "include", ...comment, ...referenceTo(path.trim(), at), values: new Map() };
  const seen = new Set<string>();
  for (let index = 0; index < rest.length; index += 2) {
    const [name = "", value = ""] = rest.slice(index, index + 2);
    if (seen.has(name)) throw new Mistake(`@${name} is given twice in this include`, { at });
    seen.add(name);
    assign(include, name, value.trim(), at);
  }
  return include;
}

function directivesIn(source: Source, from: number, conversion: Conversion): (Include | Variable)[] {
  const { path, text } = source;
  const samples = path.endsWith(".md") ? matchesInCode(text.slice(from), OPENING) : undefined;
  const found: (Include | Variable)[] = [];
  // Remembered, so that many comments that are never closed take one search.
  const nextCloser = new Map<string, number>();
  for (const { 0: opening, 1: mark = "", index: start } of text.matchAll(OPENING)) {
    if (start < (found.at(-1)?.end ?? from) || samples?.has(start - from)) continue;
    const [closer, inside] = [closers[mark] ?? "\n", start + opening.length];
    let close = nextCloser.get(closer) ?? 0;
    if (close >= 0 && close < inside) close = text.indexOf(closer, inside);
    nextCloser.set(closer, close);
    if (close < 0 && mark) continue;
    if (close < 0) close = text.length;
    const end = close + (mark ? closer.length : 0);
    const [inner, comment] = [text.slice(inside, close), { start, end, written: text.slice(start, end) }];
    const [, name, fallback] = /^@((?:(?!\?\?)\S)+)\s*(?:\?\?([\s\S]*))?$/.exec(inner) ?? [];
    const at = { source, offset: start };
    const include = /^@include(?:\s|$)/.test(inner) ? includeIn(inner, comment, at) : undefined;
    if (inner.startsWith("#")) conversion.unconverted(comment.written.replace(/\s+/g, " "), at, VERSION_1);
    else if (include && climbs(include.path)) {
      const hint = "copy the file into the source folder, mend this path and import again";
      conversion.unconverted(`@include ${include.path}`, at, "the file is outside the source folder", hint);
    } else if (include) found.push(include);
    else if (name) found.push({ kind: "variable", ...comment, name, fallback: fallback?.trim() });
  }
  return found;
}

export function parseFile(source: Source, conversion: Conversion): File {
  const { path, text } = source;
  const file: File = { path, nodes: [], values: new Map() };
  const [block = "", lines = ""] = FRONT_MATTER.exec(text) ?? [];
  for (const { 0: line, index } of lines.matchAll(/\S.*/g)) {
    const at = { source, offset: text.indexOf("\n") + 1 + index };
    const [, name, value = ""] = /^@([^:]*):(.*)/.exec(line) ?? [];
    if (line.startsWith("#layout:")) conversion.unconverted(line, at, VERSION_1);
    else if (name === undefined) conversion.warn("this line is left out: only `@key: value` can be referred to", at);
    else if (value.trim() !== "") assign(file, name.trim(), value.trim(), at);
  }
  let from = block.length;
  const directives = directivesIn(source, from, conversion);
  if (path.endsWith(".md")) {
    reportInk(conversion, source, from);
    const probes = directives.map(({ start, end }) => ({ start: start - from, end: end - from }));
    const found = probeMarkdown(text.slice(from), probes);
    for (const [index, directive] of directives.entries()) directive.setting = found[index]?.setting ?? "prose";
  }
  for (const directive of directives) {
    file.nodes.push(text.slice(from, directive.start), directive);
    from = directive.end;
  }
  file.nodes.push(text.slice(from));
  return file;
}
