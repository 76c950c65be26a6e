import { type Diagnostic, Failure, fail, isError } from "./base/diagnostic.ts";
import { suggest } from "./base/suggest.ts";
import { Builder, type RunOptions } from "./commands/build/builder.ts";
import { type CompileOptions, compileFile } from "./commands/build/compile-file.ts";
import type { BuiltFile, Report } from "./commands/build/report.ts";
import { loadProject, type ProjectOptions } from "./config/project.ts";

export type BuildOptions = ProjectOptions & Pick<RunOptions, "force" | "jobs">;
export type { Plugin } from "./features/plugins/api.ts";
export type { BuiltFile, CompileOptions, Diagnostic, Report };

/** A slip here would otherwise build the current folder, or ignore an option. */
function check(options: unknown, kinds: Record<string, string>): void {
  if (typeof options !== "object" || options === null) throw fail("the options must be an object");
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, key)) throw fail(`there is no option ${key}`, suggest(key, Object.keys(kinds)));
    if (value !== undefined && !kinds[key]?.includes(typeof value))
      throw fail(`the option ${key} must be of type ${kinds[key]}`);
  }
}

const shared = { minify: "boolean", vars: "object", plugins: "boolean" };

/** Builds a project. If anything fails, it builds the rest and rejects with an error that has `diagnostics`. */
export async function build(options: BuildOptions = {}): Promise<Report> {
  check(options, {
    ...shared,
    project: "string",
    source: "string",
    out: "string",
    drafts: "boolean",
    optimize: "boolean",
    exclude: "object",
    force: "boolean",
    jobs: "number",
  });
  const report = await new Builder(await loadProject(options)).build(options);
  if (!report.ok) throw new Failure(report.diagnostics);
  return report;
}

/** Compiles one file and writes nothing. It rejects as `build` does. */
export async function compile(
  file: string,
  options: CompileOptions = {},
): Promise<{ text: string; diagnostics: Diagnostic[] }> {
  check(options, { ...shared, contents: "string or object", filetype: "string" });
  const { text, diagnostics } = await compileFile(file, options);
  if (diagnostics.some(isError)) throw new Failure(diagnostics);
  return { text, diagnostics };
}
