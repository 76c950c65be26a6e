import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import { diagnose, reasonOf } from "../base/diagnostic.ts";
import { digest } from "../base/hash.ts";
import { limits } from "../base/limits.ts";
import { identityOf, lazy, perOwner } from "../base/memo.ts";
import { edited } from "../base/photos/edits.ts";
import { positionEdits } from "../base/photos/position.ts";
import type { Reader } from "../base/reader.ts";
import type { Job, Output, Written } from "./job.ts";
import { WriteFailed } from "./output-folder.ts";
import { peek } from "./peek.ts";
import { type Context, query } from "./query.ts";
import type { Site } from "./site.ts";
import { rewriters, steps } from "./steps.ts";

const loadCompress = lazy(() => import("./compress.ts"));

/** The steps and rewriters that the config asks for. */
const activeIn = perOwner(({ project }: Site) => ({
  steps: Object.entries(steps).filter(([, step]) => step.summarize && step.outputs(project).length > 0),
  rewriters: Object.entries(rewriters).filter(([, rewriter]) => rewriter.isOn(project)),
}));

export const rewritersOf = (site: Site) => activeIn(site).rewriters;

function summariesOf(output: Output, job: Job, site: Site): Written["summaries"] {
  let summaries: Written["summaries"];
  for (const [name, step] of job.mode === "step" ? [] : activeIn(site).steps) {
    const summary = step.summarize?.(output, job);
    if (summary !== undefined) summaries = { ...summaries, [name]: summary };
  }
  return summaries;
}

/** Nothing for bytes that are not UTF-8. */
export function textOfOutput({ content = "", copyOf }: Output, reader: Reader): string | undefined {
  const bytes = copyOf === undefined ? content : reader.bytes(copyOf);
  return typeof bytes === "string" ? bytes : isUtf8(bytes) ? Buffer.from(bytes).toString() : undefined;
}

/** The bytes of a photo without its position. Nothing if it has none, or if a target asks for this very copy. */
function withoutPosition(source: string, { mode, isCopiedByDefault }: Job, reader: Reader): Buffer | undefined {
  const isAsked = (mode === "copy" && !isCopiedByDefault) || mode === "link";
  const edits = peek(source, reader, (file) => (isAsked ? [] : positionEdits(file)));
  return edits.length > 0 ? edited(reader.disk.read(source, limits.image).bytes, edits) : undefined;
}

/** Puts an output under a temporary name, with its compressed twins if the config asks for those. */
async function stageOutput(output: Output, job: Job, context: Context): Promise<Written[]> {
  const { site, reader } = context;
  const { stage } = site;
  const { path, copyOf, isShared } = output;
  const { budget, precompress } = job.settings;
  const photo = copyOf === undefined ? undefined : withoutPosition(copyOf, job, reader);
  const content = photo ?? output.content ?? "";
  const file = copyOf === undefined || photo ? undefined : site.disk.require(copyOf).real;
  const bytes = () => file ?? Buffer.from(content);
  if (budget && !output.isExcused) {
    const size = file ? statSync(file).size : Buffer.byteLength(content);
    await (await loadCompress()).checkBudget(output, bytes(), size, budget);
  }
  const warn = (error: unknown) =>
    context.report(diagnose("warning", `files are copied, because hard links cannot be made here: ${reasonOf(error)}`));
  const staged = file
    ? stage.copy(path, file, job.mode === "link", warn)
    : stage.content(path, content, output.isExecutable);
  const all = [{ ...staged, sourceSize: output.sourceSize ?? staged.size, source: output.source, copyOf, isShared }];
  if (!precompress) return all;
  // A library may come with its own `.gz`.
  const isFree = (each: string) => site.find("jobs to", each, reader).length === 0;
  const twins = await (await loadCompress()).precompress(staged, bytes(), stage, isFree);
  return [...all, ...twins.map((each) => ({ ...each, sourceSize: 0, isShared }))];
}

/** Every page may give the same asset, which each thread stages once. */
const sharedQuery = query<[Output, Job], Written[]>({
  name: "shared output",
  keep: "build",
  id: ([{ path }, { settings }], { outputs }) => `${identityOf(settings)} ${outputs.isClosed} ${path}`,
  run: ([output, job], work) => writeAnew(output, job, work),
});

async function writeAnew(output: Output, job: Job, context: Context): Promise<Written[]> {
  const { site } = context;
  let summaries = output.summaries ?? summariesOf(output, job, site);
  let isTaken = false;
  for (const [name, rewriter] of job.mode === "step" || site.outputs.isClosed ? [] : rewritersOf(site)) {
    const summary = await rewriter.summarize?.(output, job, context);
    if (summary !== undefined) summaries = { ...summaries, [name]: summary };
    isTaken ||= rewriter.takes(output, job, summary);
  }
  const text = isTaken ? textOfOutput(output, context.reader) : undefined;
  if (text === undefined) {
    const all = await stageOutput(output, job, context);
    (all[0] as Written).summaries = summaries;
    return all;
  }
  const { path, isShared, isExecutable, heaviest } = output;
  const [hash, size] = [digest(text), Buffer.byteLength(text)];
  site.stage.originals.set(hash, text);
  return [
    {
      path,
      size,
      sourceSize: output.sourceSize ?? size,
      hash,
      isShared,
      summaries,
      original: { isExecutable, heaviest },
    },
  ];
}

/** Stages an output of a job, or sets it aside if a rewriter takes it. */
export async function write(output: Output, job: Job, context: Context): Promise<Written[]> {
  try {
    return await (output.isShared ? context.ask(sharedQuery, [output, job]) : writeAnew(output, job, context));
  } catch (error) {
    if (!(error instanceof WriteFailed)) throw error;
    context.report(diagnose("error", error.message));
    return [];
  }
}
