import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { compileJob } from "../compile/index.ts";
import type { Job, Output } from "../compile/job.ts";
import type { Site } from "../compile/site.ts";
import { Trace } from "../compile/trace.ts";
import type { CommentsConfig } from "../config/comments-schema.ts";
import { isBinary } from "../source/decode.ts";
import { diagnose, reasonOf } from "../source/diagnostic.ts";
import { attempt, isSettled, stampOf } from "../source/disk.ts";
import { lazy } from "../source/memo.ts";
import { factOf } from "../source/reader.ts";
import { WriteFailed } from "./output-folder.ts";
import type { Result, Written } from "./result.ts";
import { Stage } from "./stage.ts";

const loadWeigh = lazy(() => import("./weigh.ts"));

/** Runs jobs on one thread, up to the point where their outputs wait under temporary names. */
export class Runner {
  readonly #stage: Stage;
  readonly #shared = new Map<string, Written[]>();

  constructor(readonly site: Site) {
    this.#stage = new Stage(site.project.out);
  }

  async run(job: Job, given?: Output[]): Promise<Result> {
    const trace = new Trace(this.site.disk);
    const outputs: Written[] = [];
    const emit = (output: Output) => this.#emit(output, job, trace, outputs);
    await trace.attempt(job.source, async () => {
      try {
        if (given) for (const output of given) await emit(output);
        else await this.#make(job, trace, emit);
      } catch (error) {
        if (!(error instanceof WriteFailed)) throw error;
        trace.tell(diagnose("error", error.message));
      }
    });
    return { source: job.source, outputs, facts: [...trace.reader.facts], diagnostics: trace.diagnostics };
  }

  async #make(job: Job, trace: Trace, emit: (output: Output) => Promise<void>): Promise<void> {
    const { site } = this;
    const { mode, source, output: path } = job;
    if (mode === "feed") return (await import("./feed.ts")).makeFeed(site, job, trace, emit);
    if (mode === "script") {
      const { phpScript } = await import("../comments/script.ts");
      return emit({ path, text: phpScript(site.project.comments as CommentsConfig) });
    }
    const isCopied = mode !== "compile" || (job.mayBeBinary && isBinary(this.#peek(source, trace).start));
    return isCopied ? emit({ path, copyOf: source }) : compileJob(site, job, trace, emit);
  }

  /** A file that is only copied is known by its stamp, so that none has to be hashed however large. */
  #peek(path: string, trace: Trace): { real: string; stats: Stats; start: Buffer } {
    const { real } = this.site.disk.require(path);
    const descriptor = attempt(path, () => openSync(real, "r"));
    try {
      const stats = fstatSync(descriptor);
      trace.reader.facts.add(factOf("stamp", path, isSettled(stats) ? stampOf(stats) : "unsettled"));
      const space = Buffer.allocUnsafe(4000);
      return { real, stats, start: space.subarray(0, readSync(descriptor, space)) };
    } finally {
      closeSync(descriptor);
    }
  }

  async #emit(output: Output, { mode, settings }: Job, trace: Trace, outputs: Written[]): Promise<void> {
    const { path, text = "", copyOf, sourceSize, isShared, isDraft } = output;
    const { budget, precompress } = settings;
    const key = `${budget} ${precompress} ${path}`;
    const known = isShared && this.#shared.get(key);
    if (known) return void outputs.push(...known.map((each) => ({ ...each })));

    const file = copyOf === undefined ? undefined : this.#peek(copyOf, trace);
    const content = () => file?.real ?? Buffer.from(text);
    if (budget)
      await (await loadWeigh()).checkBudget(output, content(), file?.stats.size ?? Buffer.byteLength(text), budget);
    const warn = (error: unknown) =>
      trace.tell(diagnose("warning", `files are copied, because hard links cannot be made here: ${reasonOf(error)}`));
    const written = await (file
      ? this.#stage.copy(path, file.real, mode === "link", warn)
      : this.#stage.content(path, text));
    const first =
      outputs.push(Object.assign(written, { sourceSize: sourceSize ?? written.size, isShared, isDraft })) - 1;
    if (precompress) {
      for await (const each of (await loadWeigh()).precompress(path, content(), written.size, this.#stage)) {
        outputs.push({ ...each, sourceSize: 0, isShared });
      }
    }
    if (isShared) this.#shared.set(key, outputs.slice(first));
  }
}
