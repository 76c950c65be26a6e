import { loadProject } from "../../config/project.ts";
import { removeTemporaries } from "../../engine/remove.ts";
import { Builder } from "../build/builder.ts";
import type { RunCommand } from "./arguments.ts";
import { tidyingOnSignal } from "./interrupt.ts";
import { projectOptions, wholeNumber } from "./options.ts";
import { printReport, progress } from "./summary.ts";

export const run: RunCommand = async (args) => {
  const started = Date.now();
  const { flags } = args;
  const [options, jobs] = [projectOptions(args), wholeNumber(flags, "jobs", 1, 64)];
  if (flags["fetch-comments"]) await (await import("./comments.ts")).fetchBeforeBuild(await loadProject(options));
  if (flags.watch) return (await import("./watch.ts")).watchAndBuild(args);
  const builder = new Builder(await loadProject(options));
  const report = await tidyingOnSignal(
    () => builder.build({ jobs, force: flags.force === true, onProgress: progress(flags) }),
    () => removeTemporaries(builder.project.out),
  );
  await printReport(report, Date.now() - started, flags);
  return report.ok ? 0 : 1;
};
