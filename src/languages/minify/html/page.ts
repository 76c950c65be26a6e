import type { TreeNode } from "./tree.ts";

export interface Token {
  kind: "text" | "start" | "end" | "comment" | "doctype";
  offset: number;
  /** The source at first. Each step of minifying rewrites it. */
  text: string;
  /** Later steps leave a final token alone. */
  final: boolean;
  /** A tag with its names in lower case. The tree shares its attributes. */
  tag?: { tagName: string; attrs: { name: string; value: string }[]; selfClosing: boolean };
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
export const DEEPEST = 512;

/** A tag that is its name alone has nothing to shorten. */
export const isBare = ({ kind, text }: Token, tagName: string): boolean =>
  text.length === tagName.length + (kind === "end" ? 3 : 2);

export const shortEndTag = (text: string): string => text.replace(/^(<\/\S+)[\t\n\r ]+>$/, "$1>");
