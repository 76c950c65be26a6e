import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { Mistake, type Place } from "../../base/diagnostic.ts";
import { isUnder, relativePath } from "../../base/paths.ts";
import { isPath, type MainModule } from "./modules.ts";
import type { Problem } from "./protocol.ts";

/** The innermost place in a stack trace that is in the project's own code. */
function placeIn(stack: string, root: string): Place | undefined {
  for (const [, name = "", line, column] of stack.matchAll(/^ +at (?:.*? \(|async )?(.+):(\d+):(\d+)\)?$/gm)) {
    const file = name.startsWith("file:") ? fileURLToPath(name) : name;
    const path = isUnder(file, root) ? relativePath(root, file) : undefined;
    if (path && !path.includes("node_modules/")) return { path, line: Number(line), column: Number(column) };
  }
  return undefined;
}

/** Words what a plugin threw, with no stack trace, and with paths that start from the project root. */
export function problemOf(error: unknown, root: string, verb = "failed"): Problem {
  if (error instanceof Mistake) return { message: error.message, hint: error.details.hint };
  const { message, stack, hint } = Object(error) as Partial<Error & Problem>;
  const text = typeof error === "string" ? error : typeof message === "string" && message ? message : inspect(error);
  const reason = text
    .replace(/\n(?:Require stack:[\s\S]*| +at .*)/g, "")
    .replaceAll(`${pathToFileURL(root).href}/`, "")
    .replaceAll(root + sep, "");
  return {
    message: `${verb}: ${reason.trim()}`,
    hint: typeof hint === "string" ? hint : undefined,
    place: placeIn(String(stack), root),
  };
}

export function whyNotFound(name: string, root: string): Mistake {
  if (isPath(name)) return new Mistake("does not exist", { hint: "its path starts from the config's folder" });
  const hint = existsSync(join(root, name))
    ? `for a file of the project, write ./${name}`
    : "install it in the project";
  return new Mistake("is not an installed package with a module to import", { hint });
}

export function loadProblemOf(error: unknown, root: string, { syntaxError }: MainModule): Problem {
  const problem = problemOf(error, root, "cannot be loaded");
  if (!(error instanceof SyntaxError) || problem.place) return problem;
  // Node does not say where a module's syntax error is.
  if (syntaxError) return { ...problem, place: syntaxError };
  const isCommonJs = /token 'export'|import statement outside/.test(error.message);
  return isCommonJs ? { ...problem, hint: 'end its name in .mjs, or set "type": "module" in package.json' } : problem;
}
