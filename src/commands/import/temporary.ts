import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";

/** A new folder in `parent`. It lasts until `remove` is called, or a signal ends the process. */
export function temporaryFolder(parent: string): { folder: string; remove(): void } {
  const folder = mkdtempSync(join(parent, ".webby-import-"));
  function remove(): void {
    rmSync(folder, { recursive: true, force: true });
    process.off("SIGINT", stop).off("SIGTERM", stop);
  }
  function stop(signal: NodeJS.Signals): void {
    remove();
    process.kill(process.pid, signal);
  }
  process.on("SIGINT", stop).on("SIGTERM", stop);
  return { folder, remove };
}

/** A signal waits while synchronous work goes on. Only two turns of the event loop are sure to have a poll between them. */
export async function heedSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}
