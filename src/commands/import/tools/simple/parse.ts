import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { type Found, matchesInCode, type Probe, probeAt, probeMarkdown } from "../../markdown.ts";
import { checkDepth } from "../../nesting.ts";

export interface Tag {
  kind: "component" | "template" | "slot";
  name: string;
  at: Span;
  props: Map<string, Node[]>;
  /** Only between paired tags. */
  children?: Node[];
  /** How it stands in Markdown. */
  stance?: {
    isInline: boolean;
    /** Nothing else is on its lines. */
    isAlone: boolean;
    /** The HTML block that holds it starts with one of simple's tags, so that converting those undoes the block. */
    isExposed: boolean;
  };
}

export type Node = string | Tag | { kind: "key"; name: string } | { kind: "markdown"; children: Node[] };

interface Reading {
  source: Source;
  hasSlots: boolean;
  /** In an entry, a key in a code block is a sample. */
  isEntry: boolean;
  isComponent(name: string): boolean;
  warn(message: string, at: Span, hint?: string): void;
  /** Called for a formula. */
  onMath(at: Span): void;
}

const NAME = /[A-Z]\w*(?::[A-Z]\w*)*/.source;
const PROP = /\s+([^\s"'<>/=]+)\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)')/g;
const KEY = /\$\{([^{}\n]+)\}/g;
const TOKEN = [
  "<!--|<markdown>",
  String.raw`<(?:-|-Template|::Template)\{(?<template>${NAME})\}\s*/>`,
  String.raw`<(?<open>${NAME}|slot)(?<props>(?:${PROP.source})*)\s*(?<slash>/?)>`,
  String.raw`</(?<close>${NAME}|slot)\s*>`,
  String.raw`<(?<odd>${NAME}(?=[\s/>]|:?\$\{)|(?:-|-Template|::Template)\{)`,
].join("|");

const FORMULA = /(?<!\\)\$(?:\$[^$`]+\$|(?![\s{])[^$`\n]+(?<![\s\\]))\$(?![\d{])/.source;
const SUPERSCRIPT = /(?<![[\\])\^(?!\s)[^^\n]+(?<![\s[\\])\^/.source;
const MARK = /(?<![=\\])==(?![\s=])(?:[^=\n]|=(?!=))+(?<![\s=])==/.source;

/** The tags that webby's Markdown needs for `^sup^` and `==mark==`, by offset. Reports formulas and code too. */
function extrasIn(reading: Reading, start: number, end: number): Map<number, string> {
  const { source } = reading;
  const text = source.text.slice(start, end);
  const tags = new Map<number, string>();
  for (const [pattern, mark, name] of [[SUPERSCRIPT, "^", "sup"] as const, [MARK, "==", "mark"] as const]) {
    const matches = [...text.matchAll(new RegExp(`${FORMULA}|${pattern}`, "g"))];
    const probes = matches.flatMap(({ 0: whole, index }) => [probeAt(index + 1), probeAt(index + whole.length - 1)]);
    const found = probeMarkdown(text, probes);
    for (const [number, { 0: whole, index }] of matches.entries()) {
      const isProse = (each?: Found) => each?.setting === "prose" && !/^(?:https?:\/\/|www\.)\S*$/.test(each.token.raw);
      if (!found.slice(number * 2, number * 2 + 2).every(isProse)) continue;
      if (whole[0] === "$") reading.onMath({ source, offset: start + index });
      else tags.set(start + index, `<${name}>`).set(start + index + whole.length - mark.length, `</${name}>`);
    }
  }
  const fence = /^[ \t]*(?:```+|~~~+) ?\w+$/m.exec(text);
  if (fence) {
    const hint = "for webby's own classes, add highlight = true under [markdown] in site.toml";
    reading.warn("code blocks lose syntect's class names", { source, offset: start + fence.index }, hint);
  }
  return tags;
}

/** Whether Markdown takes a tag of this name for HTML. */
const readsAsHtml = (name = "") => /^[a-z\d]+$/i.test(name);

function probeFor({ 0: whole, index, groups = {} }: RegExpExecArray): Probe {
  const { open, close, slash } = groups;
  const spell = (word: string) => {
    if (readsAsHtml(open)) return `<${open} ${word}${slash}>`;
    return readsAsHtml(close) ? `</${word}>` : `<:${word}`;
  };
  return { start: index, end: index + whole.length, spell };
}

/** The tags outside comments. Outside Markdown, a whole `<markdown>` block is one. */
function tokensIn(text: string, isMarkdown: boolean): RegExpExecArray[] {
  const pattern = new RegExp(TOKEN, "g");
  const lastComment = text.lastIndexOf("-->");
  const tokens: RegExpExecArray[] = [];
  for (let token = pattern.exec(text); token; token = pattern.exec(text)) {
    if (token[0] === "<!--") {
      if (token.index < lastComment) pattern.lastIndex = text.indexOf("-->", token.index + 1);
    } else if (token[0] !== "<markdown>") tokens.push(token);
    else if (!isMarkdown) {
      tokens.push(token);
      const end = text.indexOf("</markdown>", token.index);
      if (end < 0) break;
      pattern.lastIndex = end;
    }
  }
  return tokens;
}

/** The stretch of a file between two offsets. */
export function parse(reading: Reading, start: number, end: number, isMarkdown = false): Node[] {
  const { source } = reading;
  const text = source.text.slice(start, end);
  const tokens = tokensIn(text, isMarkdown);
  const found = isMarkdown ? probeMarkdown(text, tokens.map(probeFor)) : [];
  const extras = isMarkdown ? extrasIn(reading, start, end) : new Map<number, string>();
  const samples = isMarkdown && reading.isEntry ? matchesInCode(text, KEY) : undefined;
  const closed = new Set(tokens.map((token) => token.groups?.close));
  const top: Node[] = [];
  const stack: Tag[] = [];
  const add = (node: Node) => (stack.at(-1)?.children ?? top).push(node);
  const exposed = new Map<unknown, boolean>();
  let from = 0;

  function take(to: number, next: number): void {
    for (const [index, part] of text.slice(from, to).split(KEY).entries()) {
      const written = index % 2 ? `\${${part}}` : part;
      if (index % 2 && samples?.get(from)?.type !== "code") add({ kind: "key", name: part });
      else if (part) add(written.replace(/\^|==/g, (mark, offset) => extras.get(start + from + offset) ?? mark));
      from += written.length;
    }
    from = next;
  }

  for (const [number, { 0: whole, index, groups = {} }] of tokens.entries()) {
    const { template, open, props = "", slash, close, odd } = groups;
    const [at, after, place] = [{ source, offset: start + index }, index + whole.length, found[number]];
    const name = template ?? open ?? close ?? odd ?? "";
    const endsLine = () => /^[ \t]*(?:\n|$)/.test(text.slice(after, after + 80));
    if (place?.setting === "code" || (name === "slot" && !reading.hasSlots)) continue;
    if (whole === "<markdown>") {
      const stop = text.indexOf("</markdown>", after);
      if (stop < 0) throw new Mistake("this <markdown> is never closed", { at });
      take(index, stop + "</markdown>".length);
      add({ kind: "markdown", children: parse(reading, start + after, start + stop, true) });
    } else if (odd) {
      if (reading.isComponent(odd) || odd.endsWith("{") || /^:?\$/.test(text.slice(after, after + 2))) {
        reading.warn("this tag is left as text", at, "its name must be written out, and its values quoted on one line");
      }
    } else if (isMarkdown && place?.setting !== "block" && place?.setting !== "tag") {
      // Marked is more willing than CommonMark to see a tag here.
      if (template || text[index - 1] === "\\" || /^<\w+:\S*>$/.test(whole)) continue;
      take(index, index + 1);
      add("&lt;");
    } else if (close) {
      const tag = stack.at(-1);
      if (tag?.name !== close) continue;
      take(index, after);
      if (tag.stance) tag.stance.isAlone &&= endsLine();
      stack.pop();
    } else if (template || slash || name === "slot" || closed.has(name) || reading.isComponent(name)) {
      take(index, after);
      const kind = template ? "template" : name === "slot" ? "slot" : "component";
      const tag: Tag = { kind, name, at, props: new Map() };
      for (const prop of props.matchAll(PROP)) {
        const stop = at.offset + 1 + name.length + prop.index + prop[0].length - 1;
        tag.props.set(prop[1] as string, parse(reading, stop - (prop[2] ?? prop[3] ?? "").length, stop));
      }
      add(tag);
      if (open && !slash) {
        tag.children = [];
        checkDepth(stack.push(tag), at);
      }
      if (!place) continue;
      // The token holds what `probeFor` spelled.
      if (!exposed.has(place.token)) exposed.set(place.token, /^\s*<(?:\/\w+\dz>|[A-Z]|slot)/.test(place.token.raw));
      const startsLine = /(?:^|\n)[ \t>]*(?:[-*+] +|\d+[.)] +)?$/.test(text.slice(Math.max(0, index - 80), index));
      tag.stance = {
        isInline: place.setting === "tag",
        isAlone: startsLine && (tag.children !== undefined || endsLine()),
        isExposed: startsLine && exposed.get(place.token) === true,
      };
    }
  }
  const [unclosed] = stack.slice(-1);
  if (unclosed) throw new Mistake(`this <${unclosed.name}> is never closed`, { at: unclosed.at });
  take(text.length, text.length);
  return top;
}

/** Every node that is not text, at any depth. */
export function* walk(nodes: readonly Node[]): Generator<Exclude<Node, string>> {
  for (const node of nodes) {
    if (typeof node === "string") continue;
    yield node;
    if ("props" in node) for (const value of node.props.values()) yield* walk(value);
    if ("children" in node) yield* walk(node.children ?? []);
  }
}

export const keysIn = (nodes: readonly Node[]): Set<string> =>
  new Set([...walk(nodes)].flatMap((node) => (node.kind === "key" ? [node.name] : [])));
