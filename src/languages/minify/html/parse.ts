import {
  type DefaultTreeAdapterMap,
  defaultTreeAdapter,
  html,
  type Token as Parse5,
  Parser,
  type TreeAdapter,
} from "parse5";
import { tokenizerFor } from "./tokenizer.ts";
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
 * The tree that a browser builds, without comments, and the tokens that it came from if it `keepsTokens`.
 * Throws a RangeError if elements nest too deep.
 */
export function parsePage(source: string, fragment: boolean, keepsTokens = true): Page {
  const tokens: Token[] = [];
  let done = 0;
  let depth = 0;
  let created = 0;
  let node: TreeNode | undefined;

  const watching: Partial<TreeAdapter<DefaultTreeAdapterMap>> = {
    createElement(name, namespace, attributes) {
      created++;
      return defaultTreeAdapter.createElement(name, namespace, attributes);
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
  // A spread would give it a new shape for each page, and V8 would have to learn the parser's calls again.
  const treeAdapter: typeof defaultTreeAdapter = Object.assign(Object.create(defaultTreeAdapter), watching);
  // Without scripting, the inside of <noscript> is markup, and its styles are seen.
  const options = { treeAdapter, scriptingEnabled: false };
  const parser = fragment ? Parser.getFragmentParser(null, options) : new Parser(options);
  parser._appendCommentNode = () => {};

  /** Text is recorded after the token that follows it is parsed, because tables hold text back until then. */
  function recording<T extends Parse5.Token>(kind: Token["kind"] | "eof", parse: (token: T) => void) {
    if (!keepsTokens) return parse;
    return (token: T) => {
      const { startOffset, endOffset } = token.location as Parse5.Location;
      const offset = kind === "eof" ? source.length : startOffset;
      const open = parser.openElements.current;
      const foreign = parser.tokenizer.inForeignNode;
      parse(token);
      if (offset > done)
        tokens.push({ kind: "text", offset: done, text: source.slice(done, offset), final: false, node, open });
      const tag = "attrs" in token ? (token as Parse5.TagToken) : undefined;
      if (kind !== "eof")
        tokens.push({ kind, offset, text: source.slice(offset, endOffset), final: false, tag, foreign });
      node = undefined;
      done = endOffset;
    };
  }

  function startTag(tag: Parse5.TagToken): void {
    const before = created;
    parser.onStartTag(tag);
    // A <td> that is out of place here may be at home where the fragment goes, and styled there.
    if (fragment && created === before) parser.onStartTag({ ...tag, tagID: html.TAG_ID.UNKNOWN });
  }

  // Only the tokenizer tracks positions: in the tree they would double the time.
  parser.tokenizer = tokenizerFor(source, {
    onStartTag: recording("start", startTag),
    onEndTag: recording("end", (token) => parser.onEndTag(token)),
    onComment: recording("comment", (token) => parser.onComment(token)),
    onDoctype: recording("doctype", (token) => parser.onDoctype(token)),
    onEof: recording("eof", (token) => parser.onEof(token)),
    onCharacter: (token) => parser.onCharacter(token),
    onNullCharacter: (token) => parser.onNullCharacter(token),
    onWhitespaceCharacter: (token) => parser.onWhitespaceCharacter(token),
    onParseError: null,
  });
  parser.tokenizer.write(source, true);
  return { root: fragment ? parser.getFragment() : parser.document, tokens };
}
