import { isError } from "../../base/diagnostic.ts";
import { loadProject } from "../../config/project.ts";
import { type CheckReport, check } from "../check/index.ts";
import type { RunCommand } from "./arguments.ts";
import { projectOptions } from "./options.ts";
import { buildFailure, counted, paint, printDiagnostics, printJson, tell } from "./print.ts";
import { progress } from "./summary.ts";

function summaryOf({ ok, built, checked, diagnostics }: CheckReport): string {
  const errors = diagnostics.filter(isError).length;
  if (!built) return buildFailure(errors, "no link was checked");
  const verdict = ok ? "none is broken" : paint("error", counted(errors, "broken link"));
  return `Checked ${counted(checked.links, "link")} in ${counted(checked.files, "file")}: ${verdict}\n`;
}

export const run: RunCommand = async (args) => {
  const { flags } = args;
  const report = await check(await loadProject(projectOptions(args)), { onProgress: progress(flags) });
  // This command has no --verbose to show the rest of a long list.
  printDiagnostics(report.diagnostics, report.root, true);
  if (flags.json) printJson(report);
  else tell(summaryOf(report));
  return report.ok ? 0 : 1;
};
