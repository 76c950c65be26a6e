import childProcess, { type ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { syncBuiltinESMExports } from "node:module";

type Run = (command: string, ...rest: unknown[]) => unknown;

/**
 * Keeps the programs that a plugin starts within its time limit. A thread cannot be stopped while it waits for one, so each
 * wait gets a timeout. `onChild` learns of the others as they start and end, for whoever stops the thread to stop them too.
 */
export function limitChildren(timeLeft: () => number, onChild: (pid: number, isRunning: boolean) => void): void {
  const waits = childProcess as unknown as Record<"execSync" | "execFileSync" | "spawnSync", Run>;
  for (const name of ["execSync", "execFileSync", "spawnSync"] as const) {
    const run = waits[name];
    waits[name] = (command, ...rest) => {
      const list = rest.filter(Array.isArray);
      const options: { timeout?: number } = rest.find((each) => each && !Array.isArray(each)) ?? {};
      const timeout = Math.max(1, Math.ceil(timeLeft()));
      const isSooner = options.timeout && options.timeout < timeout;
      return run(command, ...list, isSooner ? options : { ...options, timeout, killSignal: "SIGKILL" });
    };
  }
  syncBuiltinESMExports();
  subscribe("child_process", (message) => {
    const { process: child } = message as { process: ChildProcess };
    child
      .once("spawn", () => onChild(child.pid as number, true))
      .once("exit", () => onChild(child.pid as number, false));
  });
}
