import { isPolicyHeader } from "../../../markup/policy.ts";
import type { MinifyOptions, Slot } from "../types.ts";
import type { Page } from "./page.ts";
import { authoredSelectors, codeOf, scriptedNames } from "./spaced.ts";
import { attributeOf, elementsOf, type TreeNode } from "./tree.ts";

/** These hold any content, and the parser treats it alike in all of them. */
const CONTAINER = /^(?:html|body|div|main|article|section|aside|header|footer|\w+-[\w-]+)$/;

/**
 * What surrounds the word `options.slot` in a page, if HTML that is put there can be minified without the rest. Call it
 * before the tokens are changed.
 */
export function slotOf(
  { root, tokens }: Page,
  spaced: ReadonlySet<TreeNode>,
  options: MinifyOptions,
): Slot | undefined {
  const token = tokens.find(({ kind, text }) => kind === "text" && text.includes(options.slot as string));
  const parent = token?.node?.parentNode;
  // Text in a table is put in front of it, and so is not in the element that is open.
  if (!parent || token.final || spaced.has(parent) || (parent !== token.open && token.open?.nodeName !== "head"))
    return undefined;
  const elements = elementsOf(root);
  if (elements.some((node) => isPolicyHeader(attributeOf(node, "http-equiv")))) return undefined;

  // Only a selector that keeps white space can tell one surrounding from another.
  const selectors = authoredSelectors(elements, options);
  const around: Slot["around"] = [];
  for (let node: TreeNode | null | undefined = parent; node !== root; node = node.parentNode) {
    if (!node || !CONTAINER.test(node.nodeName)) return undefined;
    around.unshift({ nodeName: node.nodeName, attrs: (selectors.length > 0 && node.attrs) || [] });
  }
  return { around, selectors, scripted: selectors.length > 0 ? [...scriptedNames(codeOf(elements), options)] : [] };
}
