import { assist, type ThreadSetup } from "../engine/threads.ts";
import "../features.ts";
import "./rounds.ts";

/** Where a worker thread starts. */
export async function work(setup: ThreadSetup, port: import("node:worker_threads").MessagePort): Promise<void> {
  const { project, plan } = setup;
  if (plan.plugins) (await import("../plugins/load.ts")).adoptPlugins(project, plan.plugins);
  assist(setup, port);
}
