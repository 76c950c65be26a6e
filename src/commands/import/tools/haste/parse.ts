import { Mistake, type Source, type Span } from "../../../../base/diagnostic.ts";
import { limits } from "../../../../base/limits.ts";
import { languageOf, typeOfPath } from "../../../../languages/formats.ts";
import { advance, type EscapeContext, startOf } from "../../../../markup/escape-context.ts";
import { readTag } from "../../../../markup/html-tokens.ts";
import { scanTags, type Tag } from "../../../../markup/tags.ts";
import { checkDepth } from "../../nesting.ts";

export interface Use {
  kind: "use";
  name: string;
  body: Node[];
  at: Span;
}

export type Node = string | Use | { kind: "variable"; name: string } | { kind: "content"; escaping: EscapeContext };

export interface Parsed {
  variables: Map<string, string>;
  nodes: Node[];
}

const RAW_TEXT = /^(?:script|style|textarea|title|xmp|iframe|noembed|noframes)$/;
/** The innermost call and its arguments count towards webby's limit too. */
export const DEEPEST = limits.nesting - 5;

/** The `t:` tags. Unlike `scanTags`, haste takes `noscript`, `plaintext` and `<script/>` to open raw text. */
function* templateTags(text: string, from: number): Generator<Tag & { isEmpty: boolean }> {
  while (from < text.length) {
    const base = from;
    from = text.length;
    for (const tag of scanTags(text.slice(base))) {
      const [start, end] = [base + tag.start, base + tag.end];
      const isEmpty = !tag.closing && text[end - 2] === "/" && readTag(text, start)?.selfClosing === true;
      if (tag.name.startsWith("t:")) yield { ...tag, start, end, isEmpty };
      else if (!tag.closing && (/^(?:noscript|plaintext)$/.test(tag.name) || (isEmpty && RAW_TEXT.test(tag.name)))) {
        const closing = new RegExp(`</${tag.name}[\\s/>]`, "gi");
        closing.lastIndex = end;
        if (tag.name !== "plaintext") from = closing.exec(text)?.index ?? from;
        break;
      }
    }
  }
}

/** Text, in which only variables and `@content` mean something. Gives the escape context after it. */
function addText(text: string, nodes: Node[], escaping: EscapeContext, isEntry: boolean): EscapeContext {
  const marks = isEntry ? /@?\{\{\{/g : /@?\{\{\{|@content/g;
  const lastClose = text.lastIndexOf("}}}");
  let from = 0;
  const keep = (to: number) => {
    if (to > from) nodes.push(text.slice(from, to));
    escaping = advance(escaping, text.slice(from, to));
  };
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const start = marks.lastIndex;
    if (mark[0] !== "@content") {
      if (start > lastClose) continue;
      marks.lastIndex = text.indexOf("}}}", start) + 3;
      if (mark[0][0] === "@") continue;
    }
    keep(mark.index);
    from = marks.lastIndex;
    if (mark[0] === "@content") nodes.push({ kind: "content", escaping });
    else nodes.push({ kind: "variable", name: text.slice(start, from - 3) });
  }
  keep(text.length);
  return escaping;
}

export function parse(source: Source, isEntry: boolean): Parsed {
  const { text } = source;
  const parsed: Parsed = { variables: new Map(), nodes: [] };
  let from = 0;
  for (const [line, name = "", value = ""] of text.matchAll(/@([^=\n]*)=([^\n]*)\n?/gy)) {
    parsed.variables.set(name, value);
    from += line.length;
  }

  const open: Use[] = [];
  let escaping = startOf(languageOf(typeOfPath(source.path) ?? "html"));
  for (const tag of templateTags(text, from)) {
    const [name, at, around] = [tag.name.slice(2), { source, offset: tag.start }, open.at(-1)];
    const nodes = around?.body ?? parsed.nodes;
    escaping = addText(text.slice(from, tag.start), nodes, escaping, isEntry);
    from = tag.end;
    if (!tag.closing) {
      const use: Use = { kind: "use", name, body: [], at };
      nodes.push(use);
      if (!tag.isEmpty) checkDepth(open.push(use), at, DEEPEST);
    } else if (open.pop()?.name !== name) {
      throw new Mistake(`</t:${name}> ${around ? `does not close <t:${around.name}>` : "closes nothing"}`, { at });
    }
  }
  const unclosed = open.at(-1);
  if (unclosed) {
    const hint = `end it with </t:${unclosed.name}>, or close the tag with />`;
    throw new Mistake(`this <t:${unclosed.name}> is never closed`, { at: unclosed.at, hint });
  }
  addText(text.slice(from), parsed.nodes, escaping, isEntry);
  return parsed;
}

/** Every node, those in bodies included. */
export const descendants = (nodes: readonly Node[]): Node[] =>
  nodes.flatMap((node) => (isUse(node) ? [node, ...descendants(node.body)] : [node]));

export const isUse = (node: Node | undefined): node is Use => typeof node === "object" && node.kind === "use";
