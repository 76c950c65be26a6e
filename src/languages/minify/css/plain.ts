import { type CssToken, isTrivia } from "../../../markup/css-tokens.ts";
import { atName, type Declaration, type Node } from "./tree.ts";

/** Signs that need no space before them, and after them, in each part of the grammar. */
const tight = {
  selector: { before: ",>+~=", after: ",>+~=" },
  /** Also text that could be anything. */
  prelude: { before: ",", after: ",:" },
  value: { before: ",/*!", after: ",/*!" },
  opaque: { before: "", after: "" },
};

/** Joins tokens without their comments and the white space that means nothing in `place`. */
function squeeze(
  tokens: readonly CssToken[],
  place: keyof typeof tight,
  spell = (token: CssToken) => token.text,
): string {
  const { before, after } = tight[place];
  let text = "";
  let last: CssToken | undefined;
  let startsArgument = true;
  let gap = "";
  for (const token of tokens) {
    if (isTrivia(token)) {
      // A comment parts two tokens without being a space, which no other text can do.
      gap = token.type === "space" ? " " : gap || "/**/";
      continue;
    }
    if (gap && last) {
      const edge = last.type === "open" || token.type === "close";
      if (wouldFuse(last, token, startsArgument) || !(edge || isSign(last, after) || isSign(token, before)))
        text += gap;
    }
    text += spell(token);
    startsArgument = !last || last.type === "open" || last.text === ",";
    last = token;
    gap = "";
  }
  return text;
}

/** Whether closing a gap would make `</style`, a comment, or something valid out of `[a * = b]` or `(+ 1)`. */
function wouldFuse(last: CssToken, next: CssToken, lastStartsArgument: boolean): boolean {
  if (last.type !== "sign") return false;
  if (last.text === "+" && next.type === "number") return lastStartsArgument;
  return last.text === "<" || next.text === "=" || (last.text === "/" && next.text === "*");
}

const isSign = (token: CssToken, signs: string) => token.type === "sign" && signs.includes(token.text);

const withoutLeadingZero = ({ type, text }: CssToken) => (type === "number" ? text.replace(/^(-?)0\./, "$1.") : text);

/** Values that are not made of ordinary numbers and colours, or whose spelling a script can read. */
export function isOpaque({ name, value }: Declaration): boolean {
  return (
    /^(?:--|(?:unicode-range|initial-value|result)$)/i.test(name) ||
    value.some(({ text }) => /^(?:progid|expression\(|alpha\(|style\()$/i.test(text))
  );
}

export function plainDeclaration(node: Declaration): string {
  const value = isOpaque(node) ? squeeze(node.value, "opaque") : squeeze(node.value, "value", withoutLeadingZero);
  // Older browsers reject `--empty:` without its space.
  return `${node.name}:${value || (node.value.length > 0 ? " " : "")}`;
}

export function plainPrelude(tokens: readonly CssToken[]): string {
  if (!atName(tokens)) return squeeze(tokens, "selector");
  // A style query is compared with a custom property's text, so both must be spelled alike.
  return squeeze(tokens, tokens.some(({ text }) => /^style\($/i.test(text)) ? "opaque" : "prelude");
}

const isSpare = (before?: Node) =>
  before?.kind === "declaration" || (before?.kind === "statement" && !atName(before.tokens));

/** Prints nodes in their order, with no comments or needless white space. `declare` spells each declaration. */
export function print(nodes: readonly Node[], declare = plainDeclaration, closed = false): string {
  const parts = nodes.map((node, index) => {
    if (node.kind === "verbatim") return node.text;
    if (node.kind === "rule") {
      const isClosed = node.end !== undefined;
      return `${plainPrelude(node.prelude)}{${print(node.children, declare, isClosed)}${isClosed ? "}" : ""}`;
    }
    const end = node.ended ? ";" : "";
    if (node.kind === "declaration") return declare(node) + end;
    // Between rules, a stray semicolon makes a browser skip the next one.
    if (node.tokens.length === 0) return isSpare(nodes[index - 1]) ? "" : end;
    return squeeze(node.tokens, "prelude") + end;
  });
  const last = parts.findLastIndex(Boolean);
  const node = nodes[last];
  if (closed && node && "ended" in node && node.ended) parts[last] = parts[last]?.slice(0, -1) ?? "";
  return parts.join("");
}
