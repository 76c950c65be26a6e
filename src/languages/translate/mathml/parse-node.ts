// The parts of KaTeX's parse tree that webby reads. KaTeX publishes no types for it.

export interface ArrayNode {
  type: "array";
  body: ParseNode[][];
  cols?: { type: string; align?: string; separator?: string; pregap?: number; postgap?: number }[];
  /** For each row, and for the end: whether each rule above it is dashed. */
  hLinesBeforeRow: boolean[][];
  rowGaps: ({ number: number; unit: string } | null)[];
  /** For each row: its `\tag`, or whether it is numbered. */
  tags?: (ParseNode[] | boolean)[];
  /** The last cell of each row is its tag. */
  hasTags?: boolean;
  arraystretch: number;
  addJot?: boolean;
  hskipBeforeAndAfter?: boolean;
  colSeparationType?: string;
}

export type ParseNode =
  | ArrayNode
  | { type: "op" | "operatorname"; body?: ParseNode[]; limits?: boolean; alwaysHandleSupSub?: boolean }
  | { type: "supsub"; base?: ParseNode; sub?: ParseNode; sup?: ParseNode }
  | { type: "ordgroup"; body: ParseNode[] }
  | { type: "textord"; mode: "text"; text: string }
  | { type: "marker"; origin: ParseNode };
