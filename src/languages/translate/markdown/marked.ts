import { getDefaults, type MarkedOptions, Parser, Renderer, type Token, type Tokens } from "marked";
import { ALERT_MARK, renderAlert } from "./alerts.ts";
import { hasCjkEmphasis } from "./cjk.ts";
import { escapeCode } from "./escape.ts";
import { renderCode } from "./fences.ts";
import { renderHeading } from "./headings.ts";
import { footnoteSyntax, type Notes } from "./marked-footnotes.ts";
import { lex } from "./marked-lexer.ts";
import { mathSyntax } from "./marked-math.ts";
import type { Quotes } from "./quotes.ts";
import { MARK, Punctuation, WORD } from "./smart.ts";
import type { Translation } from "./translation.ts";
import type { Chunk } from "./types.ts";

/** In a picture's `alt` text, a formula or a footnote mark stays as it is written. */
const withoutMarkup = (tokens: Token[]): Token[] =>
  tokens.map((token) => {
    if (token.type === "math" || token.type === "footnoteMark")
      return { type: "text", raw: token.raw, text: token.raw };
    return "tokens" in token && token.tokens ? { ...token, tokens: withoutMarkup(token.tokens) } : token;
  });

class ChunkRenderer extends Renderer {
  isPlain = true;

  constructor(private readonly translation: Translation) {
    super();
  }

  override html({ text }: Tokens.HTML | Tokens.Tag): string {
    this.isPlain = false;
    return text;
  }

  override heading({ tokens, depth }: Tokens.Heading): string {
    return renderHeading(depth, this.parser.parseInline(tokens), this.translation);
  }

  override blockquote({ tokens, text }: Tokens.Blockquote): string {
    const body = this.parser.parse(tokens);
    return (ALERT_MARK.test(text.trimStart()) && renderAlert(body)) || `<blockquote>\n${body}</blockquote>\n`;
  }

  override code({ text, lang = "" }: Tokens.Code): string {
    return renderCode(text, lang, this.translation);
  }

  override codespan({ text }: Tokens.Codespan): string {
    return `<code>${escapeCode(this.translation.hooks.code(text))}</code>`;
  }

  override image(token: Tokens.Image): string {
    const { footnotes, formulas } = this.translation;
    return super.image(footnotes || formulas ? { ...token, tokens: withoutMarkup(token.tokens) } : token);
  }

  override link(token: Tokens.Link): string {
    const href = this.translation.hooks.link(token.href);
    // A footnote mark is a link too, so it goes behind the link that holds it.
    const marks = this.translation.footnotes ? token.tokens.filter(({ type }) => type === "footnoteMark") : [];
    if (marks.length === 0) return super.link(href === token.href ? token : { ...token, href });
    const tokens = token.tokens.filter((each) => !marks.includes(each));
    return super.link({ ...token, href, tokens }) + this.parser.parseInline(marks);
  }
}

/** Gives smart punctuation to each paragraph, heading and cell. */
function punctuate(blocks: Token[], quotes: Quotes): void {
  const inText = ({ text, tokens = [] }: { text: string; tokens?: Token[] }) =>
    MARK.test(text) && collect(tokens, new Punctuation()).write(quotes);
  for (const block of blocks as Tokens.Generic[]) {
    const { type } = block;
    if (type === "table") [block.header, ...block.rows].flat().forEach(inText);
    else if (type === "paragraph" || type === "heading" || type === "text") inText(block as Tokens.Text);
    else if (block.tokens || block.items) punctuate(block.tokens ?? block.items, quotes);
  }
}

function collect(tokens: Token[], punctuation: Punctuation): Punctuation {
  for (const token of tokens) {
    const isBareLink = token.type === "link" && !token.raw.startsWith("[");
    if (token.type === "html") punctuation.addTag(token.raw);
    else if (token.type === "br") punctuation.addLineBreak();
    else if (token.type === "escape") punctuation.add({ text: token.text });
    else if ("tokens" in token && token.tokens?.length && !isBareLink) collect(token.tokens, punctuation);
    // The text as it is written, so that `&#34;` stays straight.
    else if (token.type === "text")
      punctuation.add({ text: token.raw, write: (text) => Object.assign(token, { text }) });
    else if (token.type !== "checkbox") punctuation.add(WORD);
  }
  return punctuation;
}

export async function translate(translation: Translation): Promise<Chunk[]> {
  const { text, footnotes, formulas, quotes } = translation;
  const cjk = hasCjkEmphasis(text) ? (await import("marked-cjk-friendly")).default().tokenizer : undefined;
  const renderer = new ChunkRenderer(translation);
  const options: MarkedOptions = { ...getDefaults(), renderer };
  const notes: Notes = new Map();
  // Any extension slows the lexer, so a text gets only those that it needs.
  if (formulas) mathSyntax(formulas, options);
  if (footnotes) footnoteSyntax(footnotes, notes, options);

  const tokens = lex(text, options, cjk);
  if (quotes) punctuate(tokens, quotes);

  const parser = new Parser(options);
  const chunks: Chunk[] = [];
  const add = (html: string) => {
    if (html) chunks.push({ html, isPlain: renderer.isPlain });
    renderer.isPlain = true;
  };
  for (const token of tokens) if (token.type !== "space") add(parser.parse([token]));
  if (footnotes) add(footnotes.list((label) => parser.parse(notes.get(label) ?? [])));
  return chunks;
}
