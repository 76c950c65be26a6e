import { statSync } from "node:fs";
import { type Stamps, stampOf } from "../source/disk.ts";
import { currentHash, type Dependency, MISSING, parseDependency } from "../source/reader.ts";
import type { Query, QueryRecord, Site } from "./site.ts";

/** What the last build knew of its dependencies. */
export interface Graph {
  records: Map<Dependency, QueryRecord>;
  stamps: Stamps;
}

/** Tells whether the last build's dependencies still hold. */
export class Verifier {
  /** Something had to be worked out again, so the cache is worth saving even if no job runs. */
  hasLearned = false;
  #hasRestored = false;
  readonly #verdicts = new Map<Dependency, boolean>();

  constructor(
    private readonly site: Site,
    private readonly last: Graph,
    private readonly queries: ReadonlyMap<string, Query<unknown>>,
    /** Real paths. If given, these are taken to be all the sources that have changed. */
    private readonly edited?: ReadonlySet<string>,
  ) {}

  /** Spares the site the queries whose kept answers still hold. */
  async restoreAnswers(): Promise<void> {
    if (this.#hasRestored) return;
    this.#hasRestored = true;
    for (const [dependency, { inputs, json }] of this.last.records) {
      if (json === undefined || !(await this.allHold(inputs))) continue;
      this.site.known.set(dependency.slice(0, dependency.lastIndexOf("\0")), [dependency, json]);
      this.#verdicts.set(dependency, true);
    }
  }

  async allHold(dependencies: readonly Dependency[]): Promise<boolean> {
    for (const dependency of dependencies) {
      let holds = this.#verdicts.get(dependency);
      if (holds === undefined) {
        const [kind, subject, hash] = parseDependency(dependency);
        const query = this.queries.get(kind);
        holds = query
          ? await this.#isStillTheAnswer(dependency, query, subject)
          : this.#look(kind, subject, hash) === hash;
        this.#verdicts.set(dependency, holds);
      }
      if (!holds) return false;
    }
    return true;
  }

  async #isStillTheAnswer(dependency: Dependency, query: Query<unknown>, subject: string): Promise<boolean> {
    const inputs = this.last.records.get(dependency)?.inputs;
    if (inputs && (await this.allHold(inputs))) return true;
    this.hasLearned = true;
    await this.restoreAnswers();
    return (await this.site.answer(query, subject).catch(() => undefined))?.dependency === dependency;
  }

  #look(kind: string, subject: string, before: string): string | undefined {
    const { disk } = this.site;
    if (kind !== "file" && kind !== "stamp")
      return this.site.hashOfPlan(kind, subject) ?? currentHash(disk, kind, subject);
    try {
      const found = disk.find(subject);
      if (!found) return MISSING;
      if (this.edited?.has(found.real) === false) return before;
      const stamp = stampOf(statSync(found.real));
      if (kind === "stamp") return stamp;
      const known = this.last.stamps.get(subject);
      if (known?.[0] === stamp) return known[1];
    } catch {
      // The job runs again, and reports what is wrong with the file.
      return undefined;
    }
    this.hasLearned = true;
    return currentHash(disk, kind, subject);
  }
}
