import type { Project } from "../config/project.ts";
import type { Components } from "../macros/components.ts";
import { Mistake } from "../source/diagnostic.ts";
import { Disk } from "../source/disk.ts";
import { remember } from "../source/memo.ts";
import { type Fact, factOf, Reader } from "../source/reader.ts";
import type { Job } from "./job.ts";

export interface Plan {
  jobs: Job[];
  /** Changes whenever a job does. */
  print: string;
  components?: Components;
}

/** Something about the site that many pages ask. They depend on its answer, not on all that was read to find it. */
export interface Question<T> {
  kind: string;
  answer(subject: string, site: Site, reader: Reader): Promise<T>;
  print(answer: T): string;
}

export const diskOf = ({ root, allow, targets }: Project): Disk =>
  new Disk(root, [...allow, ...targets.map(({ path }) => path)]);

/** A project as one thread sees it during one build. */
export class Site {
  /** What each answer was worked out from. While those facts hold, so does the answer. */
  readonly grounds = new Map<Fact, Fact[]>();
  readonly #answers = new Map<string, Promise<{ value: unknown; fact: Fact }>>();
  readonly #underway = new Set<string>();
  readonly #shared = new Map<string, { value: unknown; facts: Set<Fact> }>();
  #bySource?: Map<string, Job[]>;

  constructor(
    readonly project: Project,
    readonly plan: Plan,
    readonly disk = diskOf(project),
  ) {}

  get hasCleanUrls(): boolean {
    return this.project.targets.some(({ settings }) => settings.cleanUrls);
  }

  /** Only questions read these, so that a new file does not rebuild every page. */
  jobs(reader: Reader): readonly Job[] {
    reader.facts.add(factOf("plan", "", this.plan.print));
    return this.plan.jobs;
  }

  jobsOf(source: string, reader: Reader): readonly Job[] {
    const jobs = this.jobs(reader);
    if (!this.#bySource) {
      this.#bySource = new Map();
      for (const job of jobs) remember(this.#bySource, job.source, (): Job[] => []).push(job);
    }
    return this.#bySource.get(source.normalize()) ?? [];
  }

  /** Makes something once, and has everyone who takes it depend on what was read for it. */
  share<T>(key: string, reader: Reader, make: (reader: Reader) => T): T {
    const known = this.#shared.get(key);
    const facts = known?.facts ?? new Set<Fact>();
    try {
      if (known) return known.value as T;
      const value = make(new Reader(this.disk, facts));
      this.#shared.set(key, { value, facts });
      return value;
    } finally {
      for (const fact of facts) reader.facts.add(fact);
    }
  }

  consult<T>(question: Question<T>, subject: string): Promise<{ value: T; fact: Fact }> {
    const key = `${question.kind}\0${subject}`;
    // A thread does one thing at a time, so this question would be waiting for itself.
    if (this.#underway.has(key)) throw new Mistake(`this is part of the ${question.kind} that it asks for`);
    return remember(this.#answers, key, async () => {
      const reader = new Reader(this.disk);
      this.#underway.add(key);
      const value = await question.answer(subject, this, reader).finally(() => this.#underway.delete(key));
      const fact = factOf(question.kind, subject, question.print(value));
      this.grounds.set(fact, [...reader.facts]);
      return { value, fact };
    }) as Promise<{ value: T; fact: Fact }>;
  }

  async ask<T>(question: Question<T>, subject: string, reader: Reader): Promise<T> {
    const { value, fact } = await this.consult(question, subject);
    reader.facts.add(fact);
    return value;
  }
}
