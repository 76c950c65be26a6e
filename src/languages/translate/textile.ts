import { decodeHTMLStrict } from "entities/decode";
import textile, { type Attributes, type Element, type Node } from "textile-js";
import { escapeHtml } from "../../markup/escape.ts";
import { isUrlAttribute } from "../../markup/references.ts";
import type { Hooks } from "./types.ts";

const voidElements = new Set("area base br col embed hr img input link meta param source track wbr".split(" "));

/** The library parses and this file prints, because the hooks need URLs and code before they are escaped. */
export function textileToHtml(text: string, hooks: Hooks): string {
  return `${print(childrenOf(textile.jsonml(text)), [], hooks)}\n`;
}

const isNode = (part: Element[number]): part is Node => typeof part === "string" || Array.isArray(part);
const childrenOf = (element: Element): Node[] => element.slice(1).filter(isNode);

function print(nodes: Node[], parents: string[], hooks: Hooks): string {
  return nodes
    .map((node) => (typeof node === "string" ? printText(node, parents, hooks) : printElement(node, parents, hooks)))
    .join("");
}

function printText(text: string, parents: string[], hooks: Hooks): string {
  if (parents.includes("script") || parents.includes("style") || parents.includes("!")) return restoreWords(text);
  if (parents.includes("code")) return escapeHtml(hooks.code(text));
  const decoded = decodeHTMLStrict(restoreWords(text));
  return escapeHtml(parents.includes("pre") ? hooks.code(decoded) : decoded);
}

/** Textile writes `2x4` with a times sign, even in the middle of a word such as a placeholder. */
const restoreWords = (text: string): string =>
  text.replace(/\b[a-z]\w*(?:&#215;\w+)+/gi, (word) => word.replace(/(?<=\d)&#215;(?=\d)/g, "x"));

function printElement(element: Element, parents: string[], hooks: Hooks): string {
  const [name, second] = element;
  const children = childrenOf(element);
  const inner = (nodes: Node[]) => print(nodes, [...parents, name], hooks);
  if (name === "!") return `<!--${inner(children)}-->`;

  const start = `<${name}${second && !isNode(second) ? printAttributes(name, second, hooks) : ""}`;
  if (voidElements.has(name) || (children.length === 0 && /^toc$|:/.test(name))) return `${start} />`;
  const wrap = (nodes: Node[]) => `${start}>${inner(nodes)}</${name}>`;
  if (name !== "p" || children.length === 0) return wrap(children);
  return splitAtBlocks(children, hooks)
    .map((part) => (typeof part === "string" ? part : wrap(part)))
    .join("\n");
}

function printAttributes(element: string, attributes: Attributes, hooks: Hooks): string {
  const printed = Object.entries(attributes).map(([name, written]) => {
    const value = decodeHTMLStrict(String(written ?? ""));
    return ` ${name}="${escapeHtml(isUrlAttribute(element, name) ? hooks.link(value) : value)}"`;
  });
  return printed.join("");
}

/** A paragraph's content as runs of ordinary lines, and between them the lines that stand for blocks. */
function splitAtBlocks(children: Node[], hooks: Hooks): (Node[] | string)[] {
  const lines: Node[][] = [[]];
  for (const child of children) {
    if (Array.isArray(child) && child[0] === "br" && child.length === 1) lines.push([]);
    else lines.at(-1)?.push(child);
  }
  const parts: (Node[] | string)[] = [];
  for (const line of lines) {
    const text = line.every((node) => typeof node === "string") ? restoreWords(line.join("")).trim() : "";
    const run = parts.at(-1);
    if (text && hooks.isBlock(text)) parts.push(text);
    else if (Array.isArray(run)) for (const node of [["br"] as Element, ...line]) run.push(node);
    else parts.push(line);
  }
  return parts;
}
