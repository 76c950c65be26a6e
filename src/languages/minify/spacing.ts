import { type CssToken, decodeEscapes, isTrivia, split, tokenize, trim, writeTokens } from "../../markup/css-tokens.ts";
import { findReferences } from "../../markup/references.ts";
import { plainPrelude } from "./css/plain.ts";
import { atName, MAX_DEPTH, type Node, parse, type Rule, walk } from "./css/tree.ts";
import type { Spacing } from "./types.ts";

/** Nested selector lists multiply. Past this many characters, "*" stands for them. */
const MAX_SELECTOR_TEXT = 10_000;

/** Any other word may keep white space: `pre-wrap`, `var(`, an old prefix, or one that CSS has yet to gain. */
const collapsing = /^(?:normal|nowrap|no-wrap|wrap|collapse|none|initial|inherit|unset|!|important)$/i;

/** Stands for any selector like `[style*="top: 0"]`, to which the white space in a `style` attribute counts. */
export const STYLE_TEST = "[style]";

/** The URLs that a stylesheet imports, and complete selectors for the rules that may keep white space. */
export function scanSheet(css: string): Spacing {
  if (!/white-space|@import|\[\s*style|\\/i.test(css)) return { imports: [], selectors: [] };
  const { nodes, depth } = parse(css);
  const all = [...walk(nodes)];
  const imports = findReferences(css, "css").flatMap(({ kind, url }) => (kind === "stylesheet" ? url : []));
  const selectors = depth <= MAX_DEPTH ? spacedSelectors(nodes, []) : all.some(keeps) ? ["*"] : [];
  if (all.some(testsStyle)) selectors.push(STYLE_TEST);
  return { imports, selectors: [...new Set(selectors)] };
}

const testsStyle = (node: Node) => node.kind === "rule" && /\[\s*style\s*[~|^$*]?=/i.test(writeTokens(node.prelude));

/** Whether the declarations of a `style` attribute may keep white space. */
export function keepsSpace(declarations: string): boolean {
  return /white-space|\\/i.test(declarations) && parse(declarations).nodes.some(keeps);
}

function keeps(node: Node): boolean {
  return (
    node.kind === "declaration" &&
    /^white-space(?:-collapse)?$/i.test(decodeEscapes(node.name)) &&
    node.value.some((token) => !isTrivia(token) && !collapsing.test(token.text))
  );
}

function spacedSelectors(nodes: readonly Node[], ancestors: readonly Rule[]): string[] {
  const own = nodes.some(keeps) ? ancestors.reduce(resolve, []) : [];
  const nested = nodes.flatMap((node) =>
    node.kind === "rule" ? spacedSelectors(node.children, [...ancestors, node]) : [],
  );
  return own.concat(nested);
}

/** The selectors in force inside `rule`, given those around it. */
function resolve(parents: string[], { prelude }: Rule): string[] {
  const at = atName(prelude);
  if (at && at !== "@scope") return parents;
  const list = at ? scopeRoots(prelude) : prelude;
  // A scope with no root, or a step of an animation, may reach any element.
  if ((at && list.length === 0) || /^(?:from|to|[\d.]+%)$/i.test(list[0]?.text ?? "")) return ["*"];

  const selectors = split(list, ",").map(plainPrelude).filter(Boolean);
  const uses = selectors.length + list.filter(({ text }) => text === "&").length;
  const size = parents.join().length * uses + parents.length * selectors.join().length;
  if (size > MAX_SELECTOR_TEXT) return ["*"];
  return selectors.flatMap((selector) => nest(selector, parents));
}

/** The selector list in `@scope (list) to (limit)`. Leaving the limit out only keeps more white space. */
function scopeRoots(prelude: readonly CssToken[]): CssToken[] {
  const roots = trim(split(prelude.slice(1), "to")[0] ?? []);
  return roots.slice(1, -1);
}

function nest(selector: string, parents: readonly string[]): string[] {
  const parts = tokenize(selector.replace(/(?<!\\):scope(?![\w-])/gi, "&")).map(({ text }) => text);
  const fill = (parent: string) => parts.map((part) => (part === "&" ? parent : part)).join("");
  if (parents.length === 0) return [fill(":root")];
  const relative = /^[>+~]/.test(selector);
  if (relative || !parts.includes("&")) parts.unshift("&", relative ? "" : " ");
  // Only a lone, leading `&` can be replaced by its text.
  if (parts.lastIndexOf("&") === 0 && !/^[\w-]/.test(parts[1] ?? "")) return parents.map(fill);
  return [fill(`:is(${parents.join(",")})`)];
}
