// KaTeX's MathML leaves out some of what it parsed, such as the tags of an `align`. So this file parses and builds in
// two steps, through exports that KaTeX does not document, and links elements to the parse nodes that gave them.

import type Katex from "katex";
import { loadLibrary } from "../../../base/library.ts";
import { lazy } from "../../../base/memo.ts";
import { quietly } from "../../../base/quietly.ts";
import { type Element, element, space } from "./element.ts";
import type { ArrayNode, ParseNode } from "./parse-node.ts";

export type Macros = Record<string, string | object>;

/** An element, text, a space, a fragment or a marker. */
interface BuiltNode {
  type?: string;
  attributes?: Record<string, string>;
  children?: BuiltNode[];
  text?: string;
  width?: number;
  origin?: ParseNode;
}

interface Internals {
  __parse(tex: string, options: object): ParseNode[];
  __renderToDomTree(tex: string, options: object): BuiltNode;
  __defineFunction(definition: object): void;
  __defineSymbol(mode: string, font: string, group: string, written: string, typed: string): void;
}

/** What the command `\webby@parsed` stands for. */
let parsed: ParseNode[] = [];
const lastNumber = new WeakMap<Macros, number>();

const library = lazy(() => {
  const katex: typeof Katex & Internals = loadLibrary("katex");
  // KaTeX writes these as plain letters, and leaves the rest to a font that only its HTML has.
  for (const letter of "ℂℍℕℙℚℝℤℎ") {
    for (const mode of ["math", "text"]) katex.__defineSymbol(mode, "main", "textord", letter, letter);
  }
  katex.__defineFunction({
    type: "marker",
    names: ["\\webby@parsed"],
    numArgs: 0,
    handler: () => group(...parsed),
    mathmlBuilder: (marker: ParseNode) => marker,
  });
  return katex;
});

export const isParseError = (error: unknown) => error instanceof library().ParseError;

const group = (...body: ParseNode[]): ParseNode => ({ type: "ordgroup", body });

function nextNumber(macros: Macros): ParseNode {
  const number = (lastNumber.get(macros) ?? 0) + 1;
  lastNumber.set(macros, number);
  return { type: "textord", mode: "text", text: `(${number})` };
}

function moveTagsToCells(node: ArrayNode, macros: Macros): void {
  const { tags, body } = node;
  node.tags = undefined;
  node.hasTags = body.some((_, index) => tags?.[index]);
  if (!node.hasTags) return;
  for (const [index, row] of body.entries()) {
    const tag = tags?.[index];
    row.push(tag === true ? nextNumber(macros) : group(...(tag || [])));
  }
}

/** Puts a marker, which KaTeX passes through, inside each node whose element needs an `origin`. */
function addMarkers(value: object, macros: Macros, seen = new Set<object>()): void {
  if (seen.has(value)) return;
  seen.add(value);
  for (const [key, child] of Object.entries(value))
    if (key !== "loc" && typeof child === "object" && child) addMarkers(child, macros, seen);

  const node = value as ParseNode;
  const marker: ParseNode = { type: "marker", origin: node };
  if (node.type === "array") {
    moveTagsToCells(node, macros);
    node.body.push([marker]);
  } else if (node.type === "op" && node.body) node.body = [...node.body, marker];
  else if (node.type === "supsub" && node.base?.type === "op" && node.base.limits && node.base.alwaysHandleSupSub) {
    const key = node.sup ? "sup" : "sub";
    node[key] = group(node[key] as ParseNode, marker);
  }
}

function toElements({ type, attributes, children = [], text, width }: BuiltNode): Element[] {
  if (width !== undefined) return [space(width)];
  if (text !== undefined) return [{ ...element("mtext"), text }];
  if (!type) return children.flatMap(toElements);

  const node = element(type, [], { ...attributes });
  node.origin = children.find((child) => child.origin)?.origin;
  if (children.every((child) => child.text !== undefined)) node.text = children.map((child) => child.text).join("");
  else node.children = children.filter((child) => !child.origin).flatMap(toElements);
  if (type === "mtable" && node.children.at(-1)?.children[0]?.origin)
    node.origin = node.children.pop()?.children[0]?.origin;
  return [node];
}

function parse(tex: string, displayMode: boolean, macros: Macros): ParseNode[] {
  // Left to itself, `strict` prints warnings about harmless things such as accented letters.
  const options = { displayMode, strict: "ignore" };
  try {
    return library().__parse(tex, { ...options, macros });
  } catch (error) {
    // A formula that is right by itself may clash with an earlier `\gdef`, as by a `\newcommand` of the same name.
    const alone = quietly(() => library().__parse(tex, options));
    if (!alone) throw error;
    return alone;
  }
}

/** The formula as KaTeX writes it, in MathML 3. */
export function buildMathml(tex: string, displayMode: boolean, macros: Macros): Element {
  parsed = parse(tex, displayMode, macros);
  addMarkers(parsed, macros);
  const span = library().__renderToDomTree("\\webby@parsed", { displayMode, output: "mathml" });
  const [formula] = toElements(span.children?.[0]?.children?.[0]?.children?.[0] as BuiltNode) as [Element];
  return formula;
}
