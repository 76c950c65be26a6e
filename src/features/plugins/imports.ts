import { type AnyNode, type Options, parse } from "acorn";

export interface ModuleImports {
  found: { specifier: string; isRequired: boolean }[];
  /** An import's path is computed, the code reads files by itself, or it could not be parsed. */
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

const nameOf = (node: AnyNode): string | undefined =>
  node.type === "Identifier" ? node.name : node.type === "MemberExpression" ? nameOf(node.property) : undefined;

/** A call of `createRequire`, under that name or one that an import gave it. */
const makesRequire = (node: AnyNode | null | undefined, makers: ReadonlySet<string | undefined>) =>
  node?.type === "CallExpression" && makers.has(nameOf(node.callee));

/** Tells the callees that are this module's `require`. It `isIncomplete` if one is made that cannot be followed. */
function requiresIn(nodes: AnyNode[], code: string) {
  const makers = new Set(["createRequire"]);
  for (const node of nodes)
    if (node.type === "ImportSpecifier" && nameOf(node.imported) === "createRequire") makers.add(node.local.name);
  const names = new Set(["require"]);
  const unknown = new Set(nodes.filter((node) => makesRequire(node, makers)));
  const isOwn = (made: AnyNode) =>
    /\(\s*(?:import\.meta\.(?:url|filename)|__filename)\s*\)$/.test(code.slice(made.start, made.end));
  for (const node of nodes) {
    const made =
      node.type === "VariableDeclarator" ? node.init : node.type === "CallExpression" ? node.callee : undefined;
    if (!made || !unknown.has(made) || !isOwn(made)) continue;
    unknown.delete(made);
    if (node.type === "VariableDeclarator") names.add(nameOf(node.id) ?? "");
  }
  const isRequire = (callee: AnyNode) =>
    makesRequire(callee, makers) ||
    nameOf(callee) === "require" ||
    (callee.type === "Identifier" && names.has(callee.name));
  return { isRequire, isIncomplete: unknown.size > 0 };
}

const READS_FILES = /^(?:(?:readFile|readdir|opendir|glob|l?stat|exists|access|open)(?:Sync)?|createReadStream)$/;

/** What a module names in `import`, `export … from`, `import()` and `require()`. */
export function importsOf(code: string): ModuleImports {
  let tree: AnyNode;
  try {
    tree = parseAsEither(code);
  } catch (error) {
    const { loc } = error as { loc?: { line: number; column: number } };
    return { found: [], isIncomplete: true, syntaxError: loc && { line: loc.line, column: loc.column + 1 } };
  }
  const nodes = [...nodesIn(tree)];
  const { isRequire, isIncomplete } = requiresIn(nodes, code);
  const imports: ModuleImports = { found: [], isIncomplete };
  for (const node of nodes) {
    const isRequired = node.type === "CallExpression" && isRequire(node.callee);
    const source = isRequired ? node.arguments[0] : "source" in node ? node.source : undefined;
    if (!source) continue;
    const specifier = literalOf(source);
    if (specifier === undefined) imports.isIncomplete = true;
    else imports.found.push({ specifier, isRequired });
  }
  const hasFs = imports.found.some(({ specifier }) => /^(?:node:)?fs(?:\/promises)?$/.test(specifier));
  imports.isIncomplete ||= hasFs && nodes.some((node) => READS_FILES.test(nameOf(node) ?? ""));
  return imports;
}
