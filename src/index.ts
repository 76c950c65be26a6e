import { Builder, type RunOptions } from "./build/builder.ts";
import { type CompileOptions, compileFile } from "./build/compile-file.ts";
import type { BuiltFile, Report } from "./build/report.ts";
import { loadProject, type ProjectOptions } from "./config/project.ts";
import { type Diagnostic, Failure, isError } from "./source/diagnostic.ts";

export type BuildOptions = ProjectOptions & Pick<RunOptions, "force" | "jobs">;
export type { BuiltFile, CompileOptions, Diagnostic, Report };

/** Builds a project. If anything fails, it builds the rest and rejects with an error that has `diagnostics`. */
export async function build(options: BuildOptions = {}): Promise<Report> {
  const report = await new Builder(await loadProject(options)).build(options);
  if (!report.ok) throw new Failure(report.diagnostics);
  return report;
}

/** Compiles one file and writes nothing. It rejects as `build` does. */
export async function compile(
  file: string,
  options: CompileOptions = {},
): Promise<{ text: string; diagnostics: Diagnostic[] }> {
  const { text, diagnostics } = await compileFile(file, options);
  if (diagnostics.some(isError)) throw new Failure(diagnostics);
  return { text, diagnostics };
}
