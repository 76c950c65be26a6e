import { type CssToken, decodeEscapes, isTrivia, tokenize, trim } from "../../../markup/css-tokens.ts";
import { holdsCdataMark, isLicence } from "../kept-comments.ts";

export interface Rule {
  kind: "rule";
  prelude: CssToken[];
  children: Node[];
  offset: number;
  /** The offset after its `}`. Missing if nothing closes it. */
  end?: number;
}

export interface Declaration {
  kind: "declaration";
  name: string;
  value: CssToken[];
  /** Whether a semicolon follows. */
  ended: boolean;
  offset: number;
}

/** An at-rule without a block, or whatever else stands where a declaration or a rule could. */
interface Statement {
  kind: "statement";
  tokens: CssToken[];
  ended: boolean;
  offset: number;
}

/** Text that is printed as it is, such as a licence comment, a CDATA mark or a stray `}`. */
interface Verbatim {
  kind: "verbatim";
  text: string;
  offset: number;
}

export type Node = Rule | Declaration | Statement | Verbatim;

export interface Sheet {
  nodes: Node[];
  tokens: CssToken[];
  /** Brackets that nothing closes, outermost first. */
  unclosed: CssToken[];
  /** The deepest nesting of blocks and brackets. */
  depth: number;
}

/** Code that recurses, lightningcss above all, must not be given a sheet deeper than this. */
export const MAX_DEPTH = 100;

/**
 * Reads a stylesheet, a list of declarations or a piece of either. It never fails and drops only comments,
 * so text that a browser rejects is printed back for the browser to reject in the same way.
 */
export function parse(css: string, fragment = false): Sheet {
  const tokens = tokenize(css);
  const top: Node[] = [];
  const rules: Rule[] = [];
  const open: CssToken[] = [];
  let nodes = top;
  let pending: CssToken[] = [];
  let depth = 0;

  const finish = (ended: boolean, offset: number) => {
    if (ended || pending.length > 0) nodes.push(toNode(pending, ended, pending[0]?.offset ?? offset));
    pending = [];
  };

  for (const token of tokens) {
    const { type, text, offset } = token;
    const inBrackets = open.length > rules.length;
    if (type === "comment" && (isLicence(text) || holdsCdataMark(text))) {
      nodes.push({ kind: "verbatim", text, offset });
    }
    if (pending.length === 0 && isTrivia(token)) continue;

    if (pending.length === 0 && type === "mark") {
      nodes.push({ kind: "verbatim", text, offset });
    } else if (!inBrackets && text === ";") {
      finish(true, offset);
    } else if (!inBrackets && text === "{" && !startsCustomProperty(pending)) {
      const start = pending[0]?.offset ?? offset;
      const rule: Rule = { kind: "rule", prelude: trim(pending), children: [], offset: start };
      nodes.push(rule);
      rules.push(rule);
      open.push(token);
      nodes = rule.children;
      pending = [];
    } else if (!inBrackets && text === "}") {
      finish(false, offset);
      open.pop();
      const rule = rules.pop();
      if (rule) rule.end = offset + 1;
      else nodes.push({ kind: "verbatim", text, offset });
      nodes = rules.at(-1)?.children ?? top;
    } else {
      if (type === "open") open.push(token);
      if (type === "close" && closers[open.at(-1)?.text.at(-1) ?? ""] === text) open.pop();
      pending.push(token);
    }
    depth = Math.max(depth, open.length);
  }
  // A fragment that stops at `a:hover` or `a :hover` may be in a selector.
  const unsure = fragment && pending[colonIndex(pending) + 1]?.type !== "space";
  if (unsure && pending[0]) nodes.push({ kind: "statement", tokens: pending, ended: false, offset: pending[0].offset });
  else finish(false, css.length);
  return { nodes: top, tokens, unclosed: open, depth };
}

const closers: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** Where the colon is, if the tokens begin like a declaration; otherwise -1. */
function colonIndex(tokens: readonly CssToken[]): number {
  const index = tokens.findIndex((token, at) => at > 0 && !isTrivia(token));
  return tokens[0]?.type === "word" && tokens[index]?.text === ":" ? index : -1;
}

function startsCustomProperty(tokens: readonly CssToken[]): boolean {
  return tokens[0]?.text.startsWith("--") === true && colonIndex(tokens) > 0;
}

function toNode(tokens: CssToken[], ended: boolean, offset: number): Node {
  const colon = colonIndex(tokens);
  const name = tokens[0]?.text;
  if (colon < 0 || !name) return { kind: "statement", tokens, ended, offset };
  return { kind: "declaration", name, value: tokens.slice(colon + 1), ended, offset };
}

/** The lower-case name of an at-rule, with its `@`. */
export function atName([first]: readonly CssToken[]): string | undefined {
  return first?.type === "at" ? decodeEscapes(first.text).toLowerCase() : undefined;
}

/** Every node, parents first, in the order of the text. */
export function* walk(nodes: readonly Node[]): Generator<Node> {
  const stack = nodes.toReversed();
  for (let node = stack.pop(); node; node = stack.pop()) {
    yield node;
    if (node.kind === "rule") for (const child of node.children.toReversed()) stack.push(child);
  }
}

/** Whether this is an at-rule that wraps ordinary rules. */
export function holdsRules({ prelude }: Rule): boolean {
  return /^@(?:media|supports|layer|container|scope|starting-style)$/.test(atName(prelude) ?? "");
}
