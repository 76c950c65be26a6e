import { assist, type ThreadSetup } from "../../engine/assist.ts";
import type { Manifest } from "../../features/plugins/protocol.ts";
import "../../features/index.ts";
import "../../site/jobs/rounds.ts";

/** Where a worker thread starts. */
export async function work(setup: ThreadSetup, port: import("node:worker_threads").MessagePort): Promise<void> {
  const { project, plan } = setup;
  if (plan.plugins) (await import("../../features/plugins/load.ts")).adoptPlugins(project, plan.plugins as Manifest);
  assist(setup, port);
}
