import { Lexer, type MarkedOptions, type Token, Tokenizer, type Tokens } from "marked";
import { remember } from "../source/memo.ts";
import { TextError } from "../source/text-error.ts";

// marked tries each of its rules at every step. These shortcuts skip the rules that cannot apply, and give the same
// tokens, which a property test holds them to.

/** No rule of marked or of an extension starts at one of these, except the start of a bare link. */
const PLAIN = String.raw`[^\\<![\]${"`"}*_~&@:$^\n\t]`;
const WORDS = String.raw`[a-zA-Z\d](?:${PLAIN}*[a-zA-Z\d])?`;
const SPAN = new RegExp(
  [
    String.raw`(?:${PLAIN}+|[!:](?![^ \n])|(?<! )\n(?! ))`,
    String.raw`(?<![^ (\n])(\*\*?|__?)(${WORDS})\1(?![^ .,;:!?)\n])`,
    "`([^`\\s](?:[^`\\n\\t]*[^`\\s])?)`(?!`)",
    String.raw`\[(${PLAIN}+)\]\(([\w./:#?=%+&,-]+)\)`,
  ].join("|"),
  "y",
);

const textOf = (text: string): Token => ({ type: "text", raw: text, text, escaped: false });

/** The tokens of a run that holds only words, and emphasis, code and links that cannot be read in two ways. */
function simpleSpans(run: string): Token[] | undefined {
  if (run.includes("www.")) return undefined;
  const tokens: Token[] = [];
  let done = 0;
  for (SPAN.lastIndex = 0; SPAN.lastIndex < run.length; ) {
    const found = SPAN.exec(run);
    if (!found) return undefined;
    const { 0: raw, 1: mark, 2: words, 3: code, 4: label, 5: href, index } = found;
    const text = words ?? code ?? label;
    if (text === undefined) continue;
    if (index > done) tokens.push(textOf(run.slice(done, index)));
    done = SPAN.lastIndex;
    if (code) tokens.push({ type: "codespan", raw, text });
    else if (href) tokens.push({ type: "link", raw, href, title: null, text, tokens: [textOf(text)] });
    else tokens.push({ type: mark?.length === 1 ? "em" : "strong", raw, text, tokens: [textOf(text)] } as Token);
  }
  if (done < run.length) tokens.push(textOf(run.slice(done)));
  return tokens;
}

/** Only a line of these can make a table, or a heading of the line above. */
const UNDERLINE = /\n[ \t>]*[-=|:][-=|: \t]*(?:\n|$)/;
const ITEM = /(?:\*\*?|`)?[a-zA-Z].*\S\n/.source;
/** A tight list whose items are single lines that start with a word, and that nothing after it continues. */
const SIMPLE_LIST = new RegExp(
  String.raw`^(?:([-*]) ${ITEM}(?:\1 ${ITEM})*(?=$|\n[^\s*-])|(?:\d{1,9}\. ${ITEM})+(?=$|\n[^\s\d]))`,
);

/** Each unclosed mark has marked search the rest of its paragraph. */
const MOST_SEARCHED = 100_000_000;

class QuickTokenizer extends Tokenizer {
  hasUnderline = true;
  /** How much text has been searched in vain for the end of an emphasis. */
  searched = 0;

  override emStrong(src: string, masked: string, before = "") {
    const token = super.emStrong(src, masked, before);
    if (token || !/^(?:\*+|_+)[^\s*_]/.test(src) || (src[0] === "_" && /[\p{L}\p{N}]/u.test(before))) return token;
    this.searched += src.length;
    if (this.searched < MOST_SEARCHED) return undefined;
    throw new TextError(
      "this Markdown is past the limit for * and _ that are never closed",
      -1,
      undefined,
      src.slice(0, 40),
    );
  }

  override list(src: string): Tokens.List | undefined {
    const { state } = this.lexer;
    const [whole, bullet] =
      (state.top && !state.inBlockquote && state.lastToken?.type !== "text" && SIMPLE_LIST.exec(src)) || [];
    if (!whole) return super.list(src);
    const raw = whole.slice(0, -1);
    const items = raw.split("\n").map((line, index, { length }): Tokens.ListItem => {
      const text = line.slice(line.indexOf(" ") + 1);
      const tokens = [{ type: "text", raw: text, text, tokens: this.lexer.inline(text) }];
      return {
        type: "list_item",
        raw: index < length - 1 ? `${line}\n` : line,
        task: false,
        loose: false,
        text,
        tokens,
      };
    });
    return { type: "list", raw, ordered: !bullet, start: bullet ? "" : Number.parseInt(raw, 10), loose: false, items };
  }

  override table(src: string) {
    return this.hasUnderline ? super.table(src) : undefined;
  }

  override lheading(src: string) {
    return this.hasUnderline ? super.lheading(src) : undefined;
  }
}

const tokenizer = new QuickTokenizer();
const itemPatterns = new Map<string, RegExp>();
let rules: Tokenizer["rules"] | undefined;

class QuickLexer extends Lexer {
  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    const { state } = this;
    const simple = state.inLink || state.inRawBlock || tokens.length > 0 ? undefined : simpleSpans(src);
    if (!simple) return super.inlineTokens(src, tokens);
    for (const token of simple) {
      state.linkEmitted ||= token.type === "link";
      tokens.push(token);
    }
    return tokens;
  }
}

export function lex(text: string, options?: MarkedOptions): Token[] {
  const lexer = new QuickLexer({ ...options, tokenizer });
  // marked would compile this pattern again for every list.
  const { other } = tokenizer.rules;
  const listItemRegex = (bullet: string) => remember(itemPatterns, bullet, () => other.listItemRegex(bullet));
  rules ??= { ...tokenizer.rules, other: { ...other, listItemRegex } };
  Object.assign(tokenizer, { rules, searched: 0, hasUnderline: UNDERLINE.test(text) });
  return lexer.lex(text);
}
