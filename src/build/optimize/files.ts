import type { Job } from "../../graph/job.ts";
import type { Site } from "../../graph/site.ts";
import { digest } from "../../source/hash.ts";
import type { Encoder } from "../encoder.ts";
import { type Held, hasFailed, type Result, type Written } from "../result.ts";
import type { Task } from "../run.ts";

/** What the scheduler lends to this part of a build. */
export interface Build {
  site: Site;
  /** The jobs so far. */
  done: readonly [Job, Result][];
  /** All that the config asks for was planned. */
  isPlanComplete: boolean;
  encoder: Encoder;
  /** Runs a task, unless the result that is cached under the job's id still holds. */
  run(job: Job, task: Task): Promise<Result>;
  read(output: Written): Buffer;
  textOf(job: Job, held: Held): Promise<string>;
  /** Of the images. */
  onProgress(done: number, total: number): void;
}

/** An output, and the first job that gave it. */
export interface SiteFile extends Written {
  job: Job;
  held?: Held;
}

/** Every output by its path, and each held one, of which two may be bound for one path. */
export function filesOf({ done }: Build): { byPath: Map<string, SiteFile>; all: SiteFile[] } {
  const byPath = new Map<string, SiteFile>();
  const all: SiteFile[] = [];
  function add(output: Written, job: Job, held?: Held): void {
    const known = byPath.get(output.path);
    if (known?.isShared && output.isShared && !held === !known.held) {
      if (known.held && held) known.held.content ??= held.content;
      return;
    }
    const file = { ...output, job, held };
    all.push(file);
    if (!known?.held) byPath.set(file.path, file);
  }
  for (const [job, result] of done) {
    if (hasFailed(result) || job.mode === "image") continue;
    for (const output of result.outputs) add(output, job);
    for (const held of result.held ?? []) add(held, job, held);
  }
  return { byPath, all };
}

/** A task about one file. It runs again only if the file, the `inputs` or what it read have changed. */
export async function derive<T>(build: Build, name: string, file: SiteFile, inputs: unknown[], task: Task<T>) {
  const { job, path, hash, copyOf = job.source } = file;
  const id = `${name} ${path} ${digest(JSON.stringify([job.id, hash, copyOf, inputs]))}`;
  const result = await build.run({ ...job, id, source: copyOf }, task);
  return hasFailed(result) ? undefined : (result.value as T);
}
