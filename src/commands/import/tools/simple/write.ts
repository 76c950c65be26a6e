import type { Table } from "../../../../base/data/data.ts";
import { withoutEnding } from "../../../../base/paths.ts";
import { typeOfPath } from "../../../../languages/formats.ts";
import { findComponentTags } from "../../../../template/components.ts";
import type { Conversion } from "../../conversion.ts";
import { dedent, NO_PARAGRAPH, opensBlock } from "../../markdown.ts";
import { renamer, undashed } from "../../names.ts";
import {
  bindings,
  block,
  call,
  code,
  ELSE,
  END,
  enclose,
  inString,
  literal,
  NOTHING,
  render,
  type Written,
} from "../../syntax.ts";
import { type Node, type Tag, walk } from "./parse.ts";
import { pathOfName, type SimpleSite, type Template } from "./site.ts";

/** What a file's `${key}`s mean. */
export interface Scope {
  /** The expression for a key. Nothing for one that stays as written. */
  lookUp(key: string): string | undefined;
  live?: Template["live"];
  isFrame?: boolean;
}

export const NO_KEYS: Scope = { lookUp: () => undefined };

interface Context extends Scope {
  place: string;
  isMarkdown: boolean;
  /** The component tags written so far. Nothing where calls must be written instead. */
  tags?: string[];
}

export const asWritten = (key: string): string => `\${${key}}`;

const isBlank = (nodes: Node[]) => nodes.every((node) => typeof node === "string" && node.trim() === "");

/** What comes before the first blank line, and the rest. */
function splitAtBlankLine(nodes: Node[]): [Node[], Node[]] {
  const BLANK = /\n[ \t]*\n/;
  const index = nodes.findIndex((node) => typeof node === "string" && BLANK.test(node));
  if (index < 0) return [nodes, []];
  const text = nodes[index] as string;
  const cut = text.search(BLANK);
  return [
    [...nodes.slice(0, index), text.slice(0, cut)],
    [text.slice(cut), ...nodes.slice(index + 1)],
  ];
}

/** Keeps a block's marks from taking their lines, whose breaks may be the only space between two words. */
function keepingLines(nodes: Node[], written: Written): Written {
  const [first, last] = [nodes[0], nodes.at(-1)];
  const opens = typeof first === "string" && /^[ \t]*\n/.test(first);
  return [opens ? NOTHING : "", written, typeof last === "string" && /\n[ \t]*$/.test(last) ? NOTHING : ""];
}

/** A block as a file of its own, in which an opening rule must not look like front matter. */
const asFile = (text: string) =>
  `${dedent(text)
    .replace(/^\s*\n/, "")
    .replace(/^-{3,}(?=[ \t]*\n)/, "***")
    .trimEnd()}\n`;

/** Turns simple's nodes into webby's source. */
export class Writer {
  readonly propName: (name: string) => string;
  readonly #tagNames: ReadonlyMap<string, string>;
  readonly #parts = new Map<Node[], string>();

  constructor(
    private readonly conversion: Conversion,
    private readonly site: SimpleSite,
  ) {
    const names = [...site.components.values()].flatMap(({ keys, given = [] }) => [...keys, ...given]);
    this.propName = renamer(names, ["layout", "content"], undashed);
    this.#tagNames = new Map(Array.from(site.components.keys(), (name) => [name, name]));
  }

  /** Some Markdown has been moved to a file of its own. */
  get hasParts(): boolean {
    return this.#parts.size > 0;
  }

  /** Components stay tags, unless webby would overlook one of them. Text is escaped if webby would take it for one. */
  write(place: string, nodes: Node[], scope: Scope, more: Extras = {}): void {
    const { frontMatter, around = (body) => body, takesTags = true, tidy = String, noun } = more;
    const context = { ...scope, place, isMarkdown: takesTags && typeOfPath(place) === "markdown" };
    const tags: string[] = [];
    const hasComponents = this.#tagNames.size > 0 && takesTags;
    const body = around(this.#nodes(nodes, { ...context, tags: takesTags ? tags : undefined }));
    const isReadRight = (text: string) =>
      !hasComponents ||
      [...findComponentTags(tidy(text), 0, this.#tagNames, context.isMarkdown).values()].join() === tags.join();
    const text = isReadRight(render(body, { hasComponents }))
      ? render(body, { frontMatter, hasComponents: !isReadRight(render(body)) })
      : render(around(this.#nodes(nodes, context)), { frontMatter, hasComponents });
    this.conversion.write(place, tidy(text), noun);
  }

  #nodes(nodes: readonly Node[], context: Context): Written {
    return nodes.map((node) => {
      if (typeof node === "string") return node;
      if (node.kind === "key") return this.#key(node.name, context);
      if (node.kind === "markdown") return this.#markdown(node.children, context);
      if (node.kind === "template")
        return [this.#lead(node), call("INCLUDE", `/templates/${pathOfName(node.name)}.html`)];
      return [this.#lead(node), node.kind === "slot" ? this.#slot(node, context) : this.#component(node, context)];
    });
  }

  #key(name: string, context: Context): Written {
    if (context.isFrame && name === "--content") return call("SLOT");
    const expression = context.lookUp(name);
    if (expression === undefined) return asWritten(name);
    const live = [...(context.live?.get(name) ?? [])];
    if (live.length === 0) return call("RAW", expression);
    // webby never scans a value, so the tags in one are written out here.
    const inner = { ...NO_KEYS, place: context.place, isMarkdown: false, tags: context.tags };
    const branches = live.map(([value, nodes], index) => [
      call(index === 0 ? "IF" : "ELSE_IF", `${expression} == ${literal(value)}`),
      this.#nodes(nodes, inner),
    ]);
    return [branches, ELSE, call("RAW", expression), END];
  }

  #markdown(nodes: Node[], context: Context): Written {
    // Only in a Markdown file are a component's children read as Markdown, and a tag in code as text.
    const showsTag = this.#tagNames.size > 0 && nodes.some((node) => typeof node === "string" && /<[A-Z]/.test(node));
    if (showsTag || [...walk(nodes)].some((node) => node.kind === "component" && node.children)) {
      if (!this.#parts.has(nodes)) {
        const part = `parts/${withoutEnding(context.place).replace(/\W+/g, "-")}-${this.#parts.size + 1}.md`;
        this.#parts.set(nodes, part);
        this.write(part, nodes, context, { tidy: asFile });
      }
      return call("INCLUDE", `/${this.#parts.get(nodes)}`);
    }
    const [first] = nodes;
    const lead = typeof first === "string" && /^[ \t]*\n/.test(first) ? "" : "\n";
    return block("TRANSLATE", ["markdown"], [lead, this.#nodes(nodes, context)]);
  }

  /** In Markdown, simple gives a paragraph by how the tag is written, and webby by what it gives. */
  #lead({ kind, name, stance }: Tag): Written {
    if (stance?.isInline) return stance.isAlone ? call("VAR", '""') : "";
    if (!stance?.isExposed) return "";
    const [opening] = (kind === "component" && this.site.components.get(name)?.nodes) || [];
    const isBlock = typeof opening === "string" && opensBlock(opening);
    return isBlock && stance.isAlone ? "" : NO_PARAGRAPH;
  }

  #slot({ children = [] }: Tag, context: Context): Written {
    if (children.length === 0) return call("SLOT");
    const fallback = this.#nodes(children, context);
    const isArgument = children.every((node) => typeof node === "string" && /^\S(?<![()\\])[^()\\]*$/.test(node));
    if (isArgument) return enclose("SLOT", "content", fallback);
    return block("IF", ["content"], [call("SLOT"), ELSE, keepingLines(children, fallback)]);
  }

  /** In Markdown, what follows a tag on a line of its own is HTML until a blank line. */
  #children({ children = [], stance }: Tag, context: Context): Written {
    if (!context.isMarkdown || isBlank(children)) return this.#nodes(children, context);
    const onOneLine = (nodes: Node[]) =>
      nodes.map((node) => (typeof node === "string" ? node.replace(/[ \t]*\n[ \t]*/g, " ") : node));
    if (stance?.isInline) return this.#nodes(onOneLine(children), context);
    const [html, markdown] = splitAtBlankLine(children);
    if (isBlank(html)) return this.#nodes(children, context);
    const [only] = html;
    const isWords = typeof only === "string" && /^\s*\p{L}[\p{L}\p{N}\s,;'"!?()-]*\.?\s*$/u.test(only);
    if (isWords && html.length === 1 && markdown.length === 0) return this.#nodes(onOneLine(html), context);
    // Markdown leaves the result of `MINIFY` alone.
    const kept = block("MINIFY", ["html"], this.#nodes(html, context));
    return [markdown.length > 0 ? NO_PARAGRAPH : "", kept, this.#nodes(markdown, context)];
  }

  #string(nodes: Node[], context: Context): string {
    const pieces = nodes.map((node) => {
      const written = typeof node === "object" && node.kind === "key" ? this.#key(node.name, context) : node;
      if (typeof written === "string") return inString(written);
      return render(this.#nodes([node], context)).replace(/#!END$/, "$&()");
    });
    return `"${pieces.join("")}"`;
  }

  #component(tag: Tag, context: Context): Written {
    const { name, children = [] } = tag;
    const { keys = [], given, hasSlot } = this.site.components.get(name) ?? {};
    const props = new Map(tag.props);
    // An include would otherwise see a variable of its caller.
    for (const key of keys) if (given?.has(key) && !props.has(key)) props.set(key, [asWritten(key)]);
    const inner = { ...context, tags: undefined };
    const values = Array.from(props, ([key, nodes]) => [this.propName(key), nodes] as const);
    const fitsTag = (node: Node) =>
      typeof node === "string" ? !/&[#\w]|#!|\\/.test(node) : node.kind === "key" && !context.live?.has(node.name);
    if (context.tags && values.every(([, nodes]) => nodes.every(fitsTag))) {
      const attributes = values.map(([key, nodes]) => {
        const quote = nodes.some((node) => typeof node === "string" && node.includes('"')) ? "'" : '"';
        return ` ${key}=${quote}${render(this.#nodes(nodes, inner))}${quote}`;
      });
      const opening = `<${name}${attributes.join("")}`;
      context.tags.push(name);
      if (children.length === 0) return code(`${opening} />`);
      const body = this.#children(tag, context);
      context.tags.push(name);
      return [code(`${opening}>`), body, code(`</${name}>`)];
    }
    const args = [
      `/components/${pathOfName(name)}.html`,
      ...bindings(values.map(([key, nodes]) => [key, this.#string(nodes, inner)])),
    ];
    if (!hasSlot) return call("INCLUDE", ...args);
    const body = this.#children(tag, context);
    return [call("WRAP", ...args), context.isMarkdown ? body : keepingLines(children, body), END];
  }
}

interface Extras {
  frontMatter?: Table;
  around?(body: Written): Written;
  /** It is compiled as HTML or Markdown, where webby looks for component tags. */
  takesTags?: boolean;
  tidy?(text: string): string;
  /** What the file counts as. */
  noun?: string;
}
