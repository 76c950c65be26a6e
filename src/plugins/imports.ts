import { type AnyNode, type Options, parse } from "acorn";

export interface Imports {
  found: { specifier: string; isRequired: boolean }[];
  /** An import's path is computed, or the code could not be parsed. */
  isIncomplete: boolean;
  syntaxError?: { line: number; column: number };
}

function* nodesIn(root: AnyNode): Generator<AnyNode> {
  const stack: unknown[] = [root];
  for (let value = stack.pop(); value; value = stack.pop()) {
    if (typeof (value as AnyNode).type === "string") yield value as AnyNode;
    for (const inner of Object.values(value)) if (typeof inner === "object" && inner) stack.push(inner);
  }
}

function literalOf(node: AnyNode): string | undefined {
  if (node.type === "TemplateLiteral" && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  return node.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

function parseAsEither(code: string): AnyNode {
  const options: Options = { ecmaVersion: "latest" };
  try {
    return parse(code, { ...options, sourceType: "module" });
  } catch (error) {
    try {
      return parse(code, { ...options, allowReturnOutsideFunction: true });
    } catch {
      throw error;
    }
  }
}

/** What a module names in `import`, `export … from`, `import()` and `require()`. */
export function importsOf(code: string): Imports {
  const imports: Imports = { found: [], isIncomplete: false };
  let tree: AnyNode;
  try {
    tree = parseAsEither(code);
  } catch (error) {
    const { loc } = error as { loc?: { line: number; column: number } };
    return { found: [], isIncomplete: true, syntaxError: loc && { line: loc.line, column: loc.column + 1 } };
  }
  for (const node of nodesIn(tree)) {
    const isRequired =
      node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "require";
    const source = isRequired ? node.arguments[0] : "source" in node ? node.source : undefined;
    if (!source) continue;
    const specifier = literalOf(source);
    if (specifier === undefined) imports.isIncomplete = true;
    else imports.found.push({ specifier, isRequired });
  }
  return imports;
}
