import {
  type DefaultTreeAdapterMap,
  defaultTreeAdapter,
  html,
  type Token as Parse5,
  Parser,
  type TreeAdapter,
} from "parse5";
import { DEEPEST, type Page, type Token } from "./page.ts";
import { tokenizerFor } from "./tokenizer.ts";
import type { TreeNode } from "./tree.ts";

/** A function written where it is assigned starts in V8's old space, and would keep each tree until a full collection. */
const ignore = () => {};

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
      if (++depth > DEEPEST) throw new RangeError(`its elements nest more than ${DEEPEST} deep`);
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
  parser._appendCommentNode = ignore;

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
