import { posix } from "node:path";
import { addressOf } from "../../../base/addresses.ts";
import { Mistake, type Source, type Span } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { folderOf, nameOf } from "../../../base/paths.ts";
import { rowOf } from "../../../base/tables.ts";
import type { Conversion } from "../conversion.ts";
import { toText, valueAt } from "../data.ts";
import { lineBefore } from "../lines.ts";
import { fenceFor } from "../markdown.ts";
import { alternate, block, call, code, inString, isName, literal, path, render, type Written } from "../syntax.ts";
import { MARKDOWNIFY, Template } from "./go-templates.ts";
import { BUILT_INS, MARKDOWNIFY_TEXT, STAND_IN } from "./includes.ts";
import type { Placed } from "./places.ts";

interface Shortcode {
  name: string;
  /** Written with `%`, so that what it gives is Markdown. */
  isMarkdown: boolean;
  args: [key: string | undefined, value: string | boolean][];
  inner?: Node[];
  at: Span;
}
type Node = string | Shortcode;

interface Include {
  file: string;
  inner?: Template["inner"];
  /** Its own text is Markdown, when it is called with `%`. */
  isProse?: boolean;
}

const TAG =
  /\{\{([<%])(?:\/\*([\s\S]*?)\*\/(?=[>%]\}\})|\s*(\/?)\s*([\p{L}\p{N}_][\p{L}\p{N}_./-]*(?<!\/))((?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?)(\/?)\s*)([>%])\}\}|\{\{[<%]/gu;
const ARGUMENT = /(?:([\w-]+)\s*=\s*)?(?:"((?:\\.|[^"\\])*)"|`([^`]*)`|([^\s"]+))/g;
/** With no template to tell, a name is the only sign that the inner text was not for everyone. */
const HIDES = /comment|hid(?:e|den)|private|secret|encrypt|protect|draft|todo|\.inline$/i;
const TAKES_CODE = /mermaid|katex|math|plantuml|chart/i;

function parse(source: Source, start: number): Node[] {
  const nodes: Node[] = [];
  const open = new Map<string, number[]>();
  let end = start;
  for (const match of source.text.slice(start).matchAll(TAG)) {
    const [whole, mark, shown, closes, name, args = "", isEmpty, lastMark] = match;
    const at = { source, offset: start + match.index };
    nodes.push(source.text.slice(end, at.offset));
    end = at.offset + whole.length;
    if (shown !== undefined) nodes.push(`{{${mark}${shown}${lastMark}}}`);
    else if (!name) throw new Mistake("this shortcode is never closed", { at });
    else if (closes) {
      const index = open.get(name)?.pop();
      if (index === undefined) throw new Mistake(`no ${name} shortcode is open here`, { at });
      (nodes[index] as Shortcode).inner = nodes.splice(index + 1);
      for (const indexes of open.values()) while ((indexes.at(-1) ?? 0) > index) indexes.pop();
    } else {
      if (!isEmpty) remember(open, name, (): number[] => []).push(nodes.length);
      const values = Array.from(args.matchAll(ARGUMENT), ([, key, quoted, raw, bare]): Shortcode["args"][0] => [
        key,
        quoted?.replaceAll('\\"', '"') ?? raw ?? (bare === "false" ? false : (bare ?? "")),
      ]);
      nodes.push({ name, isMarkdown: mark === "%", args: values, at });
    }
  }
  return [...nodes, source.text.slice(end)];
}

const translated = (markdown: Written): Written => block("TRANSLATE", ["md"], markdown);

/** Hugo finds a page in any letter case, and takes a space for a dash. */
const keyOf = (name: string): string => name.toLowerCase().replaceAll(" ", "-");

/** A table of named arguments, or a list of unnamed ones. */
function argumentsOf({ args }: Shortcode): string {
  const items = args.map(([key, value]) => (key ? `${isName(key) ? key : literal(key)}: ` : "") + literal(value));
  if (args.every(([key]) => key)) return `{${items.join(", ")}}`;
  return `[${args.map(([, value]) => literal(value)).join(", ")}]`;
}

/** A `highlight` shortcode as a fenced block, or as a span if it stands in a line. */
function fenced({ args, at }: Shortcode, inner: Written): Written {
  const parts = alternate(inner);
  const text = parts.join("");
  const [fence, before] = [fenceFor([text]), lineBefore(at.source.text, at.offset)];
  if (/hl_inline/.test(toText(args[1]?.[1]))) return [fence, inner, fence];
  const indent = before.trim() ? "" : before;
  const lines = parts.map((part, index) => {
    if (index % 2) return code(part);
    const started = index === 0 ? part.replace(/^[ \t]*\n/, "") : part;
    return index === parts.length - 1 ? started.trimEnd() : started;
  });
  // A line that is indented less than its fence would end the list item that holds them.
  const isIndented = text
    .split("\n")
    .slice(1)
    .every((line) => !line.trim() || line.startsWith(indent));
  const body = isIndented
    ? lines
    : [indent, lines.map((part) => (typeof part === "string" ? part.replaceAll("\n", `\n${indent}`) : part))];
  return [
    before.trim() ? "\n" : "",
    `${fence}${args[0]?.[1] ?? ""}${args[1] ? ` {${args[1][1]}}` : ""}\n`,
    body,
    `\n${indent}${fence}\n`,
  ];
}

/** Turns the shortcodes of pages into calls, and writes each include when it is first needed. */
export class Shortcodes {
  readonly #includes = new Map<string, Include | undefined>();
  readonly #pages = new Map<string, Placed>();

  /** `folders` are the site's and its themes', in the order in which Hugo looks in them. */
  constructor(
    private readonly conversion: Conversion,
    private readonly folders: readonly string[],
    pages: readonly Placed[],
  ) {
    for (const page of pages.toSorted((a, b) => Number(b.isHeld) - Number(a.isHeld)))
      for (const key of [posix.join("/", page.name), nameOf(page.name)])
        this.#pages.set(`${page.language.code} ${keyOf(key)}`, page);
  }

  bodyOf(page: Placed): Written {
    try {
      return this.#convert(parse(page.source, page.start), page, page.path.endsWith(".md"));
    } catch (error) {
      if (!page.isHeld || !(error instanceof Mistake)) throw error;
      const at = error.details.at ?? page.source.path;
      this.conversion.leave("These drafts have a bad shortcode, and keep theirs as text", at);
      return page.source.text.slice(page.start);
    }
  }

  /** The page that a `ref` or a menu's `pageRef` names. */
  find(reference: string, from: Placed, language = from.language.code): Placed | undefined {
    const name = keyOf(reference)
      .replace(new RegExp(`(?:\\.${language})?\\.(?:md|markdown|html)$`), "")
      .replace(/(?<=^|\/)_?index$/, "");
    const near = [from.isBundle ? from.name : folderOf(from.name), folderOf(from.name), "."];
    const keys = (name.startsWith("/") ? ["."] : near).map((folder) => posix.join("/", keyOf(folder), name));
    return [...keys.map((key) => key.replace(/(?<=.)\/$/, "")), nameOf(name.replace(/\/$/, ""))]
      .map((key) => this.#pages.get(`${language} ${key}`))
      .find(Boolean);
  }

  #link({ args, at }: Shortcode, from: Placed): Written {
    const named = Object.fromEntries(args);
    const [reference = "", fragment] = toText(named.path ?? args[0]?.[1]).split("#");
    const page = reference ? this.find(reference, from, named.lang) : from;
    const suffix = fragment ? `#${fragment}` : "";
    if (page?.kind === "page" && (from.isHeld || !page.isHeld))
      return reference || !fragment ? [call("LINK", path(`/${page.path}`)), suffix] : suffix;
    if (page && !page.isHeld) return [call("VAR", "site.root"), addressOf(page.address) + suffix];
    this.conversion.leave("These ref shortcodes name no published page", at);
    return addressOf(reference) + suffix;
  }

  #convert(nodes: Node[], page: Placed, isMarkdown: boolean): Written {
    return nodes.map((node) => {
      if (typeof node === "string") return node;
      const { name, args, inner, at } = node;
      const own = this.#include(name, page);
      const body = (asMarkdown: boolean) => this.#convert(inner ?? [], page, asMarkdown);
      if (/^(?:rel)?ref$/.test(name)) return this.#link(node, page);
      if (name === "highlight") return isMarkdown ? fenced(node, body(true)) : translated(fenced(node, body(true)));
      if (name === "param" && !own) {
        const key = toText(args[0]?.[1]).toLowerCase();
        return toText(valueAt(page.data, key) ?? valueAt(page.language.config, `params.${key}`));
      }
      if (!own && name === "comment") return [];
      if (!own && HIDES.test(name)) {
        const task = `The shortcode ${name} has no template here, and may have hidden its text, so that is left out`;
        this.conversion.leave(task, at);
        return [];
      }
      if (!own) this.conversion.leave(`The shortcode ${name} has no template here: write _shortcodes/${name}.html`, at);
      const include = own ?? this.#write(name, STAND_IN, { inner: TAKES_CODE.test(name) ? "html" : "markdown" });
      const given = [path(`/${include.file}`), `args = ${argumentsOf(node)}`];
      if (!inner || !include.inner) {
        const included = call("INCLUDE", ...given);
        return node.isMarkdown && include.isProse ? translated(included) : included;
      }
      const wantsMarkdown = node.isMarkdown || include.inner === "markdown";
      const [text] = inner;
      // In a block, text would be taken for Markdown.
      if (isMarkdown && !wantsMarkdown && inner.length === 1 && typeof text === "string")
        return call("INCLUDE", ...given, `content = "${text.split("\n").map(inString).join("\n")}"`);
      return block("WRAP", given, wantsMarkdown && !isMarkdown ? translated(body(true)) : body(isMarkdown));
    });
  }

  #write(name: string, text: string, traits: Omit<Include, "file"> = {}): Include {
    return { file: this.conversion.writeOnce(`_shortcodes/${name.replaceAll("..", "_")}.html`, text), ...traits };
  }

  #include(name: string, { language }: Placed): Include | undefined {
    if (/^(?:ref|relref|highlight)$|\.\./.test(name)) return undefined;
    return remember(this.#includes, name, () => {
      const { conversion } = this;
      const file = this.folders
        .flatMap((folder) => ["_shortcodes", "shortcodes"].map((each) => `${folder}layouts/${each}/${name}`))
        .flatMap((stem) => [`${stem}.html`, `${stem}.md`, `${stem}.${language.code}.html`])
        .find((each) => conversion.isFile(each));
      if (!file) {
        const key = name.replace(/_simple$/, "").replace(/^(?:tweet|twitter)$/, "x");
        const text = rowOf(BUILT_INS, key);
        return text ? this.#write(key, text, { inner: "markdown" }) : undefined;
      }
      const source = conversion.read(file);
      const template = new Template(source, language.config);
      const { gaps, written } = template;
      const task = `Parts of the shortcode ${name} are not converted: finish _shortcodes/${name}.html`;
      for (const offset of gaps) conversion.leave(task, { source, offset });
      const lostInner = gaps.length > 0 && !template.inner && source.text.includes(".Inner") && !HIDES.test(name);
      if (lostInner) written.push(call("RAW", "inner"));
      if (template.usesMarkdownify) conversion.writeOnce(MARKDOWNIFY, MARKDOWNIFY_TEXT);
      conversion.count("shortcode");
      // Go's templates drop HTML comments, with whatever is printed in them.
      const text = render(written)
        .replace(/<script\b.*?<\/script>|<!--(?:(?!#!(?:IF|E[LNA])).)*?-->/gs, (found) =>
          found.startsWith("<!") ? "" : found,
        )
        .trim();
      const opening = source.text.includes(".Inner") ? '#!SET(inner = content ?? "")\n' : "";
      const inner = lostInner ? (/markdownify|RenderString/.test(source.text) ? "markdown" : "html") : template.inner;
      const isProse = !/^\s*</.test(source.text.replace(/\{\{.*?\}\}/gs, ""));
      return this.#write(name, opening + text, { inner, isProse });
    });
  }
}
