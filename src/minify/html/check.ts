import { type Spacing, showsNoSpace } from "./plain.ts";
import { childrenOf, type TreeNode } from "./tree.ts";

/** How alike two trees must be. */
export interface Likeness {
  /** The part of a text that counts. `original` is the text's node in the first tree, if it has one. */
  text(value: string, parent: TreeNode, original: TreeNode | undefined): string;
  /** The part of a node that counts, besides its name and children. */
  details(node: TreeNode): string;
}

/** The same up to comments, which the parser leaves out, and white space that does not show. */
export function sameRendering({ spaced, first, last }: Spacing): Likeness {
  return {
    text(value, parent, original) {
      if (spaced.has(parent)) return value;
      let text = value.replace(/[\t\n\r ]+/g, " ");
      if (showsNoSpace(parent) || (original && original === first)) text = text.replace(/^ /, "");
      return original && original === last ? text.replace(/ $/, "") : text;
    },
    details: (node) => node.attrs?.map(({ name, value }) => `${name}\0${value}`).join("\0") ?? "",
  };
}

/** The same elements and words. */
export const sameContent: Likeness = { text: (value) => value.replace(/[\t\n\f\r ]+/g, ""), details: () => "" };

/** The innermost node of `before` whose contents differ in `after`. Parsing has bounded the depth. */
export function findChange(before: TreeNode, after: TreeNode, likeness: Likeness): TreeNode | undefined {
  if (before.nodeName !== after.nodeName || likeness.details(before) !== likeness.details(after)) return before;
  const [olds, news] = [childrenOf(before), childrenOf(after)];
  for (let i = 0, k = 0; i < olds.length || k < news.length; ) {
    const original = olds[i]?.value === undefined ? undefined : olds[i];
    const [was, is] = [takeText(olds, i), takeText(news, k)];
    const same = was.text === is.text;
    if (!same && likeness.text(was.text, before, original) !== likeness.text(is.text, before, original)) return before;
    const [old, current] = [olds[was.end], news[is.end]];
    const change = old && current ? findChange(old, current, likeness) : (old ?? current) && before;
    if (change) return change;
    [i, k] = [was.end + 1, is.end + 1];
  }
  return undefined;
}

function takeText(nodes: readonly TreeNode[], start: number): { text: string; end: number } {
  let text = "";
  let end = start;
  for (; nodes[end]?.value !== undefined; end++) text += nodes[end]?.value;
  return { text, end };
}
