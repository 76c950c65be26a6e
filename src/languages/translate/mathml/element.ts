import { escapeHtml } from "../../../markup/escape.ts";
import type { ParseNode } from "./parse-node.ts";

/** A MathML element. It has either text or children. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
  /** The part of the TeX that gave it, where KaTeX's MathML leaves out something that layout needs. */
  origin?: ParseNode;
}

export const element = (name: string, children: Element[] = [], attributes: Element["attributes"] = {}): Element => ({
  name,
  attributes,
  children,
  text: "",
});

export function styled(node: Element, style: string): Element {
  node.attributes.style = node.attributes.style ? `${node.attributes.style};${style}` : style;
  return node;
}

export const em = (length: number): string => (length === 0 ? "0" : `${+length.toFixed(4)}em`);

/** Core takes a negative width for zero. */
export const space = (width: number): Element =>
  width < 0 ? styled(element("mspace"), `margin-left:${em(width)}`) : element("mspace", [], { width: em(width) });

export function serialize({ name, attributes, children, text }: Element): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) if (value) tag += ` ${key}="${escapeHtml(value)}"`;
  return `<${tag}>${escapeHtml(text)}${children.map(serialize).join("")}</${name}>`;
}
