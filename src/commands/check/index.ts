import { type Diagnostic, isError } from "../../base/diagnostic.ts";
import type { Project } from "../../config/project.ts";
import { buildingApart } from "../../engine/state.ts";
import { Builder, type RunOptions } from "../build/builder.ts";
import type { Finding } from "./findings.ts";
import { checkLinks } from "./links.ts";

export interface CheckReport {
  ok: boolean;
  /** If the build failed, nothing was checked, and the diagnostics are the build's errors. */
  built: boolean;
  /** The project root, which the diagnostics' paths start from. */
  root: string;
  /** How many files were searched, and how many internal links they hold. */
  checked: { files: number; links: number };
  diagnostics: (Diagnostic | Finding)[];
}

/** Builds the site apart from its output folder, and follows every internal link in it. */
export async function check(project: Project, options: RunOptions = {}): Promise<CheckReport> {
  const builder = new Builder(buildingApart(project, "check"));
  const report = await builder.build(options);
  const { root } = project;
  if (!report.ok) {
    const diagnostics = report.diagnostics.filter(isError);
    return { ok: false, built: false, root, checked: { files: 0, links: 0 }, diagnostics };
  }

  const { checked, findings } = await checkLinks(builder, report, report.files);
  const strays = project.comments
    ? await (await import("../../features/comments/pages.ts")).strayComments(project)
    : [];
  const diagnostics = [...findings, ...strays];
  return { ok: !diagnostics.some(isError), built: true, root, checked, diagnostics };
}
