import { type Spacing, showsNoSpace } from "./plain.ts";
import { childrenOf, type TreeNode } from "./tree.ts";

/** How alike two trees must be. */
export interface Likeness {
  /** The part of a text that counts. `original` is the text's node in the first tree, if it has one. */
  text(value: string, parent: TreeNode, original: TreeNode | undefined): string;
  /** Whether two nodes are alike in what counts, besides their names and children. */
  details(a: TreeNode, b: TreeNode): boolean;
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
    details: ({ attrs: a = [] }, { attrs: b = [] }) =>
      a.length === b.length && a.every(({ name, value }, i) => name === b[i]?.name && value === b[i].value),
  };
}

/** The same elements and words. */
export const sameContent: Likeness = { text: (value) => value.replace(/[\t\n\f\r ]+/g, ""), details: () => true };

/** The innermost node of `before` whose contents differ in `after`. Parsing has bounded the depth. */
export function findChange(before: TreeNode, after: TreeNode, likeness: Likeness): TreeNode | undefined {
  if (before.nodeName !== after.nodeName || !likeness.details(before, after)) return before;
  const olds = childrenOf(before);
  const news = childrenOf(after);
  for (let i = 0, k = 0; i < olds.length || k < news.length; i++, k++) {
    const original = olds[i]?.value === undefined ? undefined : olds[i];
    let was = "";
    let is = "";
    for (; olds[i]?.value !== undefined; i++) was += olds[i]?.value;
    for (; news[k]?.value !== undefined; k++) is += news[k]?.value;
    if (was !== is && likeness.text(was, before, original) !== likeness.text(is, before, original)) return before;
    const old = olds[i];
    const current = news[k];
    const change = old && current ? findChange(old, current, likeness) : (old ?? current) && before;
    if (change) return change;
  }
  return undefined;
}
