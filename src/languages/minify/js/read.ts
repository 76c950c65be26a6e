import type { AnyNode, Comment, Program, Token } from "acorn";
import { loadLibrary } from "../../../base/library.ts";
import { lazy } from "../../../base/memo.ts";

const acorn = lazy((): typeof import("acorn") => loadLibrary("acorn"));

export type ScriptKind = "script" | "module" | "handler";

export interface Lexed {
  text: string;
  tokens: Token[];
  comments: Comment[];
}

export interface Script extends Lexed {
  kind: ScriptKind;
  program: Program;
}

/** Parses as a browser would, and throws its `SyntaxError`. terser's own parser accepts too much to be the judge. */
export function read(text: string, kind: ScriptKind): Script {
  const tokens: Token[] = [];
  const comments: Comment[] = [];
  const program = acorn().parse(text, {
    ecmaVersion: "latest",
    sourceType: kind === "handler" ? "commonjs" : kind,
    onToken: tokens,
    onComment: comments,
  });
  tokens.pop(); // The end of the file.
  return { text, tokens, comments, kind, program };
}

/** Tokens alone, for text that is not a whole program. */
export function lex(text: string): Lexed {
  const comments: Comment[] = [];
  return { text, tokens: [...acorn().tokenizer(text, { ecmaVersion: "latest", onComment: comments })], comments };
}

export function spelling({ text }: Lexed, part: { start: number; end: number } | undefined): string {
  return part ? text.slice(part.start, part.end) : "";
}

export function* walk(program: Program): Generator<AnyNode> {
  const stack: object[] = [program];
  for (let value = stack.pop(); value; value = stack.pop()) {
    if ("type" in value) yield value as AnyNode;
    for (const child of Object.values(value)) if (child && typeof child === "object") stack.push(child);
  }
}

/** The variables whose names show as the `name` of a function or class, as `f` does in `const f = () => {}`. */
export function visibleNames(program: Program): string[] {
  const names: string[] = [];
  for (const node of walk(program)) {
    const holder = namer(node);
    if (holder?.type === "Identifier") names.push(holder.name);
  }
  return names;
}

function namer(node: AnyNode): AnyNode | null | undefined {
  if (node.type === "VariableDeclarator") return isNameless(node.init) ? node.id : undefined;
  if (node.type === "AssignmentExpression" || node.type === "AssignmentPattern") {
    return isNameless(node.right) ? node.left : undefined;
  }
  return "id" in node ? node.id : undefined;
}

function isNameless(node: AnyNode | null | undefined): boolean {
  return !!node && /(?:Function|Class)Expression$/.test(node.type) && !("id" in node && node.id);
}

export function usesName(program: Program, name: string): boolean {
  for (const node of walk(program)) if (node.type === "Identifier" && node.name === name) return true;
  return false;
}
