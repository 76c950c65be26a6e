// Core spaces an operator by its place in a dictionary. These are TeX's rules, where the two differ.
import { type Element, space } from "./element.ts";

const THIN = 0.1667;
export const THICK = 0.2778;
const APPLY_FUNCTION = "\u2061";
const SCRIPTED = /^m(?:sub|sup|subsup|under|over|underover)$/;
const ENDS_OPERAND = /^[)\]}⟩⌋⌉⟧⦄⟯⎱!?…⋯⋱]$/;
const SIGN = /^[-+−±∓∗⋅∘]$/;

export function withoutSpacing(node: Element): Element {
  if (node.name === "mo") Object.assign(node.attributes, { lspace: "0", rspace: "0" });
  return node;
}

/** What its scripts, if any, are attached to. */
export const baseOf = (node: Element): Element =>
  SCRIPTED.test(node.name) && node.children[0] ? baseOf(node.children[0]) : node;

function endsFunctionName(node: Element): boolean {
  const base = baseOf(node);
  return base.text === APPLY_FUNCTION || (base.children.length === 2 && base.children[1]?.text === APPLY_FUNCTION);
}

const isOperator = (node: Element): boolean => baseOf(node).name === "mo";

function endsOperand(node: Element | undefined): boolean {
  if (!node || endsFunctionName(node)) return false;
  const { text, attributes } = baseOf(node);
  return (
    !isOperator(node) ||
    ENDS_OPERAND.test(text) ||
    (/^[|‖∣∥]$/.test(text) && attributes.stretchy !== undefined && attributes.fence !== "true")
  );
}

export function spaceRow(children: Element[]): Element[] {
  let previous: Element | undefined;
  return children.flatMap((node, index) => {
    if (node.name === "mspace") return node;
    const next = children[index + 1];
    const isName = next?.text === APPLY_FUNCTION || (node.name !== "mo" && endsFunctionName(node));
    const followsName = previous !== undefined && endsFunctionName(previous) && !isOperator(node);
    const joinsBars = previous?.name === "mfrac" && node.name === "mfrac";
    const needsGap = followsName || joinsBars || (isName && endsOperand(previous));
    // Core takes a sign for unary only at the start of a row.
    if (previous && SIGN.test(node.text) && !endsOperand(previous)) withoutSpacing(node);
    previous = node;
    return needsGap ? [space(THIN), node] : node;
  });
}
