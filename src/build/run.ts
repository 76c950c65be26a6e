import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import type { Project } from "../config/project.ts";
import type { Job, JobOutputs, Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { Trace } from "../graph/trace.ts";
import { macros } from "../macros/table.ts";
import { urlSyntaxOf } from "../markup/references.ts";
import { isForeignPage } from "../pages/drafts.ts";
import { edited } from "../photos/edits.ts";
import { positionEdits } from "../photos/position.ts";
import { isAllDrafts, isWithheld } from "../queries/draft-folders.ts";
import { LARGEST_IMAGE_FILE } from "../render/image.ts";
import { isBinary } from "../source/decode.ts";
import { diagnose, isError, Mistake, reasonOf } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { integrityIn } from "../source/integrity.ts";
import { limits } from "../source/limits.ts";
import { lazy } from "../source/memo.ts";
import { endingOf } from "../source/paths.ts";
import { compileItem, compileSource } from "./compile.ts";
import { isHeld, isOptimized } from "./optimize/held.ts";
import { WriteFailed } from "./output-folder.ts";
import { peek } from "./peek.ts";
import { isPrivateKey } from "./private-files.ts";
import { demandsOf } from "./referred.ts";
import type { Held, Result, Written } from "./result.ts";
import { Stage } from "./stage.ts";
import { steps } from "./steps/index.ts";

export interface TaskContext extends JobOutputs {
  trace: Trace;
}

/** The work of a job that is given as a function, and so runs on the main thread. What it returns is cached with it. */
export type Task<T = unknown> = (context: TaskContext) => Promise<T>;

/** What a step with no `summarize` knows of the other outputs. */
const NO_PAGES = { summaries: [], gathered: undefined, sizes: new Map(), read: () => Buffer.alloc(0) };

const loadCompress = lazy(() => import("./compress.ts"));

/** Runs jobs on one thread, up to the point where their outputs wait under temporary names. */
export class Runner {
  readonly #stage: Stage;
  /** The outputs that many jobs give, each staged once. */
  readonly #shared = new Map<string, Written[]>();
  readonly #summarizing: string[];
  readonly #isOptimized: boolean;
  /** The held assets whose text this thread has handed over. */
  readonly #sharedHeld = new Map<string, Held>();

  constructor(readonly site: Site) {
    this.#stage = new Stage(site.project.out);
    this.#isOptimized = isOptimized(site.project);
    this.#summarizing = Object.keys(steps).filter(
      (name) => steps[name]?.summarize && steps[name].outputs(site.project)[0],
    );
  }

  async run(job: Job, task?: Task): Promise<Result> {
    const trace = new Trace(this.site.disk);
    const result: Result = { source: job.source, outputs: [], dependencies: [], diagnostics: trace.diagnostics };
    const outputs: JobOutputs = {
      emit: async (output) => {
        this.#noteMentions(output, job, trace, result);
        const held =
          !task && job.mode !== "step" && isHeld(output, job) ? await this.#hold(output, job, trace) : undefined;
        if (held) result.held = [...(result.held ?? []), held];
        else result.outputs.push(...(await this.#emit(output, job, trace)));
      },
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
    if (trace.drafts > 0) result.drafts = trace.drafts;
    if (trace.isWithheld) result.isWithheld = true;
    if (job.type === "scss" || job.type === "sass") adviseOnSass(result, this.site.project);
    return result;
  }

  /** Notes what an output says of other files, for the jobs that wait for the pages. */
  #noteMentions({ path, content, copyOf }: Output, job: Job, trace: Trace, result: Result): void {
    // A `.min.css` is copied only because it needs no minifying.
    const isRead = copyOf !== undefined && job.isCopiedByDefault && urlSyntaxOf(path);
    const text = isRead ? peek(copyOf, trace.reader, (file) => String(file.read(0, limits.source))) : content;
    if (typeof text !== "string") return;
    const [hashes, demands] = [integrityIn(text), demandsOf(path, text, this.site)];
    if (hashes.length > 0) result.integrity = [...(result.integrity ?? []), ...hashes];
    if (demands.length > 0) result.demands = [...new Set([...(result.demands ?? []), ...demands])];
  }

  /** The text of a held output that the store has lost. */
  async renderAgain(job: Job, { path, hash }: Held): Promise<string> {
    const trace = new Trace(this.site.disk);
    const outputs: Output[] = [];
    await trace.attempt(job.source, () =>
      this.#make(job, trace, { emit: async (output) => void outputs.push(output), start() {} }),
    );
    const texts = [...outputs, ...trace.assets.values()].map((each) => each.path === path && textOf(each, trace));
    const text = texts.find((each) => typeof each === "string" && digest(each) === hash);
    if (typeof text !== "string") throw new Mistake("this changed during the build", { hint: "build again" });
    return text;
  }

  /** Nothing for a copy that cannot be read as text. */
  async #hold(output: Output, job: Job, trace: Trace): Promise<Held | undefined> {
    const { path, isShared, isExecutable } = output;
    const known = isShared && this.#sharedHeld.get(path);
    if (known) return { ...known, content: undefined };
    const content = textOf(output, trace);
    if (content === undefined) return undefined;
    const [hash, size] = [digest(content), Buffer.byteLength(content)];
    await this.site.store.derive("held", [hash], async () => content);
    const summaries = this.#summarize({ ...output, content, copyOf: undefined }, job) ?? {};
    const heaviest = job.settings.budget ? output.heaviest?.() : undefined;
    const sourceSize = output.sourceSize ?? size;
    const held = { path, size, sourceSize, hash, isShared, isExecutable, summaries, heaviest, content };
    if (isShared) this.#sharedHeld.set(path, held);
    return held;
  }

  #summarize(output: Output, job: Job): Written["summaries"] {
    let summaries: Written["summaries"];
    for (const name of job.mode === "step" ? [] : this.#summarizing) {
      const summary = steps[name]?.summarize?.(output, job);
      if (summary !== undefined) summaries = { ...summaries, [name]: summary };
    }
    return summaries;
  }

  async #make(job: Job, trace: Trace, outputs: JobOutputs): Promise<void> {
    const { site } = this;
    const { mode, source, output: path } = job;
    if (mode === "item") return compileItem(job, site, trace, outputs);
    if (mode === "step") return steps[job.subject as string]?.run({ site, job, trace, ...outputs, ...NO_PAGES });
    trace.isWithheld = await isWithheld(job, site, trace.reader);
    if (isForeignPage(job) && !site.project.drafts && (await isAllDrafts(job, site, trace.reader))) trace.drafts = 1;
    if (trace.isWithheld || trace.drafts > 0) return;
    const isKey = () => peek(source, trace.reader, isPrivateKey);
    const mayBeKey = job.isCopiedByDefault || job.mayBeBinary || (mode === "compile" && job.type === "json");
    if (mayBeKey && !site.project.targets.some((target) => target.path === source) && isKey()) return;
    const isUnsure = job.mayBeBinary || job.isCopiedByDefault;
    const start = isUnsure ? peek(source, trace.reader, (file) => file.read(0, 4000)) : undefined;
    const isText = !start || !isBinary(start);
    if (mode === "compile" && isText && !(job.mayBePlain && isPlain(trace.reader.bytes(source))))
      return compileSource(job, site, trace, outputs);
    if (start && isText) warnOfCalls(source, String(start), trace);
    return outputs.emit({ path, copyOf: source });
  }

  /** The bytes of a photo without its position. Nothing if it has none, or if a target asks for this very copy. */
  #withoutPosition(source: string, { mode, isCopiedByDefault }: Job, trace: Trace): Buffer | undefined {
    const isAsked = (mode === "copy" && !isCopiedByDefault) || mode === "link";
    const edits = peek(source, trace.reader, (file) => (isAsked ? [] : positionEdits(file)));
    return edits.length > 0 ? edited(this.site.disk.read(source, LARGEST_IMAGE_FILE).bytes, edits) : undefined;
  }

  async #emit(output: Output, job: Job, trace: Trace): Promise<Written[]> {
    const { path, copyOf, sourceSize, isShared, isExecutable } = output;
    const { budget, precompress } = job.settings;
    const key = `${budget} ${precompress} ${path}`;
    const known = isShared && this.#shared.get(key);
    if (known) return known.map((each) => ({ ...each }));

    const photo = copyOf === undefined ? undefined : this.#withoutPosition(copyOf, job, trace);
    const content = photo ?? output.content ?? "";
    const file = copyOf === undefined || photo ? undefined : this.site.disk.require(copyOf).real;
    const bytes = () => file ?? Buffer.from(content);
    const size = () => (file ? statSync(file).size : Buffer.byteLength(content));
    if (budget) await (await loadCompress()).checkBudget(output, bytes(), size(), budget);
    const warn = (error: unknown) =>
      trace.report(diagnose("warning", `files are copied, because hard links cannot be made here: ${reasonOf(error)}`));
    const written = await (file
      ? this.#stage.copy(path, file, job.mode === "link", warn)
      : this.#stage.content(path, content, isExecutable));
    const all: Written[] = [Object.assign(written, { sourceSize: sourceSize ?? written.size, isShared })];
    written.summaries = output.summaries ?? this.#summarize(output, job);
    if (this.#isOptimized) written.copyOf = copyOf;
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

function textOf({ content = "", copyOf }: Output, trace: Trace): string | undefined {
  const bytes = copyOf === undefined ? content : trace.reader.bytes(copyOf);
  return typeof bytes === "string" ? bytes : isUtf8(bytes) ? Buffer.from(bytes).toString() : undefined;
}

/** It has no macro and no front matter. */
const isPlain = (bytes: Buffer): boolean => !/#![A-Z]|^\ufeff?---\s*\n/.test(String(bytes));

/** A downloaded template often comes with the Sass that its CSS was once made from. */
function adviseOnSass({ source, diagnostics }: Result, { configName }: Project): void {
  const advice = `if the site does not need its Sass sources, leave them out with --exclude '*.${endingOf(source)}'`;
  for (const each of configName ? [] : diagnostics.filter(isError))
    each.hint = each.hint ? `${each.hint}; ${advice}` : advice;
}

/** A text file of no known type is copied. It may be about macros, or its author may expect them to run. */
function warnOfCalls(path: string, text: string, trace: Trace): void {
  const call = [...text.matchAll(/(?<!\\)#!([A-Z_\d]+)\(/g)].find(([, name = ""]) => Object.hasOwn(macros, name));
  if (!call) return;
  const hint = 'to run its macros, give it a [[target]] with mode = "compile"; to silence this, mode = "copy"';
  const at = { source: { path, text }, offset: call.index };
  trace.report(diagnose("warning", `this file is copied, so #!${call[1]} is left as text`, { at, hint }));
}
