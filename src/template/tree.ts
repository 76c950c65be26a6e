import type { Data } from "../base/data/data.ts";
import type { Span } from "../base/diagnostic.ts";
import type { Authored } from "./pieces.ts";

export type Node = Authored | Call;

/** A call or a component tag. Which fields it has follows from its macro's signature. */
export interface Call extends Span {
  kind: "call";
  name: string;
  path?: Node[];
  /** A bare first argument: a type, a mode or a variable's name. */
  word?: string;
  expression?: Expression;
  bindings?: Binding[];
  /** The text argument, or the body of the block. */
  body?: Node[];
  /** `ELSE_IF` and `ELSE`, each with its own body. */
  branches?: Call[];
  /** Where the body's source starts and ends. */
  range?: [start: number, end: number];
  tookLines?: boolean;
  /** Its `END` was alone on a line, and took the line break with it. */
  endsLine?: boolean;
}

export type Binding = [name: string, value: Expression];

export type Arithmetic = "+" | "-" | "*" | "/" | "%";
export type Operator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "has" | "lacks" | "and" | "or" | "??";

export type Expression =
  | { kind: "literal"; value: Data }
  | { kind: "string"; nodes: Node[] }
  | { kind: "list"; items: Expression[] }
  | { kind: "table"; entries: Binding[] }
  | { kind: "name"; name: string }
  | { kind: "member"; of: Expression; key: Expression }
  | { kind: "function"; name: string; args: Expression[]; at?: Span }
  | { kind: "filter"; name: string; input: Expression; args: Expression[]; at?: Span }
  | { kind: "not"; operand: Expression }
  | { kind: "arithmetic"; operator: Arithmetic; left: Expression; right: Expression }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression };
