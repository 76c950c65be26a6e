import type { Worker } from "node:worker_threads";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A thread that waits for a child process cannot be stopped. */
const PATIENCE = 1000;

/** Runs `work`. If a signal ends the process first, `tidy` runs once no other thread can write a file. */
export async function tidyingOnSignal<T>(work: () => Promise<T>, tidy: () => void): Promise<T> {
  const workers: Worker[] = [];
  const note = (worker: Worker) => workers.push(worker);
  let isStopping = false;
  function release(): void {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
  async function stop(signal: NodeJS.Signals): Promise<void> {
    // A second Ctrl-C would end the process before it is tidy.
    if (isStopping) return;
    isStopping = true;
    while (workers.length > 0) {
      const stopped = Promise.all(workers.splice(0).map((worker) => worker.terminate()));
      await Promise.race([stopped, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
    }
    tidy();
    release();
    process.kill(process.pid, signal);
  }
  process.on("worker", note);
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work();
  } finally {
    release();
    process.off("worker", note);
  }
}
