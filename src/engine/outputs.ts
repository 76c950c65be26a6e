import { readFileSync } from "node:fs";
import { Mistake } from "../base/diagnostic.ts";
import { digest } from "../base/hash.ts";
import { remember } from "../base/memo.ts";
import { dependencyOn, type Reader } from "../base/reader.ts";
import type { Job, Request, Written, Yield } from "./job.ts";
import type { Records } from "./records.ts";
import type { Stage } from "./stage.ts";

/** An output, and the job that made it. */
export interface Made extends Written {
  job: Job;
  request: Request;
}

type View = [view: "before" | "after" | "all" | "values", name?: string];

const summarized = <Summary>(outputs: readonly Made[], name = ""): [Made, Summary][] =>
  outputs.flatMap((output) => {
    const summary = output.summaries?.[name];
    return summary === undefined ? [] : [[output, summary as Summary]];
  });

/** What the jobs have made so far, for the work that sees the whole site. Reading it records a dependency. */
export class Outputs {
  /** All that the config asks for was planned and made. */
  isComplete = false;
  /** As the pages' jobs gave them, before any was rewritten. Nothing until those jobs have all run. */
  #originals?: readonly Made[];
  readonly #made: Made[] = [];
  readonly #finals = new Map<string, Made>();
  /** Those that wait to be rewritten. */
  readonly #waiting = new Map<string, Made>();
  readonly #values: [kind: string, Job, value: unknown][] = [];
  readonly #hashes = new Map<string, string>();

  constructor(
    private readonly stage: Stage,
    { looks }: Records,
  ) {
    looks.set("output", (path) => this.#finals.get(path)?.hash);
    looks.set("outputs", (view) => this.#originals && this.#hashOf(view));
  }

  /** The pages' jobs have all run. */
  get isClosed(): boolean {
    return this.#originals !== undefined;
  }

  add({ outputs, value }: Yield, job: Job, request: Request): void {
    for (const output of outputs) {
      const made = Object.assign({ job, request }, output);
      if (!this.#originals) this.#made.push(made);
      if (made.original) this.#waiting.set(`${made.hash} ${made.path}`, made);
      else if (!this.#finals.has(made.path)) this.#finals.set(made.path, made);
    }
    if (value !== undefined) this.#values.push([request.name, job, value]);
    this.#hashes.clear();
  }

  /** Says that the pages' jobs have all run, and gives their outputs in the order of the plan, each shared one once. */
  close(isComplete: boolean): readonly Made[] {
    const shared = new Set<string>();
    const isNew = ({ path, isShared, original }: Made) =>
      !isShared || shared.size < shared.add(`${!original} ${path}`).size;
    this.#originals = this.#made.sort((a, b) => a.job.index - b.job.index).filter(isNew);
    this.isComplete = isComplete;
    return this.#originals;
  }

  /** Every output as it was before rewriting. It counts as changed when a summary of that rewriter's has. */
  before(rewriter: string, reader: Reader): readonly Made[] {
    this.#dependOn(["before", rewriter], reader);
    return this.#originals ?? [];
  }

  original(path: string, hash: string): Made {
    return this.#waiting.get(`${hash} ${path}`) as Made;
  }

  /** The outputs that a step summarized, each with its summary, in order of path. */
  summaries<Summary>(step: string, reader: Reader): [Made, Summary][] {
    this.#dependOn(["after", step], reader);
    return summarized(this.#inOrder(), step);
  }

  /** Every output, those of earlier steps too, in order of path. */
  all(reader: Reader): Made[] {
    this.#dependOn(["all"], reader);
    return this.#inOrder();
  }

  /** What the jobs of one kind gave besides their outputs. */
  values<Value>(kind: string, reader?: Reader): [Job, Value][] {
    if (reader) this.#dependOn(["values", kind], reader);
    return this.#values.flatMap(([its, job, value]) => (its === kind ? [[job, value as Value]] : []));
  }

  /** An output's bytes. With no `reader`, a change to them goes unnoticed. */
  read(path: string, reader?: Reader): Buffer {
    const output = this.#finals.get(path) as Made;
    reader?.dependencies.add(dependencyOn("output", path, output.hash));
    return readFileSync(this.stage.fileOf(output)?.temporary ?? this.stage.placeOf(path));
  }

  #inOrder(): Made[] {
    return [...this.#finals.keys()].sort().map((path) => this.#finals.get(path) as Made);
  }

  #dependOn(view: View, reader: Reader): void {
    if (!this.#originals) throw new Mistake("the site's outputs are not known until its pages are built");
    const subject = JSON.stringify(view);
    reader.dependencies.add(dependencyOn("outputs", subject, this.#hashOf(subject)));
  }

  #hashOf(subject: string): string {
    const [view, name = ""]: View = JSON.parse(subject);
    const rows = {
      before: () => this.#originals?.map(({ path, hash, job, summaries }) => [path, hash, job.id, summaries?.[name]]),
      after: () => summarized(this.#inOrder(), name).map(([{ path, job }, summary]) => [path, job.source, summary]),
      all: () => this.#inOrder().map(({ path, size, job, isShared }) => [path, size, job.source, isShared]),
      values: () => this.values(name).map(([{ id }, value]) => [id, value]),
    };
    return remember(this.#hashes, subject, () => digest(JSON.stringify([this.isComplete, rows[view]()])));
  }
}
