import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { oneOf, suggest } from "../../../../base/suggest.ts";
import { languageOf, typeOfPath } from "../../../../languages/formats.ts";
import { advance, type EscapeContext, startOf } from "../../../../markup/escape-context.ts";
import { isSpace } from "../../lines.ts";

export interface Directive {
  kind: "var" | "opt" | "set" | "stash" | "include" | "require";
  /** Missing where the directive has none, or leaves it out. */
  format?: "raw" | "html";
  /** A variable's name, or a path. */
  subject: string;
  value: string;
  at: Span;
  /** As far as its own file tells. */
  escaping: EscapeContext;
}

export type Node = string | Directive;

const PRINT = /^(?<format>raw|html) (?<subject>.+)$/s;
const INCLUDE = /^(?:(?<format>raw|html) |(?!(?:raw|html) ?$))(?<subject>.+)$/s;
const grammar: Record<Directive["kind"], [pattern: RegExp, usage: string]> = {
  var: [PRINT, "raw|html NAME"],
  opt: [PRINT, "raw|html NAME"],
  set: [/^(?<subject>[^ ]+) (?<value>.+)$/s, "NAME VALUE"],
  stash: [/^(?<subject>.+)$/s, "NAME"],
  include: [INCLUDE, "raw|html PATH"],
  require: [INCLUDE, "raw|html PATH"],
};
const AS_TEXT = "for a bracket that is text, write \\[";

export const malformed = (kind: Directive["kind"], at: Span): Mistake =>
  new Mistake(`this ${kind} directive is malformed`, { at, hint: `write [${kind} ${grammar[kind][1]}]` });

function directiveOf(text: string, at: Span, escaping: EscapeContext): Directive {
  const [word = ""] = text.split(" ", 1);
  if (!Object.hasOwn(grammar, word)) {
    const kinds = Object.keys(grammar);
    const hint = suggest(word, kinds) ?? `try ${oneOf(kinds)}; ${AS_TEXT}`;
    throw new Mistake(`no directive is named ${JSON.stringify(word.slice(0, 40))}`, { at, hint });
  }
  const kind = word as Directive["kind"];
  const groups = grammar[kind][0].exec(text.slice(word.length + 1))?.groups;
  if (!groups) throw malformed(kind, at);
  const { format, subject = "", value = "" } = groups;
  return { kind, format: format as Directive["format"], subject, value, at, escaping };
}

/** The text up to the first unescaped bracket of that kind, and where that bracket is. */
function readUntil(bracket: "[" | "]", text: string, from: number): [text: string, end: number] {
  const stops = new RegExp(`\\\\[\\\\\\${bracket}]|\\${bracket}`, "g");
  stops.lastIndex = from;
  let read = "";
  for (let stop = stops.exec(text); stop; stop = stops.exec(text)) {
    read += text.slice(from, stop.index) + stop[0].slice(1);
    if (stop[0] === bracket) return [read, stop.index];
    from = stops.lastIndex;
  }
  return [read + text.slice(from), text.length];
}

export function parse(source: Source): Node[] {
  const nodes: Node[] = [];
  const language = languageOf(typeOfPath(source.path) ?? "text");
  // A file of no known type is taken for what it most often is, a part of a page.
  const beginning = startOf(language === "text" ? "html" : language);
  for (let from = 0, escaping = beginning; ; ) {
    const [text, offset] = readUntil("[", source.text, from);
    if (text) nodes.push(text);
    if (offset === source.text.length) return nodes;
    const at = { source, offset };
    const [inside, end] = readUntil("]", source.text, offset + 1);
    if (end === source.text.length) throw new Mistake("this directive is never closed", { at, hint: AS_TEXT });
    const directive = directiveOf(inside, at, advance(escaping, text));
    nodes.push(directive);
    escaping = directive.kind === "stash" ? beginning : directive.escaping;
    from = end + 1;
  }
}

/** Stricter than `parse`, since most brackets in a file that csi only copies are text, such as Markdown links. */
export const LIKELY_DIRECTIVE =
  /(?<!\\)\[(?:(?:var|opt|include|require) (?:raw|html) [^\]\n]{1,200}|set [^\s\]]{1,80} [^\]\n]{1,500}|(?:stash|include|require) [^\s\]]{1,200})\](?!\()/;

export const isSet = (node: Node): node is Directive => typeof node === "object" && node.kind === "set";

/** A file's last `stash`, and the layout that it is for, if nothing but that layout follows. */
export function layoutIdiom(nodes: readonly Node[]): [stash: Directive, layout: Directive] | undefined {
  const start = nodes.findLastIndex((node) => typeof node === "object" && node.kind === "stash");
  const [stash, ...rest] = nodes.slice(start).filter((node) => !isSpace(node));
  const layout = rest.pop();
  if (start < 0 || typeof stash !== "object" || typeof layout !== "object") return undefined;
  const isLayout = (layout.kind === "require" || layout.kind === "include") && layout.format !== "html";
  return isLayout && rest.every((node) => isSet(node) && node.subject !== stash.subject) ? [stash, layout] : undefined;
}
