import { readFileSync, statSync } from "node:fs";
import { questions } from "../compile/index.ts";
import type { Site } from "../compile/site.ts";
import { Mistake } from "../source/diagnostic.ts";
import { stampOf } from "../source/disk.ts";
import { digest } from "../source/hash.ts";
import { currentDate, type Fact, MISSING, partsOf, printOfEnv, printOfExistence } from "../source/reader.ts";
import type { Cache } from "./cache.ts";
import { OutputFolder, statsOf } from "./output-folder.ts";
import type { Result, Written } from "./result.ts";

/** Tells whether a cached result is what running its job again would give, and is still in its place. */
export class Verifier {
  /** Something had to be worked out again, so the cache is worth saving even if no job runs. */
  hasLearned = false;
  readonly #verdicts = new Map<Fact, boolean>();
  readonly #folder: OutputFolder;

  constructor(
    private readonly site: Site,
    private readonly cache: Cache,
    /** If given, these are taken to be all the sources that have changed. */
    private readonly edited?: ReadonlySet<string>,
  ) {
    this.#folder = new OutputFolder(site.project.out);
  }

  async isFresh({ facts, outputs }: Result): Promise<boolean> {
    return (await this.#allHold(facts)) && outputs.every((output) => this.#isInPlace(output));
  }

  async #allHold(facts: readonly Fact[]): Promise<boolean> {
    for (const fact of facts) {
      let holds = this.#verdicts.get(fact);
      if (holds === undefined) {
        const [kind, subject, print] = partsOf(fact);
        holds = questions.has(kind) ? await this.#isStillTheAnswer(fact) : this.#look(kind, subject, print) === print;
        this.#verdicts.set(fact, holds);
      }
      if (!holds) return false;
    }
    return true;
  }

  async #isStillTheAnswer(fact: Fact): Promise<boolean> {
    const grounds = this.cache.grounds.get(fact);
    if (grounds && (await this.#allHold(grounds))) return true;
    this.hasLearned = true;
    const [kind, subject] = partsOf(fact);
    const question = questions.get(kind);
    const answer = question && (await this.site.consult(question, subject).catch(() => undefined));
    return answer?.fact === fact;
  }

  #look(kind: string, subject: string, before: string): string | undefined {
    const { disk, plan } = this.site;
    if (kind === "plan") return plan.print;
    if (kind === "env") return printOfEnv(subject);
    if (kind === "today") return currentDate();
    try {
      if (kind === "exists") return printOfExistence(disk, subject);
      const found = disk.find(subject);
      if (found && this.edited?.has(found.real) === false) return before;
      const stats = found && statsOf(found.real, statSync);
      if (!stats) return MISSING;
      const stamp = stampOf(stats);
      if (kind === "stamp") return stamp;
      const known = this.cache.stamps.get(subject);
      if (known?.[0] === stamp) return known[1];
      this.hasLearned = true;
      return disk.read(subject).print;
    } catch (error) {
      if (error instanceof Mistake) return undefined;
      throw error;
    }
  }

  #isInPlace(output: Written): boolean {
    try {
      const place = this.#folder.placeOf(output.path);
      const stats = statsOf(place);
      if (!stats?.isFile() || stats.size !== output.size) return false;
      if (stampOf(stats) === output.stamp) return true;
      this.hasLearned = true;
      output.stamp = undefined;
      return output.print !== undefined && stats.nlink === 1 && digest(readFileSync(place)) === output.print;
    } catch {
      return false;
    }
  }
}
