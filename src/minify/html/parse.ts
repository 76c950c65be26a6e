import {
  type DefaultTreeAdapterMap,
  defaultTreeAdapter,
  html,
  type Token as Parse5,
  Parser,
  Tokenizer,
  type TreeAdapter,
} from "parse5";
import type { TreeNode } from "./tree.ts";

export interface Token {
  kind: "text" | "start" | "end" | "comment" | "doctype";
  offset: number;
  /** The source at first. Each step of minifying rewrites it. */
  text: string;
  /** Later steps leave a final token alone. */
  final: boolean;
  /** A tag as parse5 read it. The tree shares its attributes. */
  tag?: Parse5.TagToken;
  /** The tag is inside SVG or MathML. */
  foreign?: boolean;
  /** html-minifier-terser gets the tag's attributes wrong. */
  mishandled?: boolean;
  /** The node that text went into. Missing if the parser ignored the text. */
  node?: TreeNode;
  /** The element that was open after the text. */
  open?: TreeNode;
}

export interface Page {
  root: TreeNode;
  /** Together they spell the whole source. */
  tokens: Token[];
}

export const spell = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join("");

/** Browsers flatten deeper trees in ways of their own, and parsing them takes quadratic time. */
const deepest = 512;

/**
 * The tree that a browser builds, without comments, and the tokens that it came from.
 * Throws a RangeError if elements nest too deep.
 */
export function parsePage(source: string, fragment: boolean): Page {
  const tokens: Token[] = [];
  let done = 0;
  let depth = 0;
  let created = 0;
  let node: TreeNode | undefined;

  const treeAdapter: TreeAdapter<DefaultTreeAdapterMap> = {
    ...defaultTreeAdapter,
    createElement(...args) {
      created++;
      return defaultTreeAdapter.createElement(...args);
    },
    insertText(parent, text) {
      defaultTreeAdapter.insertText(parent, text);
      node = parent.childNodes.at(-1);
    },
    insertTextBefore(parent, text, next) {
      defaultTreeAdapter.insertTextBefore(parent, text, next);
      node = parent.childNodes[parent.childNodes.lastIndexOf(next) - 1];
    },
    onItemPush() {
      if (++depth > deepest) throw new RangeError(`its elements nest more than ${deepest} deep`);
    },
    onItemPop() {
      depth--;
    },
  };
  // Without scripting, the inside of <noscript> is markup, and its styles are seen.
  const options = { treeAdapter, scriptingEnabled: false };
  const parser = fragment ? Parser.getFragmentParser(null, options) : new Parser(options);
  parser._appendCommentNode = () => {};

  /** Text is recorded after the token that follows it is parsed, because tables hold text back until then. */
  function endText(end: number, parse: () => void): void {
    const open = parser.openElements.current;
    parse();
    if (end > done)
      tokens.push({ kind: "text", offset: done, text: source.slice(done, end), final: false, node, open });
    node = undefined;
  }

  function record(kind: Token["kind"], token: Parse5.Token, parse: () => void): void {
    const { startOffset: offset, endOffset: end } = token.location as Parse5.Location;
    const foreign = parser.tokenizer.inForeignNode;
    endText(offset, parse);
    const tag = "attrs" in token ? token : undefined;
    tokens.push({ kind, offset, text: source.slice(offset, end), final: false, tag, foreign });
    done = end;
  }

  function startTag(tag: Parse5.TagToken): void {
    const before = created;
    parser.onStartTag(tag);
    // A <td> that is out of place here may be at home where the fragment goes, and styled there.
    if (fragment && created === before) parser.onStartTag({ ...tag, tagID: html.TAG_ID.UNKNOWN });
  }

  // Only the tokenizer tracks positions: in the tree they would double the time.
  parser.tokenizer = new Tokenizer(
    { sourceCodeLocationInfo: true },
    {
      onStartTag: (token) => record("start", token, () => startTag(token)),
      onEndTag: (token) => record("end", token, () => parser.onEndTag(token)),
      onComment: (token) => record("comment", token, () => parser.onComment(token)),
      onDoctype: (token) => record("doctype", token, () => parser.onDoctype(token)),
      onEof: (token) => endText(source.length, () => parser.onEof(token)),
      onCharacter: (token) => parser.onCharacter(token),
      onNullCharacter: (token) => parser.onNullCharacter(token),
      onWhitespaceCharacter: (token) => parser.onWhitespaceCharacter(token),
      onParseError: null,
    },
  );
  parser.tokenizer.write(source, true);
  return { root: fragment ? parser.getFragment() : parser.document, tokens };
}
