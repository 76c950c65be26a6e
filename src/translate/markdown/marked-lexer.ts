import { Lexer, type MarkedOptions, type Token, Tokenizer, type TokenizerObject, type Tokens } from "marked";
import { remember } from "../../source/memo.ts";
import { TextError } from "../../source/text-error.ts";
import { hasCjkEmphasis, mayOverrunUrl, URL_END } from "./cjk.ts";
import { mayBeUnderlined, simpleList, simpleSpans } from "./marked-shortcuts.ts";

/** Each unclosed mark has marked search the rest of its paragraph. */
const MOST_SEARCHED = 100_000_000;

const stock = Tokenizer.prototype;

class QuickTokenizer extends Tokenizer {
  /** How much text has been searched in vain for the end of an emphasis. */
  searched = 0;
  /** The rules for CJK emphasis, while the run in hand needs them. */
  cjk?: TokenizerObject;
  // marked takes slower ways when one of these is overridden, so each is replaced only while it is needed.
  override emStrong = stock.emStrong;
  override del = stock.del;
  override url = stock.url;

  override list(src: string): Tokens.List | undefined {
    return simpleList(src, this.lexer) ?? super.list(src);
  }

  override lheading(src: string): Tokens.Heading | undefined {
    return mayBeUnderlined(src) ? super.lheading(src) : undefined;
  }
}

function limitedEmStrong(this: QuickTokenizer, src: string, masked: string, before = "") {
  if (src[0] !== "*" && src[0] !== "_") return undefined;
  const token = this.cjk?.emStrong?.call(this, src, masked, before) || stock.emStrong.call(this, src, masked, before);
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

function cjkDel(this: QuickTokenizer, src: string, masked: string, before = "") {
  return this.cjk?.del?.call(this, src, masked, before) || stock.del.call(this, src, masked, before);
}

function cjkUrl(this: QuickTokenizer, src: string) {
  const end = src.slice(0, 2100).search(URL_END);
  return stock.url.call(this, end < 0 ? src : src.slice(0, end));
}

class QuickLexer extends Lexer {
  declare tokenizer: QuickTokenizer;
  cjk?: TokenizerObject;

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    const simple = tokens.length > 0 ? undefined : simpleSpans(src, this);
    if (simple) {
      for (const token of simple) tokens.push(token);
      return tokens;
    }
    const { tokenizer } = this;
    const { cjk, emStrong, del, url } = tokenizer;
    tokenizer.cjk = this.cjk && hasCjkEmphasis(src) ? this.cjk : undefined;
    tokenizer.emStrong = /[*_]/.test(src) ? limitedEmStrong : stock.emStrong;
    tokenizer.del = tokenizer.cjk ? cjkDel : stock.del;
    tokenizer.url = mayOverrunUrl(src) ? cjkUrl : stock.url;
    super.inlineTokens(src, tokens);
    Object.assign(tokenizer, { cjk, emStrong, del, url });
    return tokens;
  }
}

const itemPatterns = new Map<string, RegExp>();
let rules: Tokenizer["rules"] | undefined;

/** marked's tokens. `cjk` gives the rules for CJK emphasis, if the text needs them. */
export function lex(text: string, options: MarkedOptions, cjk?: TokenizerObject | null): Token[] {
  const tokenizer = new QuickTokenizer();
  const lexer = new QuickLexer({ ...options, tokenizer });
  // marked would compile this pattern again for every list.
  const { other } = tokenizer.rules;
  const listItemRegex = (bullet: string) => remember(itemPatterns, bullet, () => other.listItemRegex(bullet));
  rules ??= { ...tokenizer.rules, other: { ...other, listItemRegex } };
  tokenizer.rules = rules;
  lexer.cjk = cjk ?? undefined;
  return lexer.lex(text);
}
