/** The part of a document tree that HTML and XML share. parse5's nodes fit it. */
export interface TreeNode {
  nodeName: string;
  attrs?: readonly { name: string; value: string }[];
  childNodes?: readonly TreeNode[];
  parentNode?: TreeNode | null;
  /** Of a `<template>`. */
  content?: TreeNode;
  /** Of a text node. */
  value?: string;
  /** Of a root, once `elementsOf` has listed them. A `WeakMap` would keep each tree until a full garbage collection. */
  elements?: readonly TreeNode[];
}

export const childrenOf = (node: TreeNode): readonly TreeNode[] => (node.content ?? node).childNodes ?? [];

export const attributeOf = (node: Pick<TreeNode, "attrs">, name: string): string | undefined =>
  node.attrs?.find((attribute) => attribute.name === name)?.value;

export const textOf = (node: TreeNode): string =>
  childrenOf(node)
    .map((child) => child.value ?? "")
    .join("");

/** Every element under `root`, parents first. */
export function elementsOf(root: TreeNode): readonly TreeNode[] {
  if (root.elements) return root.elements;
  const elements = childrenOf(root).filter((child) => child.attrs);
  const add = (child: TreeNode) => child.attrs && elements.push(child);
  for (const element of elements) childrenOf(element).forEach(add);
  root.elements = elements;
  return elements;
}

const PLACEHOLDER = /wby\d+q\d+(?:=|\.{3})?z/g;

/** The compiler leaves such words where it will put a value later, so what they stand for is unknown. */
export const hasPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0;

export const withoutPlaceholders = (text: string): string => text.replace(PLACEHOLDER, "");
