import { SHARE_ENV, Worker } from "node:worker_threads";
import { formatPlace, Mistake, reasonOf } from "../../base/diagnostic.ts";
import { installed } from "../../base/installation.ts";
import { limits } from "../../base/limits.ts";
import { resolvePath } from "../../base/paths.ts";
import { quietly } from "../../base/quietly.ts";
import type { Reader } from "../../base/reader.ts";
import type { OwnCode } from "../../engine/job.ts";
import { typeOfPath } from "../../languages/formats.ts";
import type { Description, FromThread, PluginCall, PluginRequest, Problem, ToThread } from "./protocol.ts";
import { KeptPages } from "./values.ts";

/** What stands behind the `context` of one call. */
export interface Caller {
  /** The file that holds the call. */
  path: string;
  reader: Reader;
  encoding?: string;
  warn(message: string): void;
}

/** The first lets a name be resolved from the project. Node would warn of JSON imports, and of ES modules in `.js`. */
const NODE_FLAGS = ["--experimental-import-meta-resolve", "--no-warnings"];

function mistakeOf(subject: string, { message, hint, place }: Problem): Mistake {
  return new Mistake(`${subject} ${message}`, { hint: hint ?? (place && `look at ${formatPlace(place)}`) });
}

export function subjectOf(plugin: string, call?: { kind: PluginCall["kind"]; name?: string }): string {
  const part = call && (call.name === undefined ? "the outputs function" : `the ${call.kind} ${call.name}`);
  return `${part ? `${part} of ` : ""}the plugin ${plugin}`;
}

function fileFor({ id, path: written, asBytes }: Extract<FromThread, { kind: "read" }>, caller: Caller): ToThread {
  const { reader, encoding } = caller;
  try {
    if (written.includes("\0")) throw new Mistake(`${JSON.stringify(written)} is not a path`);
    const path = resolvePath(written, caller.path);
    // A small buffer is a slice of a shared one, all of which would be sent.
    if (asBytes) return { kind: "file", id, content: new Uint8Array(reader.bytes(path)) };
    const { text, warnings = [] } = reader.text(path, { type: typeOfPath(path), encoding });
    for (const { message } of warnings) caller.warn(`${path}: ${message}`);
    return { kind: "file", id, content: text };
  } catch (error) {
    const hint = error instanceof Mistake ? error.details.hint : undefined;
    return { kind: "file", id, problem: { message: reasonOf(error), hint } };
  }
}

/**
 * Runs a project's plugins in a thread of their own, which lasts for one build. Node never forgets a module, so only a
 * new thread loads an edited one. It also leaves a plugin nothing of ours to change, and lets us stop one that hangs.
 */
export class Host {
  readonly kept = new KeptPages();
  /** How many of those the thread has. */
  #sentCount = 0;
  /** The running programs that plugins have started. */
  readonly #children = new Set<number>();
  #worker?: Worker;
  /** Takes what the thread says about the request in progress. */
  #listener?: (message: FromThread) => void;
  #queue: Promise<unknown> = Promise.resolve();
  /** What ran out of time. Waiting as long again for each page would help nobody. */
  readonly #hung = new Map<string, string>();

  /** `hash` is of the plugins' code, if another thread has already read it for this build. */
  constructor(
    private readonly root: string,
    private readonly names: readonly string[],
    private hash?: string,
  ) {}

  /** Starts the thread, and finds the plugins' code. */
  async start(): Promise<OwnCode> {
    const worker = new Worker(installed("dist/plugin-thread.mjs"), {
      workerData: { root: this.root, names: this.names },
      execArgv: NODE_FLAGS,
      env: SHARE_ENV,
    });
    const lost = (message: string) => {
      if (this.#worker !== worker) return;
      this.#worker = undefined;
      this.#listener?.({ kind: "failed", problem: { message } });
    };
    worker.on("message", (message: FromThread) => {
      if (this.#worker !== worker) return;
      if (message.kind !== "child") this.#listener?.(message);
      else if (message.isRunning) this.#children.add(message.pid);
      else this.#children.delete(message.pid);
    });
    worker.on("error", (error) => lost(`failed: ${reasonOf(error)}`));
    worker.on("exit", () => lost("called process.exit()"));
    this.#worker = worker;
    this.#sentCount = 0;
    this.#children.clear();
    const subject = subjectOf(this.names.join(" or "));
    const sources = (await this.#ask({ kind: "scan" }, subject)) as OwnCode;
    this.hash ??= sources.hash;
    // Its results would be cached as those of the old code.
    if (sources.hash !== this.hash) throw new Mistake(`${subject} changed during the build`, { hint: "build again" });
    return sources;
  }

  load(plugin: number): Promise<Description> {
    return this.#ask({ kind: "load", plugin }, subjectOf(this.names[plugin] as string)) as Promise<Description>;
  }

  call(plugin: number, call: PluginCall, caller: Caller): Promise<unknown> {
    const subject = subjectOf(this.names[plugin] as string, call);
    const result = this.#queue.then(async () => {
      const hung = this.#hung.get(subject);
      if (hung) throw new Mistake(hung);
      if (!this.#worker) await this.#restart();
      return this.#ask({ ...call, plugin }, subject, caller);
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  close(): void {
    void this.#worker?.terminate();
    this.#worker = undefined;
  }

  async #restart(): Promise<void> {
    try {
      await this.start();
      for (const plugin of this.names.keys()) await this.load(plugin);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #ask(request: PluginRequest, subject: string, caller?: Caller): Promise<unknown> {
    const worker = this.#worker;
    const seconds = request.kind === "outputs" ? limits.pluginOutputsSeconds : limits.pluginSeconds;
    let timer: NodeJS.Timeout | undefined;
    return new Promise((resolve, reject) => {
      if (!worker) throw new Mistake(`${subject} was stopped before it could answer`);
      timer = setTimeout(() => {
        const message = `${subject} did not finish within the limit of ${seconds} seconds`;
        this.#hung.set(subject, message);
        for (const pid of this.#children) quietly(() => process.kill(pid, "SIGKILL"));
        this.close();
        reject(new Mistake(message));
      }, seconds * 1000);
      this.#listener = (message) => {
        if (message.kind === "done") resolve(message.value);
        else if (message.kind === "failed") reject(mistakeOf(subject, message.problem));
        else if (message.kind === "volatile") caller?.reader.volatile();
        else if (message.kind === "warn") caller?.warn(message.message);
        else if (message.kind === "read" && caller) worker.postMessage(fileFor(message, caller));
      };
      worker.postMessage({ ...request, seconds, newPages: this.kept.copies.slice(this.#sentCount) } satisfies ToThread);
      this.#sentCount = this.kept.copies.length;
    }).finally(() => clearTimeout(timer));
  }
}
