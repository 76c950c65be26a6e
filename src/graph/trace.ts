import { type Diagnostic, diagnose, isError, LimitReached, Mistake, type Span } from "../source/diagnostic.ts";
import type { Disk } from "../source/disk.ts";
import { limits } from "../source/limits.ts";
import { Reader } from "../source/reader.ts";
import type { Output } from "./job.ts";

/** Going through this many characters counts as one step. */
const STEP = 128;

/** The side effects of rendering: dependencies, messages and assets. A result can be used again by merging its trace. */
export class Trace {
  readonly reader: Reader;
  readonly diagnostics: Diagnostic[] = [];
  readonly included = new Set<string>();
  /** The files for the page's bundles, each with the call that first asked for it. */
  readonly uses = new Map<string, Span>();
  readonly assets = new Map<string, Output>();
  /** The result depends on which page is being rendered, as it does if it lists the other pages. */
  isPageDependent = false;
  steps = 0;
  /** How many pages were held back. */
  drafts = 0;
  /** The job did not run, as its source lies in a draft's folder. */
  isWithheld = false;

  /** `allowance` is how many steps are left to it. */
  constructor(
    disk: Disk,
    private readonly allowance = limits.steps,
  ) {
    this.reader = new Reader(disk);
  }

  get hasFailed(): boolean {
    return this.diagnostics.some(isError);
  }

  branch(): Trace {
    return new Trace(this.reader.disk, this.allowance - this.steps);
  }

  spend(steps: number, characters = 0): void {
    this.steps += steps + characters / STEP;
    if (this.steps > this.allowance) {
      const message = `this output takes more work than the limit of ${limits.steps} steps`;
      throw new LimitReached(message, { hint: "look for includes or loops that multiply" });
    }
  }

  merge(other: Trace): void {
    this.reader.add(other.reader.dependencies);
    this.isPageDependent ||= other.isPageDependent;
    for (const path of other.included) this.included.add(path);
    for (const [path, at] of other.uses) if (!this.uses.has(path)) this.uses.set(path, at);
    for (const [path, asset] of other.assets) this.assets.set(path, asset);
    for (const each of other.diagnostics) this.report(each);
    this.steps += other.steps;
  }

  report(diagnostic: Diagnostic): void {
    const { path, line, column, message } = diagnostic;
    const alike = this.diagnostics.filter(({ severity }) => severity === diagnostic.severity);
    const isSame = (old: Diagnostic) =>
      old.line === line && old.column === column && old.path === path && old.message === message;
    if (alike.length < limits.errors && !alike.some(isSame)) this.diagnostics.push(diagnostic);
  }

  /** Runs `work`, and turns a mistake in it into a message. One with no place of its own is put `at` this. */
  async attempt<T>(at: Span | string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.report(diagnose("error", error.message, { ...error.details, at: error.details.at ?? at }));
      return undefined;
    }
  }
}
