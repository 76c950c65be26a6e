import { type CssToken, isTrivia, split, trim } from "../../../markup/css-tokens.ts";
import type { Note } from "../types.ts";
import { isOpaque } from "./plain.ts";
import { atName, type Node, type Sheet } from "./tree.ts";

/** A file with more than this is probably not CSS at all. */
const MAX_WARNINGS = 20;

type Report = (message: string, offset: number) => void;

/**
 * Finds broken structure, which makes a browser skip something. Names and values are not judged:
 * CSS gains new ones all the time, and old hacks are invalid on purpose.
 */
export function findMistakes(sheet: Sheet, holds: "rules" | "declarations"): Note[] {
  const notes: Note[] = [];
  const report: Report = (message, offset) =>
    notes.push({ severity: "warning", message: `CSS syntax error: ${message}`, offset });

  for (const token of sheet.tokens) {
    const problem = tokenProblem(token);
    if (problem) report(problem, token.offset);
  }
  const unclosed = sheet.unclosed.at(-1);
  // Whatever follows a broken token or bracket is misread, so more warnings would only be echoes.
  if (notes.length > 0) return notes.slice(0, 1);
  if (unclosed) report(`this "${unclosed.text}" is never closed`, unclosed.offset);
  else checkNodes(sheet.nodes, holds === "rules", report);
  return notes.slice(0, MAX_WARNINGS);
}

export function tokenProblem({ type, text }: CssToken): string | undefined {
  if (type === "comment" && (text.length < 4 || !text.endsWith("*/"))) return "this comment is never closed";
  if (type !== "string" && type !== "url") return undefined;
  const bare = text.replace(/\\(?:[\da-f]{1,6}\s?|.)/gis, "x");
  if (type === "string") return bare.length > 1 && bare.at(-1) === bare[0] ? undefined : "this string is never closed";
  if (!bare.endsWith(")")) return 'this "url(" is never closed';
  return /[ \t\n"'(]/.test(bare.slice(4, -1).trim()) ? "this URL needs quotes" : undefined;
}

function checkNodes(nodes: readonly Node[], rulesOnly: boolean, report: Report): void {
  const lastRule = nodes.findLastIndex(({ kind }) => kind === "rule");
  for (const [index, node] of nodes.entries()) {
    if (node.kind === "verbatim") {
      if (node.text === "}") report('this "}" closes nothing', node.offset);
    } else if (node.kind === "rule") {
      const at = atName(node.prelude);
      if (!at) checkSelector(node.prelude, node.offset, report);
      if (!at || KNOWN_BLOCKS.test(at)) checkNodes(node.children, rulesOnly && GROUPS.test(at ?? ""), report);
    } else if (node.kind === "declaration") {
      if (rulesOnly) report("this declaration is outside any rule", node.offset);
      else if (!isOpaque(node)) checkValue(node.value, report);
    } else if (node.tokens.length === 0) {
      if (rulesOnly && index < lastRule) report('this ";" makes browsers skip the next rule', node.offset);
    } else if (!atName(node.tokens)) {
      if (startsLineComment(node.tokens)) report(LINE_COMMENT, node.offset);
      else if (rulesOnly) report('expected "{" after this selector', node.offset);
      else if (!node.tokens.some(({ text }) => text === ":" || text === "[" || text === "(")) {
        report('expected ":" in this declaration', node.offset);
      }
    }
  }
}

const GROUPS = /^@(?:media|supports|layer|container)$/;
const KNOWN_BLOCKS = /^@(?:media|supports|layer|container|scope|starting-style|font-face|page|property|keyframes)$/;
const LINE_COMMENT = '"//" does not start a comment in CSS; write /* … */';

const startsLineComment = ([first, second]: readonly CssToken[]) => first?.text === "/" && second?.text === "/";

function checkSelector(prelude: readonly CssToken[], offset: number, report: Report): void {
  const stray = prelude.find(
    ({ text }, index) => text === "." && !["word", "comment"].includes(prelude[index + 1]?.type ?? ""),
  );
  if (startsLineComment(prelude)) report(LINE_COMMENT, offset);
  else if (split(prelude, ",").some((selector) => selector.every(isTrivia))) report("a selector is missing", offset);
  else if (stray) report('expected a class name after this "."', stray.offset);
}

function checkValue(value: readonly CssToken[], report: Report): void {
  const [first = [], second] = split(value, ":");
  const name = trim(first).at(-1);
  if (second && name) report(`expected ";" before "${name.text}"`, name.offset);
}
