// Core has no attributes for the alignment, gaps and rules of a table, so each cell gets them as CSS.
import { type Element, element, em, styled } from "./element.ts";
import type { ArrayNode } from "./parse-node.ts";

const POINTS: Record<string, number> = { em: 10, ex: 4.31, mu: 0.556, mm: 2.845, cm: 28.45, in: 72.27, pc: 12 };
/** The gap on each side of a column, in em, for the environments that do not use 0.5. */
const GAPS: Record<string, number> = { small: 0.14, CD: 0.25 };

interface Column {
  align?: string;
  pregap?: number;
  postgap?: number;
}

/** The columns, and the vertical rules before each of them and after the last. */
function readColumns({ cols = [] }: ArrayNode): { columns: Column[]; rules: boolean[][] } {
  const columns: Column[] = [];
  const rules: boolean[][] = [[]];
  for (const each of cols) {
    if (each.type === "separator") rules.at(-1)?.push(each.separator === ":");
    else rules[columns.push(each)] = [];
  }
  return { columns, rules };
}

function addRule(cell: Element, side: string, dashed: boolean[] = []): void {
  if (dashed.length > 1) styled(cell, `border-${side}:3px double`);
  else if (dashed.length > 0) styled(cell, `border-${side}:1px ${dashed[0] ? "dashed" : "solid"}`);
}

/** Chromium moves a formula for `justify-items`, WebKit for `text-align`, and Firefox for the attribute. */
function align(cell: Element, side: "left" | "right"): Element {
  cell.attributes.columnalign = side;
  return styled(cell, `text-align:${side};justify-items:${side === "left" ? "start" : "end"}`);
}

export const FULL_WIDTH = "width:100%";
export const fillsLine = (children: Element[]): boolean =>
  children.length === 1 && children[0]?.attributes.style === FULL_WIDTH;

/** Rows in the middle of the line, with their tags at its right end. */
export function withTags(rows: Element[], tags: Element[]): Element {
  const filler = (...content: Element[]) => styled(element("mtd", content), "width:50%;padding:0");
  for (const [index, row] of rows.entries()) {
    const tag = styled(element("mrow", tags[index]?.children), "padding-left:1em");
    row.children = [filler(), ...row.children, align(filler(tag), "right")];
  }
  return styled(element("mtable", rows, { displaystyle: "true" }), FULL_WIDTH);
}

export function layOutArray(rows: Element[], array: ArrayNode): Element {
  const tags = array.hasTags ? rows.map((row) => row.children.pop() as Element) : undefined;
  const { columns, rules } = readColumns(array);
  const count = Math.max(0, ...rows.map((row) => row.children.length));
  const gap = GAPS[array.colSeparationType ?? ""] ?? 0.5;
  const leading = Math.max(0.05, 0.2 + (array.arraystretch - 1) * 0.6) + (array.addJot ? 0.1 : 0);

  for (const [y, { children: cells }] of rows.entries()) {
    while (cells.length < count) cells.push(element("mtd"));
    const extra = array.rowGaps[y];
    const below = Math.max(0, leading + (extra ? (extra.number * (POINTS[extra.unit] ?? 1)) / 10 : 0));
    for (const [x, cell] of cells.entries()) {
      const { align: side, pregap = gap, postgap = gap } = columns[x] ?? {};
      const left = x > 0 || array.hskipBeforeAndAfter ? pregap : Math.min(pregap, 0.1);
      const right = x < count - 1 || array.hskipBeforeAndAfter ? postgap : Math.min(postgap, 0.1);
      styled(cell, `padding:${[leading, right, below, left].map(em).join(" ")}`);
      if (side === "l" || side === "r") align(cell, side === "l" ? "left" : "right");
      addRule(cell, "left", rules[x]);
      addRule(cell, "top", array.hLinesBeforeRow[y]);
      if (x === count - 1) addRule(cell, "right", rules[count]);
      if (y === rows.length - 1) addRule(cell, "bottom", array.hLinesBeforeRow[rows.length]);
    }
  }
  return tags ? withTags(rows, tags) : element("mtable", rows);
}

/** Core cannot break a line, so each line between two `\\` becomes a row. */
export function breakLines(children: Element[], display: boolean): Element[] {
  const lines: Element[][] = [[]];
  for (const child of children) {
    if (child.attributes.linebreak) lines.push([]);
    else lines.at(-1)?.push(child);
  }
  if (lines.length === 1) return children;
  if (lines.at(-1)?.length === 0) lines.pop();
  const cells = lines.map((line) => styled(element("mtd", [element("mrow", line)]), "padding:0.2em 0"));
  const rows = cells.map((cell) => element("mtr", [display ? cell : align(cell, "left")]));
  return [element("mtable", rows, { displaystyle: String(display) })];
}
