import { Lexer, type MarkedOptions, type Token, Tokenizer, type TokenizerObject, type Tokens } from "marked";
import { TextError } from "../../../base/text-error.ts";
import { hasCjkEmphasis, mayOverrunUrl, urlEndIn } from "./cjk.ts";
import { simpleList, simpleParagraph, simpleSpans } from "./marked-shortcuts.ts";

/** Each unclosed mark, and each level of nesting, has marked search the rest of its paragraph. */
const MOST_SEARCHED = 100_000_000;

const stock = Tokenizer.prototype;

class QuickTokenizer extends Tokenizer {
  /** How much text has been searched for the end of an emphasis. */
  searched = 0;
  /** The rules for CJK emphasis, while the run in hand needs them. */
  cjk?: TokenizerObject;
  // marked takes slower ways when one of these is overridden, so each is replaced only while it is needed.
  override emStrong = stock.emStrong;
  override del = stock.del;
  override url = stock.url;

  spend(src: string, times = 1): void {
    this.searched += src.length * times;
    if (this.searched < MOST_SEARCHED) return;
    const message = "this Markdown is past the limit for * and _ that are nested or never closed";
    throw new TextError(message, -1, undefined, src.slice(0, 40));
  }

  /** marked tries this rule first, and takes any token from it. */
  override space(src: string): Tokens.Space | undefined {
    return (src[0] !== "\n" && (simpleParagraph(src, this.lexer) as Tokens.Space | undefined)) || super.space(src);
  }

  override list(src: string): Tokens.List | undefined {
    return simpleList(src, this.lexer) ?? super.list(src);
  }

  override table(src: string): Tokens.Table | undefined {
    const table = super.table(src);
    // marked asks no extension where a table ends, so a footnote straight under it would be a row.
    const end = table?.raw.search(/\n {0,3}\[\^[^\]\n]+\]:[^|\n]*(?:\n|$)/) ?? -1;
    return end < 0 ? table : super.table(src.slice(0, end + 1));
  }
}

function limitedEmStrong(this: QuickTokenizer, src: string, masked: string, before = "") {
  if (src[0] !== "*" && src[0] !== "_") return undefined;
  const token = this.cjk?.emStrong?.call(this, src, masked, before) || stock.emStrong.call(this, src, masked, before);
  const isUnclosed = !token && /^(?:\*+|_+)[^\s*_]/.test(src) && !(src[0] === "_" && /[\p{L}\p{N}]/u.test(before));
  if (isUnclosed) this.spend(src);
  return token;
}

function cjkDel(this: QuickTokenizer, src: string, masked: string, before = "") {
  return this.cjk?.del?.call(this, src, masked, before) || stock.del.call(this, src, masked, before);
}

function cjkUrl(this: QuickTokenizer, src: string) {
  const end = urlEndIn(src);
  return stock.url.call(this, end < 0 ? src : src.slice(0, end));
}

class QuickLexer extends Lexer {
  declare tokenizer: QuickTokenizer;
  #depth = 0;
  cjk?: TokenizerObject;

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    const simple = tokens.length > 0 ? undefined : simpleSpans(src, this);
    if (simple) {
      for (const token of simple) tokens.push(token);
      return tokens;
    }
    const { tokenizer } = this;
    const { cjk, emStrong, del, url } = tokenizer;
    tokenizer.spend(src, this.#depth++);
    tokenizer.cjk = this.cjk && hasCjkEmphasis(src) ? this.cjk : undefined;
    tokenizer.emStrong = /[*_]/.test(src) ? limitedEmStrong : stock.emStrong;
    tokenizer.del = tokenizer.cjk ? cjkDel : stock.del;
    tokenizer.url = mayOverrunUrl(src) ? cjkUrl : stock.url;
    super.inlineTokens(src, tokens);
    this.#depth--;
    Object.assign(tokenizer, { cjk, emStrong, del, url });
    return tokens;
  }
}

/** marked's tokens. `cjk` gives the rules for CJK emphasis, if the text needs them. */
export function lex(text: string, options: MarkedOptions, cjk?: TokenizerObject | null): Token[] {
  const lexer = new QuickLexer({ ...options, tokenizer: new QuickTokenizer() });
  lexer.cjk = cjk ?? undefined;
  return lexer.lex(text);
}
