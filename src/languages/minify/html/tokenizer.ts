import { html, Token, type TokenHandler, Tokenizer, TokenizerMode } from "parse5";
import { decodeHTML, decodeHTMLAttribute } from "../../../markup/entities.ts";

// parse5 reads one character at a time, which is slow until V8 has optimised it, and most builds are over by then.

const { CHARACTER, WHITESPACE_CHARACTER, START_TAG, END_TAG } = Token.TokenType;

// These do not use `readTag`, since tags are rewritten with that, and the check must not share its faults.
const TAG_NAME = /<\/?([a-z][-a-z\d]*)/y;
const ATTRIBUTE = /[\t\n ]+([a-z][-a-z\d:_]*)(?:=(?:"([^"]*)"|'([^']*)'|([^\t\n\f >"'][^\t\n\f >]*)))?/y;
const TAG_END = /[\t\n ]*\/?>/y;
/** Each is compared with all before it. */
const MOST_ATTRIBUTES = 32;

/** Takes text and plainly written tags in one step each, and leaves all else to parse5. It counts no lines. */
class FastTokenizer extends Tokenizer {
  protected override _stateData(codePoint: number): void {
    const { html: source, codePointStart: start } = this.preprocessor;
    this._emitCurrentCharacterToken(null);
    let at = start;
    while (at < source.length && this.state === TokenizerMode.DATA) {
      const end = source[at] === "<" ? this.#tag(source, at) : this.#text(source, at);
      if (end === undefined) break;
      at = end;
    }
    if (at === start) super._stateData(codePoint);
    else this.preprocessor.pos = at - 1;
  }

  #text(source: string, start: number): number {
    const next = source.indexOf("<", start);
    const written = source.slice(start, next < 0 ? undefined : next);
    const text = decodeHTML(written);
    const first = text.search(/[^\t\n\f\r ]/);
    const space = first < 0 ? text : text.slice(0, first);
    if (space) this.handler.onWhitespaceCharacter({ type: WHITESPACE_CHARACTER, chars: space, location: null });
    if (first >= 0) this.handler.onCharacter({ type: CHARACTER, chars: text.slice(first), location: null });
    return start + written.length;
  }

  #tag(source: string, startOffset: number): number | undefined {
    TAG_NAME.lastIndex = startOffset;
    const tagName = TAG_NAME.exec(source)?.[1];
    if (!tagName) return undefined;
    const attrs: Token.Attribute[] = [];
    let at = TAG_NAME.lastIndex;
    while (source[at] !== ">") {
      ATTRIBUTE.lastIndex = at;
      const match = ATTRIBUTE.exec(source);
      if (!match) break;
      const name = match[1] as string;
      if (attrs.length === MOST_ATTRIBUTES || attrs.some((old) => old.name === name)) return undefined;
      attrs.push({ name, value: decodeHTMLAttribute(match[2] ?? match[3] ?? match[4] ?? "") });
      at = ATTRIBUTE.lastIndex;
    }
    TAG_END.lastIndex = at;
    if (!TAG_END.test(source)) return undefined;
    const endOffset = TAG_END.lastIndex;
    const token: Token.TagToken = {
      type: source[startOffset + 1] === "/" ? END_TAG : START_TAG,
      tagName,
      tagID: html.getTagID(tagName),
      selfClosing: endOffset > at + 1 && source[endOffset - 2] === "/",
      ackSelfClosing: false,
      attrs,
      location: { startLine: -1, startCol: -1, startOffset, endLine: -1, endCol: -1, endOffset },
    };
    if (token.type === END_TAG) this.handler.onEndTag(token);
    else {
      this.lastStartTagName = tagName;
      this.handler.onStartTag(token);
    }
    return endOffset;
  }
}

/** The parser rewrites these characters. After these tags it may drop words, and keep the spaces between them. */
const NEEDS_EACH_CHARACTER = /[\r\0]|<(?:frameset|col)[\t\n\f />]/i;

/** A tokenizer for this source, whose tokens have their offsets. */
export function tokenizerFor(source: string, handler: TokenHandler): Tokenizer {
  const options = { sourceCodeLocationInfo: true };
  const tokenizer = new (NEEDS_EACH_CHARACTER.test(source) ? Tokenizer : FastTokenizer)(options, handler);
  // Offsets would shift if it let go of what it has read.
  tokenizer.preprocessor.bufferWaterline = Number.POSITIVE_INFINITY;
  return tokenizer;
}
