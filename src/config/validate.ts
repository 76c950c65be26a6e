import type * as z from "zod/mini";
import { parseToml } from "../base/data/toml.ts";
import { type Diagnostic, diagnose, Failure, Mistake, type Source, type Span } from "../base/diagnostic.ts";
import { oneOf, suggest } from "../base/suggest.ts";
import { typeNames } from "../languages/formats.ts";
import { browsersOf } from "../languages/minify/css/browsers.ts";
import { type Config, configSchema } from "./schema.ts";

type Path = readonly PropertyKey[];
type Problem = { path: Path; message: string; hint?: string };

const kinds: Record<string, string> = {
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [brackets]",
  object: "a table",
  record: "a table",
  number: "a whole number",
  int: "a whole number",
};

/** The keys that the table at `path` may have. */
function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "optional") return keysAt(def.innerType, path);
  if (def.type === "union") return def.options.flatMap((option) => keysAt(option, path));
  if (def.type === "array") return keysAt(def.element, path.slice(1));
  if (def.type !== "object") return [];
  const inner = def.shape[String(path[0])];
  return inner ? keysAt(inner, path.slice(1)) : Object.keys(def.shape);
}

const mustBeOneOf = (key: string, values: readonly unknown[]): string =>
  `${key} must be ${oneOf(values.map((value) => JSON.stringify(value)))}`;

function explain(issue: z.core.$ZodIssue): Problem[] {
  const { path } = issue;
  const key = String(path.findLast((part) => typeof part === "string"));
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((name) => {
      const isTopKey = path.length > 0 && keysAt(configSchema, []).includes(name);
      const hint = isTopKey ? `move ${name} above the first table` : suggest(name, keysAt(configSchema, path));
      return { path: [...path, name], message: `unknown key ${name}`, hint };
    });
  }
  if (issue.code === "invalid_union") {
    // Where a table is one of the choices, and was given, the mistake is in one of its keys.
    const inTable = issue.errors.find((issues) => issues.some((each) => typeof each.path[0] === "string"));
    if (inTable) return inTable.flatMap((each) => explain({ ...each, path: [...path, ...each.path] }));
  }
  if (issue.code === "invalid_value") return [{ path, message: mustBeOneOf(key, issue.values) }];
  if (issue.code !== "invalid_type") return [{ path, message: `${key} ${issue.message}` }];
  if (path.length === 1 && (key === "target" || key === "feed")) {
    const message = issue.input === undefined ? "there is nothing to build" : `${key} must be a list of tables`;
    return [{ path, message, hint: `start each one with [[${key}]], with two brackets` }];
  }
  const fault = issue.input === undefined ? "is missing" : `must be ${kinds[issue.expected] ?? issue.expected}`;
  return [{ path, message: `${key} ${fault}` }];
}

/** What one key cannot show by itself. */
function* crossCheck(config: Config, mayRunCode: boolean): Generator<Problem> {
  for (const [index, name] of mayRunCode ? [] : (config.plugins ?? []).entries()) {
    const hint = "leave that option out only if you trust this site";
    yield { path: ["plugins", index], message: `--no-plugins refuses to run the plugin ${name}`, hint };
  }
  for (const key of ["sitemap", "feed"] as const) {
    const hint = 'add url = "https://example.org/" at the top';
    if (config[key] && !config.url) yield { path: [key], message: `${key} needs the site's address`, hint };
  }
  for (const [index, { each, output }] of config.feed?.entries() ?? []) {
    if (each === undefined || output.includes("#!")) continue;
    const hint = `try output = "${each}/#!VAR(item.key | url_name).xml"`;
    yield { path: ["feed", index, "output"], message: "each needs an output that differs for every feed", hint };
  }
  // Plugins may add file types, which are checked once those are loaded.
  for (const [index, { filetype }] of config.plugins?.length ? [] : config.target.entries()) {
    if (filetype === undefined || typeNames.includes(filetype)) continue;
    yield { path: ["target", index, "filetype"], message: mustBeOneOf("filetype", typeNames) };
  }
  for (const [index, { browsers }] of [config, ...config.target].entries()) {
    try {
      if (browsers !== undefined) browsersOf([browsers].flat().join(", "));
    } catch (error) {
      const path = index === 0 ? ["browsers"] : ["target", index - 1, "browsers"];
      yield { path, message: `bad browsers query: ${(error as Error).message}` };
    }
  }
}

/** A password does not belong in the config, but one that is there must not be shown in a message's excerpt. */
function refusal(diagnostics: Diagnostic[]): Failure {
  const hide = (each: Diagnostic) =>
    /password["']?\s*[=:]/.test(each.excerpt?.text ?? "") ? { ...each, excerpt: undefined } : each;
  return new Failure(diagnostics.map(hide), 2);
}

/** The config and the place of any key in it, or a failure that lists every mistake. */
export function validate(source: Source, mayRunCode: boolean): { config: Config; spanOf(path: Path): Span } {
  let toml: ReturnType<typeof parseToml>;
  try {
    toml = parseToml(source);
  } catch (error) {
    throw error instanceof Mistake ? refusal([diagnose("error", error.message, error.details)]) : error;
  }
  const spanOf = (path: Path) => ({ source, offset: toml.offsetOf(path) });
  const result = configSchema.safeParse(toml.data, { reportInput: true, jitless: true });
  const problems = result.success ? [...crossCheck(result.data, mayRunCode)] : result.error.issues.flatMap(explain);
  if (result.success && problems.length === 0) return { config: result.data, spanOf };
  const diagnostics: Diagnostic[] = problems
    .sort((a, b) => toml.offsetOf(a.path) - toml.offsetOf(b.path))
    .map(({ path, message, hint }) => diagnose("error", message, { hint, at: spanOf(path) }));
  throw refusal(diagnostics);
}
