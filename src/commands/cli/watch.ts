import { type Outcome, Watch, type WatchOptions } from "../serve/watch.ts";
import type { Arguments, RunCommand } from "./arguments.ts";
import { projectOptions, wholeNumber } from "./options.ts";
import { printDiagnostics, printJson } from "./print.ts";
import { printReport, progress } from "./summary.ts";

async function printOutcome({ report, builder, milliseconds }: Outcome, flags: Arguments["flags"]): Promise<void> {
  if (builder) return printReport(report, milliseconds, flags);
  printDiagnostics(report.diagnostics, report.root);
  if (flags.json) printJson({ ...report, milliseconds: Math.round(milliseconds) });
}

export const watchOptions = (args: Arguments): WatchOptions => ({
  project: projectOptions(args),
  jobs: wholeNumber(args.flags, "jobs", 1, 64),
  force: args.flags.force === true,
  onProgress: progress(args.flags),
  onBuild: (outcome) => printOutcome(outcome, args.flags),
  onWarning: (warning) => printDiagnostics([warning]),
});

/** The first signal lets the build in progress finish. A second one does not wait. */
export async function runUntilStopped(watch: Watch): Promise<number> {
  let isStopping = false;
  function stop(): void {
    if (isStopping) process.exit(0);
    isStopping = true;
    watch.stop();
  }
  process.on("SIGINT", stop).on("SIGTERM", stop);
  await watch.run();
  return 0;
}

export const watchAndBuild: RunCommand = async (args) => runUntilStopped(await Watch.of(watchOptions(args)));
