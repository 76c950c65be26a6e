import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import type { Job, JobOutputs, Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { macros } from "../macros/table.ts";
import { isWithheld } from "../queries/draft-folders.ts";
import { isBinary } from "../source/decode.ts";
import { diagnose, reasonOf } from "../source/diagnostic.ts";
import { attempt, isSettled, stampOf } from "../source/disk.ts";
import { lazy } from "../source/memo.ts";
import { dependencyOn } from "../source/reader.ts";
import { compileItem, compileSource } from "./compile.ts";
import { WriteFailed } from "./output-folder.ts";
import type { Result, Written } from "./result.ts";
import { Stage } from "./stage.ts";
import { steps } from "./steps/index.ts";

export interface TaskContext extends JobOutputs {
  trace: Trace;
}

/** The work of a job that is given as a function, and so runs on the main thread. What it returns is cached with it. */
export type Task<T = unknown> = (context: TaskContext) => Promise<T>;

const loadCompress = lazy(() => import("./compress.ts"));

/** Runs jobs on one thread, up to the point where their outputs wait under temporary names. */
export class Runner {
  readonly #stage: Stage;
  /** The outputs that many jobs give, each staged once. */
  readonly #shared = new Map<string, Written[]>();
  readonly #summarizing: string[];

  constructor(readonly site: Site) {
    this.#stage = new Stage(site.project.out);
    this.#summarizing = Object.keys(steps).filter(
      (name) => steps[name]?.summarize && steps[name].outputs(site.project)[0],
    );
  }

  async run(job: Job, task?: Task): Promise<Result> {
    const trace = new Trace(this.site.disk);
    const result: Result = { source: job.source, outputs: [], dependencies: [], diagnostics: trace.diagnostics };
    const outputs: JobOutputs = {
      emit: async (output) => void result.outputs.push(...(await this.#emit(output, job, trace))),
      start(subjob) {
        result.started ??= [];
        result.started.push(subjob);
      },
    };
    await trace.attempt(job.source, async () => {
      try {
        if (task) result.value = await task({ trace, ...outputs });
        else await this.#make(job, trace, outputs);
        for (const asset of trace.hasFailed ? [] : trace.assets.values()) {
          if (asset.madeBy) outputs.start(asset.madeBy);
          else await outputs.emit(asset);
        }
      } catch (error) {
        if (!(error instanceof WriteFailed)) throw error;
        trace.report(diagnose("error", error.message));
      }
    });
    result.dependencies = [...trace.reader.dependencies];
    return result;
  }

  async #make(job: Job, trace: Trace, outputs: JobOutputs): Promise<void> {
    const { site } = this;
    const { mode, source, output: path } = job;
    if (mode === "item") return compileItem(job, site, trace, outputs);
    if (await isWithheld(job, site, trace.reader)) return;
    const start = job.mayBeBinary || job.isCopiedByDefault ? this.#peek(source, trace).start : undefined;
    const isText = !start || !isBinary(start);
    if (mode === "compile" && isText) return compileSource(job, site, trace, outputs);
    if (start && isText) warnOfCalls(source, String(start), trace);
    return outputs.emit({ path, copyOf: source });
  }

  /** A file that is only copied is known by its stamp, so that none has to be hashed however large. */
  #peek(path: string, trace: Trace): { real: string; stats: Stats; start: Buffer } {
    const { real } = this.site.disk.require(path);
    const descriptor = attempt(path, () => openSync(real, "r"));
    try {
      const stats = fstatSync(descriptor);
      trace.reader.dependencies.add(dependencyOn("stamp", path, isSettled(stats) ? stampOf(stats) : "unsettled"));
      const space = Buffer.allocUnsafe(4000);
      return { real, stats, start: space.subarray(0, readSync(descriptor, space)) };
    } finally {
      closeSync(descriptor);
    }
  }

  async #emit(output: Output, job: Job, trace: Trace): Promise<Written[]> {
    const { path, content = "", copyOf, sourceSize, isShared, isExecutable } = output;
    const { budget, precompress } = job.settings;
    const key = `${budget} ${precompress} ${path}`;
    const known = isShared && this.#shared.get(key);
    if (known) return known.map((each) => ({ ...each }));

    const file = copyOf === undefined ? undefined : this.#peek(copyOf, trace);
    const bytes = () => file?.real ?? Buffer.from(content);
    if (budget)
      await (await loadCompress()).checkBudget(output, bytes(), file?.stats.size ?? Buffer.byteLength(content), budget);
    const warn = (error: unknown) =>
      trace.report(diagnose("warning", `files are copied, because hard links cannot be made here: ${reasonOf(error)}`));
    const written = await (file
      ? this.#stage.copy(path, file.real, job.mode === "link", warn)
      : this.#stage.content(path, content, isExecutable));
    const all: Written[] = [Object.assign(written, { sourceSize: sourceSize ?? written.size, isShared })];
    for (const name of job.mode === "step" ? [] : this.#summarizing) {
      const summary = steps[name]?.summarize?.(output, job);
      if (summary !== undefined) written.summaries = { ...written.summaries, [name]: summary };
    }
    if (precompress) {
      // A library may come with its own `.gz`.
      const isFree = (each: string) => this.site.find("jobs to", each, trace.reader).length === 0;
      for await (const each of (await loadCompress()).precompress(path, bytes(), written.size, this.#stage, isFree)) {
        all.push({ ...each, sourceSize: 0, isShared });
      }
    }
    if (isShared) this.#shared.set(key, all);
    return all;
  }
}

/** A file such as `_redirects` or `robots.txt` is copied for its name, and its author may expect macros to run. */
function warnOfCalls(path: string, text: string, trace: Trace): void {
  const call = [...text.matchAll(/(?<!\\)#!([A-Z_\d]+)\(/g)].find(([, name = ""]) => Object.hasOwn(macros, name));
  if (!call) return;
  const hint = 'to run its macros, give it a [[target]] with mode = "compile"; to silence this, mode = "copy"';
  const at = { source: { path, text }, offset: call.index };
  trace.report(diagnose("warning", `this file is copied, so #!${call[1]} is left as text`, { at, hint }));
}
