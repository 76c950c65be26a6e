import { Console } from "node:console";
import { existsSync } from "node:fs";
import { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { Mistake } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";
import { relativePath } from "../../base/paths.ts";
import { writeAll } from "../../base/waiting.ts";
import { escapeHtml } from "../../markup/escape.ts";
import type { Plugin, PluginContext } from "./api.ts";
import { limitChildren } from "./children.ts";
import { describeValue } from "./data.ts";
import { invoke } from "./invoke.ts";
import { type MainModule, Modules, type Resolve } from "./modules.ts";
import { loadProblemOf, problemOf, whyNotFound } from "./problems.ts";
import type { Description, FromThread, PluginRequest, ToThread } from "./protocol.ts";
import { pluginOf } from "./shape.ts";

/** The launcher gives these, since a bundle that runs from V8's saved code has neither. */
interface Loader {
  import(url: string): Promise<{ default?: unknown }>;
  resolve: Resolve;
}

type ReadAnswer = Extract<ToThread, { kind: "file" }>;

/** Standard output may carry a report or a compiled file, and a thread's own streams lose their end when it is stopped. */
function consoleOnStandardError(): Console {
  function write(chunk: Buffer, _: unknown, done: () => void): void {
    try {
      writeAll(2, chunk);
    } finally {
      done();
    }
  }
  return new Console(new Writable({ write }));
}

/** The whole life of the thread in which plugins run. It is given one request at a time. */
export class PluginThread {
  readonly #entries: MainModule[] = [];
  readonly #plugins: Plugin[] = [];
  readonly #reads = new Map<number, (file: ReadAnswer) => void>();
  /** The pages of the site's lists, each of which is sent once. */
  readonly #kept: object[] = [];
  #readCount = 0;
  /** A little after the host's limit for the request in progress, so that the host is the one to report it. */
  #deadline = 0;
  /** Fails the request in progress. */
  #abort?: (error: unknown) => void;

  constructor(
    private readonly setup: { root: string; names: string[] },
    private readonly port: MessagePort,
    private readonly loader: Loader,
  ) {
    globalThis.console = consoleOnStandardError();
    limitChildren(
      () => (this.#abort ? this.#deadline - performance.now() : limits.pluginSeconds * 1000),
      (pid, isRunning) => this.#send({ kind: "child", pid, isRunning }),
    );
    port.on("message", (message: ToThread) =>
      message.kind === "file" ? this.#reads.get(message.id)?.(message) : void this.#answer(message),
    );
    process.on("beforeExit", () => this.#abort?.(new Mistake("waits for a promise that never settles")));
    process.on("uncaughtException", (error) => {
      if (this.#abort) this.#abort(error);
      else console.error(`warning: a plugin ${problemOf(error, setup.root, "failed after its call ended").message}`);
    });
  }

  #send(message: FromThread): void {
    this.port.postMessage(message);
  }

  /** While a plugin works, only its own work keeps this thread alive, so `beforeExit` tells that it can never finish. */
  #updateRef(): void {
    if (this.#abort && this.#reads.size === 0) this.port.unref();
    else this.port.ref();
  }

  async #answer(request: Exclude<ToThread, ReadAnswer>): Promise<void> {
    this.#deadline = performance.now() + request.seconds * 1000 + 200;
    for (const page of request.newPages) this.#kept.push(page);
    const { root } = this.setup;
    try {
      const value = await new Promise((resolve, reject) => {
        this.#abort = reject;
        // The pause lets a rejection that the plugin did not await fail this call, and not the next.
        this.#run(request).then((value) => setImmediate(resolve, value), reject);
        this.#updateRef();
      });
      this.#send({ kind: "done", value });
    } catch (error) {
      const entry = request.kind === "load" && this.#entries[request.plugin];
      this.#send({ kind: "failed", problem: entry ? loadProblemOf(error, root, entry) : problemOf(error, root) });
    }
    this.#abort = undefined;
    this.#reads.clear();
    this.#updateRef();
  }

  async #run(request: PluginRequest): Promise<unknown> {
    if (request.kind === "load") return this.#load(request.plugin);
    if (request.kind !== "scan")
      return invoke(this.#plugins[request.plugin] as Plugin, request, this.#context(), this.#kept);
    const modules = new Modules(this.setup.root, this.loader.resolve);
    for (const name of this.setup.names) this.#entries.push(modules.add(name));
    return modules.sources;
  }

  async #load(index: number): Promise<Description> {
    const { root, names } = this.setup;
    const [name, { file, isIncomplete }] = [names[index] as string, this.#entries[index] as MainModule];
    if (!file || !existsSync(file)) throw whyNotFound(name, root);
    const plugin = pluginOf(await this.loader.import(pathToFileURL(file).href));
    this.#plugins[index] = plugin;
    const translators = Object.entries(plugin.translators ?? {});
    return {
      name,
      path: relativePath(root, file),
      filters: Object.keys(plugin.filters ?? {}),
      functions: Object.keys(plugin.functions ?? {}),
      translators: translators.map(([name, { endings, becomes }]) => [name, { endings, becomes }]),
      hasOutputs: plugin.outputs !== undefined,
      isVolatile: isIncomplete,
    };
  }

  #context(): PluginContext {
    const own = this.#abort;
    const send = (message: FromThread) => {
      // What it read or said would be recorded for another page.
      if (this.#abort !== own) throw new Error("a context was used after its call had ended");
      this.#send(message);
    };
    const read = async (path: unknown, asBytes: boolean) => {
      if (typeof path !== "string") throw new TypeError(`a path to read must be text, not ${describeValue(path)}`);
      const id = this.#readCount++;
      send({ kind: "read", id, path, asBytes });
      const { content, problem } = await new Promise<ReadAnswer>((resolve) => {
        this.#reads.set(id, resolve);
        this.#updateRef();
      });
      this.#reads.delete(id);
      this.#updateRef();
      if (problem) throw Object.assign(new Error(problem.message), { hint: problem.hint });
      return content;
    };
    return {
      read: (path) => read(path, false) as Promise<string>,
      readBytes: async (path) => Buffer.from((await read(path, true)) as Uint8Array),
      volatile: () => send({ kind: "volatile" }),
      warn: (message) => send({ kind: "warn", message: String(message) }),
      escape: (text) => escapeHtml(String(text)),
    };
  }
}
