import type { Features, MdastNode } from "satteri";
import { byStart, type Edit, insertion, splice } from "../../../markup/splice.ts";
import { cjkGaps, hasCjkEmphasis, mayOverrunUrl, URL_END } from "./cjk.ts";
import { LABEL } from "./footnotes.ts";
import type { Formula, Formulas } from "./math.ts";
import { editsForNotes, MAY_MISREAD_NOTES } from "./satteri-footnotes.ts";
import type { Translation } from "./translation.ts";

// What Sätteri would misread is changed in the source before it runs. Its own tree says what is prose and what is code.

/** Sätteri's maths takes `$5 and $10` for a formula, and its attributes swallow the end of `/users/{id}`, so both stay off. */
export const FEATURES: Features = { frontmatter: false };

/** Stands for a space where Sätteri allows none. Like the next, it is a noncharacter, which no text should hold. */
export const SPACE = "\ufdd0";
/** The dollar signs keep emphasis around a formula as it was. */
export const INLINE_FORMULA = /\$\ufdd1(\d+)\$/g;
/** A comment makes a block of its own, even straight after a line of text. */
export const BLOCK_FORMULA = /<!--\ufdd1(\d+)-->/;
/** A comment that parts two characters, and leaves nothing behind. */
export const GAP = "<!--\ufdd1-->";

/** The text as Sätteri gets it. */
export interface Prepared {
  text: string;
  /** The formulas that were taken out, by the numbers in their placeholders. */
  formulas: Formula[];
}

type Parse = (text: string) => MdastNode;
type Visitor = (node: MdastNode, parents: MdastNode[]) => void;

const spanOf = ({ position }: MdastNode): [start: number, end: number] => [
  position?.start.offset ?? 0,
  position?.end.offset ?? 0,
];

/** Each node below this one, after the nodes that hold it, outermost first. The list is reused. */
function visit(node: MdastNode, visitor: Visitor, parents: MdastNode[] = []): void {
  visitor(node, parents);
  if (!("children" in node)) return;
  parents.push(node);
  for (const child of node.children) visit(child as MdastNode, visitor, parents);
  parents.pop();
}

const holdsText = ({ type }: MdastNode): boolean => type === "paragraph" || type === "heading" || type === "tableCell";

const isAutolink = (node: MdastNode, text: string): boolean => node.type === "link" && text[spanOf(node)[0]] !== "[";

/** What follows the end of one URL may hold code or another URL, which only the next reading tells apart. */
function endUrls(given: string, parse: Parse): string {
  let text = given;
  for (let round = 0; round < 20; round++) {
    const edits: Edit[] = [];
    visit(parse(text), (node) => {
      const [start, end] = spanOf(node);
      const url = isAutolink(node, text) && text[start] !== "<" ? text.slice(start, end) : "";
      const first = url.search(URL_END);
      if (first < 0) return;
      const plain = url.slice(0, first + url.slice(first).search(/[`[($]|$/));
      for (const { 0: found, index } of plain.matchAll(new RegExp(`(?:^|://|www\\.).*?(?=${URL_END.source})`, "g"))) {
        edits.push(insertion(start + index + found.length, GAP));
      }
    });
    if (edits.length === 0) break;
    text = splice(text, edits);
  }
  return text;
}

/** A mark of emphasis counts if punctuation is on both sides of it, so a comment goes between it and its letter. */
function partCjkEmphasis(text: string, parse: Parse): string {
  const isProse = new Uint8Array(text.length + 1);
  visit(parse(text), (node, parents) => {
    const isLabel = parents.some(
      (each) => isAutolink(each, text) || ("referenceType" in each && each.referenceType !== "full"),
    );
    const [start, end] = spanOf(node);
    if (node.type === "text" && !isLabel) isProse.fill(1, start, end + 1);
  });
  const gaps = cjkGaps(text).flatMap((at) => (isProse[at] ? insertion(at, GAP) : []));
  return splice(text, gaps);
}

const LINE_START = /(?:^|\n)[ \t>]*(?:(?:[-*+]|\d{1,9}[.)]|\[\^[^\]\n]+\]:)[ \t]+)*$/;
const LONGEST_FORMULA = 50_000;

/** The formula at this dollar sign, and where it ends. Only one with its lines to itself may go on past its block. */
function formulaAt(text: string, at: number, parents: MdastNode[], formulas: Formulas) {
  const block = parents.findLast(holdsText);
  const depth = parents.filter(({ type }) => type === "blockquote").length;
  const unquote = (part: string) => (depth ? part.replace(new RegExp(`\n(?:[ \t]*> ?){0,${depth}}`, "g"), "\n") : part);
  const before = text.slice(Math.max(0, at - 200), at);
  const alone =
    text[at + 1] === "$" && LINE_START.test(before) && formulas.block(unquote(text.slice(at, at + LONGEST_FORMULA)));
  const end = Math.min(block ? spanOf(block)[1] : at, at + LONGEST_FORMULA);
  const formula = alone || formulas.inline(unquote(text.slice(at, end)), before);
  if (!formula) return undefined;
  // Removing the marks of a quote moved the offsets, but it took out no dollar sign.
  let after = at;
  for (let signs = formula.raw.split("$").length - 1; signs > 0; signs--) after = text.indexOf("$", after) + 1;
  const read = (part: string) =>
    (block?.type === "tableCell" ? part.replaceAll("\\|", "|") : part).replaceAll(SPACE, " ");
  return { formula: { ...formula, raw: read(formula.raw), tex: read(formula.tex) }, after, isBlock: Boolean(alone) };
}

function hideFormulas(text: string, formulas: Formulas, parse: Parse): Prepared {
  const found: Formula[] = [];
  const edits: Edit[] = [];
  let isInCode = false;
  visit(parse(text), (node, parents) => {
    const [start, end] = spanOf(node);
    const done = () => edits.at(-1)?.end ?? 0;
    if (holdsText(node)) isInCode = false;
    const tag = node.type === "html" && start >= done() && /^<(\/?)(?:pre|code|kbd|script)[\s>]/i.exec(node.value);
    if (tag) isInCode = !tag[1];
    if (node.type !== "text" || isInCode || isAutolink(parents.at(-1) ?? node, text)) return;
    for (const { index } of text.slice(start, end).matchAll(/\$/g)) {
      const at = start + index;
      const isEscaped = /(?<!\\)(?:\\\\)*\\$/.test(text.slice(Math.max(0, at - 20), at));
      const next = at >= done() && !isEscaped && formulaAt(text, at, parents, formulas);
      if (!next) continue;
      const number = found.push(next.formula) - 1;
      edits.push({ start: at, end: next.after, text: next.isBlock ? `<!--\ufdd1${number}-->` : `$\ufdd1${number}$` });
    }
  });
  return { text: splice(text, edits), formulas: found };
}

export function prepare({ text: given, footnotes, formulas }: Translation, parse: Parse): Prepared {
  let text = given;
  if (footnotes?.labels.some((label) => label.includes(" "))) {
    const defined = new Set(footnotes.labels);
    const join = (whole: string, label: string) =>
      defined.has(footnotes.spelling(label)) ? whole.replaceAll(" ", SPACE) : whole;
    text = text.replace(new RegExp(LABEL, "g"), join);
  }
  if (footnotes && MAY_MISREAD_NOTES.test(text)) {
    const edits: Edit[] = [];
    visit(parse(text), (node, parents) => edits.push(...editsForNotes(node, parents.at(-1), text, spanOf(node))));
    text = splice(text, edits.sort(byStart));
  }
  if (mayOverrunUrl(text)) text = endUrls(text, parse);
  const source = formulas && text.includes("$") ? hideFormulas(text, formulas, parse) : { text, formulas: [] };
  return hasCjkEmphasis(source.text) ? { ...source, text: partCjkEmphasis(source.text, parse) } : source;
}
