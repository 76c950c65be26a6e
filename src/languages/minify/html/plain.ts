import { switchesOff } from "../../../markup/html-tokens.ts";
import { isMeaningful } from "./comments.ts";
import type { Page, Token } from "./page.ts";
import { collapse, endsInSpace, isBlank, trimEnd, trimStart } from "./space.ts";
import { childrenOf, type TreeNode } from "./tree.ts";

const blocks = new Set(
  `address article aside blockquote details div dl fieldset figure footer form h1 h2 h3 h4 h5 h6 header hr main nav ol p
   pre section table ul`.split(/\s+/),
);

/** Which white space in a tree does not count. The plain pass removes it, and the check overlooks it. */
export interface Spacing {
  /** Nodes whose text counts in full. In all others, a run of white space counts as one. */
  spaced: ReadonlySet<TreeNode>;
  /** Text nodes at the edges of the page. */
  first?: TreeNode;
  last?: TreeNode;
}

/** White space between the parts of a document and in its head is never shown. */
export const showsNoSpace = ({ nodeName }: TreeNode): boolean =>
  nodeName === "#document" || nodeName === "html" || nodeName === "head";

export function findEdges({ root, tokens }: Page, fragment: boolean): Pick<Spacing, "first" | "last"> {
  const child = (parent: TreeNode | undefined, name: string) => parent?.childNodes?.find((n) => n.nodeName === name);
  const body = child(child(root, "html"), "body");
  const nodes = childrenOf(body ?? root);
  if (!body) {
    const besideBlock = (text?: TreeNode, other?: TreeNode) =>
      isBlank(text?.value ?? ".") && blocks.has(other?.nodeName ?? "") ? text : undefined;
    return { first: besideBlock(nodes[0], nodes[1]), last: besideBlock(nodes.at(-1), nodes.at(-2)) };
  }
  let last = nodes.at(-1);
  while (last && blocks.has(last.nodeName)) last = childrenOf(last).at(-1);
  const unfinished = fragment && !tokens.some(endsDocument);
  return { first: nodes[0], last: unfinished ? undefined : last };
}

const endsDocument = ({ kind, tag }: Token) => kind === "end" && (tag?.tagName === "body" || tag?.tagName === "html");

/** Makes final what the author exempted, and what may be the inside of something that the text does not hold whole. */
export function markExempt(tokens: Token[], source: string, fragment: boolean): void {
  let off = false;
  for (const token of tokens) {
    const switched: boolean | undefined = token.kind === "comment" ? switchesOff(token.text, off) : undefined;
    off = switched ?? off;
    token.final = off && switched === undefined;
  }
  if (source.includes("<?")) markPhp(tokens);
  const last = tokens.at(-1);
  if (last?.kind === "text" && /<\/?[a-z]/i.test(last.text)) last.final = true;
  if (!fragment) return;
  const verbatim = tokens.filter(({ tag }) => /^(?:pre|textarea|script|style)$/.test(tag?.tagName ?? ""));
  if (verbatim[0]?.kind !== "end") return;
  for (const token of tokens.slice(0, tokens.indexOf(verbatim[0]))) token.final = true;
}

/** To a browser, PHP ends at its first `>`, but the server reads on to `?>`. */
function markPhp(tokens: Token[]): void {
  let inside = false;
  for (const token of tokens) {
    const opens = /<\?(?:php\s|=)/i.test(token.text);
    if (!inside && !opens) continue;
    token.final = true;
    const close = token.text.lastIndexOf("?>");
    inside = close < 0 || token.text.includes("<?", close);
  }
}

/** Removes comments and shortens white space. */
export function plainPass({ root, tokens }: Page, { spaced, first, last }: Spacing): void {
  const isDocument = root.nodeName === "#document";
  let afterSpace = false;
  for (const token of tokens) {
    if (token.kind === "text") {
      const parent = token.node?.parentNode ?? token.open ?? root;
      token.final ||= spaced.has(parent);
      if (token.final) afterSpace = false;
      else if (isDocument && (!token.node || showsNoSpace(parent)) && isBlank(token.text)) token.text = "";
      else {
        const text = collapse(token.text);
        token.text = afterSpace ? trimStart(text) : text;
        if (text) afterSpace = endsInSpace(text);
      }
    } else if (token.kind === "comment" && !token.final && !isMeaningful(token.text)) token.text = "";
    else afterSpace &&= endsDocument(token) && !token.final;
  }
  if (first) trimEdge(tokens, first, trimStart);
  if (last) trimEdge(tokens.toReversed(), last, trimEnd);
}

function trimEdge(tokens: Token[], node: TreeNode, trim: (text: string) => string): void {
  let afterInclude = false;
  for (const token of tokens) {
    // A server may put text in the place of a comment that was kept.
    if (token.kind === "comment") afterInclude ||= token.text.startsWith("<!--#");
    else if (token.kind !== "text") afterInclude = false;
    else if (token.node === node) {
      if (token.final || afterInclude) return;
      token.text = trim(token.text);
      if (token.text) return;
    }
  }
}
