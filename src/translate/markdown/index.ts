import { Marked, type MarkedExtension, type MarkedOptions, Parser, Renderer, type Token } from "marked";
import { fingerprint } from "../../source/hash.ts";
import { remember } from "../../source/memo.ts";
import { TextError } from "../../source/text-error.ts";
import { lex } from "../markdown-lexer.ts";
import type { Hooks } from "../types.ts";

export interface MarkdownOptions {
  highlight: boolean;
  math: boolean;
  /** `true`, or the language whose quotes to use. */
  smart: boolean | string;
  engine?: "marked" | "satteri";
  /** Left unset, braces that look like attributes get a warning. */
  heading_attributes?: boolean;
  heading_links?: boolean;
}

export interface MarkdownHooks extends Hooks {
  /** The id for a heading with this inner HTML, or nothing for none. */
  headingId(html: string): string | undefined;
  /** `snippet` is the author's own text, by which the place is found. */
  warn(message: string, snippet: string, hint?: string): void;
}

/** The HTML of one top-level block. */
export interface Chunk {
  html: string;
  /** It holds none of the author's own HTML, so it is well-formed and as short as it can safely be. */
  isPlain: boolean;
}

// Rendering is synchronous, so every instance can share the state of the text in hand.
let hooks: MarkdownHooks;
let chunks: Chunk[];
let isPlain: boolean;

function renderBlocks(tokens: Token[], options?: MarkedOptions): string {
  const parser = new Parser(options);
  for (const token of tokens) {
    if (token.type === "space") continue;
    isPlain = true;
    const html = parser.parse([token]);
    // The extension counts on a stylesheet to hide its heading. A hidden one still describes the references.
    chunks.push({ html: token.type === "footnotes" ? html.replace("<h2 ", "<h2 hidden ") : html, isPlain });
  }
  return "";
}

const stock = Renderer.prototype;

const core: MarkedExtension = {
  hooks: { provideLexer: () => lex, provideParser: () => renderBlocks },
  renderer: {
    html({ text }) {
      isPlain = false;
      return text;
    },
    heading({ tokens, depth }) {
      const inner = this.parser.parseInline(tokens);
      const id = hooks.headingId(inner);
      return `<h${depth}${id ? ` id="${id}"` : ""}>${inner}</h${depth}>\n`;
    },
    code(token) {
      return stock.code.call(this, { ...token, text: hooks.code(token.text), lang: hooks.code(token.lang ?? "") });
    },
    codespan(token) {
      return stock.codespan.call(this, { ...token, text: hooks.code(token.text) });
    },
    link(token) {
      const href = hooks.link(token.href);
      return stock.link.call(this, href === token.href ? token : { ...token, href });
    },
  },
};

const extensionSets = new Map<string, Promise<MarkedExtension[]>>();
const instances = new Map<MarkedExtension[], Marked>();

function extensionsFor(options: MarkdownOptions): Promise<MarkedExtension[]> {
  const names = (["highlight", "math", "smart"] as const).filter((name) => options[name]);
  return remember(extensionSets, names.join(), async () => {
    if (names.length === 0) return [core];
    const extras = await import("../markdown-extras.ts");
    return [core, ...(await Promise.all(names.map((name) => extras[name](() => hooks))))];
  });
}

/** CommonMark, with GitHub's extensions and footnotes. Only a page's own footnotes get the plain ids. */
export async function markdownToHtml(
  text: string,
  given: MarkdownHooks,
  options: MarkdownOptions,
  isPage = false,
): Promise<Chunk[]> {
  const extensions = await extensionsFor(options);
  // The footnote extension keeps state, and any extension slows the lexer, so only texts with footnotes get it.
  const marked = /\[\^[^\]\n]{1,200}\]:/.test(text)
    ? new Marked(
        ...extensions,
        (await import("marked-footnote")).default({
          prefixId: isPage ? "footnote-" : `footnote-${fingerprint(text).slice(0, 4)}-`,
        }),
      )
    : remember(instances, extensions, () => new Marked(...extensions));
  [hooks, chunks] = [given, []];
  try {
    marked.parse(text, { async: false });
  } catch (error) {
    // marked adds a plea to report every error that passes through it.
    if (error instanceof TextError) error.message = error.message.split("\n", 1)[0] as string;
    throw error instanceof RangeError ? new TextError("this Markdown is nested past the limit", 0) : error;
  }
  return chunks;
}
