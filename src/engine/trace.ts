import { type Diagnostic, diagnose, isError, LimitReached, Mistake, type Span } from "../base/diagnostic.ts";
import { limits } from "../base/limits.ts";
import { type Maybe, settle } from "../base/promises.ts";
import type { Reader } from "../base/reader.ts";
import type { Output } from "./job.ts";

/** Going through this many characters counts as one step. */
const STEP = 128;

/** A file for the page's bundles, and the place of the call that asked for it. */
export type Use = [path: string, from: string, offset: number];

/** What some work did besides giving its value. Whoever takes the value has these too, as if it had done the work. */
export interface Effects {
  diagnostics: Diagnostic[];
  outputs: Output[];
  uses: Use[];
}

/** The record of one piece of work: what it read, its effects, and how many steps it took. */
export class Trace {
  readonly diagnostics: Diagnostic[] = [];
  steps = 0;
  #outputs?: Set<Output>;
  #uses?: Map<string, Use>;

  /** `allowance` is how many steps are left to the work. */
  constructor(
    readonly reader: Reader,
    protected readonly allowance = limits.steps,
  ) {}

  get hasFailed(): boolean {
    return this.diagnostics.some(isError);
  }

  get outputs(): Output[] {
    return this.#outputs ? [...this.#outputs] : [];
  }

  get uses(): Use[] {
    return this.#uses ? [...this.#uses.values()] : [];
  }

  /** Nothing if there are none, which is usual. */
  get effects(): Effects | undefined {
    const { diagnostics } = this;
    return diagnostics.length > 0 || this.#outputs || this.#uses
      ? { diagnostics, outputs: this.outputs, uses: this.uses }
      : undefined;
  }

  replay({ diagnostics, outputs, uses }: Partial<Effects>): void {
    if (diagnostics) for (const each of diagnostics) this.report(each);
    if (outputs) for (const each of outputs) this.emit(each);
    if (uses) for (const each of uses) this.use(each);
  }

  emit(output: Output): void {
    this.#outputs ??= new Set();
    this.#outputs.add(output);
  }

  use(use: Use): void {
    this.#uses ??= new Map();
    if (!this.#uses.has(use[0])) this.#uses.set(use[0], use);
  }

  report(diagnostic: Diagnostic): void {
    const { path, line, column, message } = diagnostic;
    const alike = this.diagnostics.filter(({ severity }) => severity === diagnostic.severity);
    const isSame = (old: Diagnostic) =>
      old.line === line && old.column === column && old.path === path && old.message === message;
    if (alike.length < limits.errors && !alike.some(isSame)) this.diagnostics.push(diagnostic);
  }

  spend(steps: number, characters = 0): void {
    this.steps += steps + characters / STEP;
    if (this.steps > this.allowance) {
      const message = `this output takes more work than the limit of ${limits.steps} steps`;
      throw new LimitReached(message, { hint: "look for includes or loops that multiply" });
    }
  }

  /** Runs `work`, and turns a mistake in it into a message. One with no place of its own is put `at` this. */
  attempt<T>(at: Span | string, work: () => Maybe<T>): Maybe<T | undefined> {
    return settle<T, T | undefined>(
      work,
      (value) => value,
      (error) => {
        if (!(error instanceof Mistake)) throw error;
        return void this.report(diagnose("error", error.message, { ...error.details, at: error.details.at ?? at }));
      },
    );
  }
}
