import type { Project } from "../config/project.ts";
import type { Components } from "../macros/components.ts";
import type { Manifest } from "../plugins/protocol.ts";
import { Mistake } from "../source/diagnostic.ts";
import { Disk } from "../source/disk.ts";
import { digest } from "../source/hash.ts";
import { lazy, remember } from "../source/memo.ts";
import { type Dependency, dependencyOn, Reader } from "../source/reader.ts";
import type { Job } from "./job.ts";
import { Store } from "./store.ts";

export interface Plan {
  jobs: Job[];
  /** Changes whenever a job does. */
  hash: string;
  components?: Components;
  plugins?: Manifest;
  /** The `variant` of every job that has one. */
  variants: string[];
  /** Some source's name is in decomposed Unicode, and its output's is not. */
  hasDecomposedNames?: boolean;
}

/** Something about the site that many jobs ask. They depend on its answer, not on all that was read to find it. */
export interface Query<T> {
  kind: string;
  run(subject: string, site: Site, reader: Reader): Promise<T>;
  /** Tells answers apart. Without it an answer must be JSON, and is then kept between builds and shared by threads. */
  hash?(answer: T): string;
}

/** What a query read to give its answer. While those dependencies hold, so does the answer. */
export interface QueryRecord {
  inputs: Dependency[];
  json?: string;
}

export interface Answer<T> {
  value: T;
  dependency: Dependency;
}

export const diskOf = ({ root, allow, targets }: Project): Disk =>
  new Disk(root, [...allow, ...targets.map(({ path }) => path)]);

/** The ways to look a job up. Each is a kind of dependency, so that a new file rebuilds only those who looked for it. */
const jobKeys = { "jobs from": (job: Job) => job.source, "jobs to": (job: Job) => job.output };

/** A project as one thread sees it during one build. */
export class Site {
  /** The queries that this thread has run. */
  readonly records = new Map<Dependency, QueryRecord>();
  /** The answers that are JSON, by kind and subject, also from the last build and from the main thread. */
  readonly known = new Map<string, [Dependency, json: string]>();
  readonly #answers = new Map<string, Promise<Answer<unknown>>>();
  readonly #running = new Set<string>();
  readonly #shared = new Map<string, { value: unknown; dependencies: Set<Dependency> }>();
  readonly #indexes = new Map<string, Map<string, Job[]>>();
  readonly #byId = lazy(() => new Map(this.plan.jobs.map((job) => [job.id, job])));

  constructor(
    readonly project: Project,
    readonly plan: Plan,
    readonly disk = diskOf(project),
    readonly store = new Store(),
  ) {}

  /** The config puts pages elsewhere than their sources suggest. */
  get movesPages(): boolean {
    return this.project.targets.some(({ settings }) => settings.cleanUrls || settings.permalink);
  }

  job(id: string): Job | undefined {
    return this.#byId().get(id);
  }

  /** Only queries should read all of them, or a new file would rebuild every page. */
  jobs(reader: Reader): readonly Job[] {
    reader.dependencies.add(dependencyOn("plan", "", this.plan.hash));
    return this.plan.jobs;
  }

  /** The planned jobs that have this source, or this output. */
  find(kind: keyof typeof jobKeys, path: string, reader?: Reader): readonly Job[] {
    const index = remember(this.#indexes, kind, () => {
      const jobs = new Map<string, Job[]>();
      for (const job of this.plan.jobs) remember(jobs, jobKeys[kind](job), (): Job[] => []).push(job);
      return jobs;
    });
    reader?.dependencies.add(dependencyOn(kind, path, this.hashOfPlan(kind, path) as string));
    return index.get(path.normalize()) ?? [];
  }

  /** The present hash of a dependency on the plan. Nothing for any other kind. */
  hashOfPlan(kind: string, path: string): string | undefined {
    if (kind === "plan") return this.plan.hash;
    return kind in jobKeys ? String(this.find(kind as keyof typeof jobKeys, path).map(({ id }) => id)) : undefined;
  }

  /** Makes something once, and has everyone who takes it depend on what was read for it. */
  share<T>(key: string, reader: Reader, make: (reader: Reader) => T): T {
    const known = this.#shared.get(key);
    const dependencies = known?.dependencies ?? new Set<Dependency>();
    try {
      if (known) return known.value as T;
      const value = make(new Reader(this.disk, dependencies));
      this.#shared.set(key, { value, dependencies });
      return value;
    } finally {
      reader.add(dependencies);
    }
  }

  /** For a caller that records the dependency only if it goes on to use the answer. */
  answer<T>(query: Query<T>, subject: string): Promise<Answer<T>> {
    const key = `${query.kind}\0${subject}`;
    // A thread does one thing at a time, so this query would be waiting for itself.
    if (this.#running.has(key)) throw new Mistake(`this is part of the ${query.kind} that it asks for`);
    return remember(this.#answers, key, async () => {
      const known = this.known.get(key);
      if (known) return { value: JSON.parse(known[1])[0] ?? undefined, dependency: known[0] };
      const reader = new Reader(this.disk);
      this.#running.add(key);
      const value = await query.run(subject, this, reader).finally(() => this.#running.delete(key));
      const json = query.hash ? undefined : JSON.stringify([value]);
      const dependency = dependencyOn(query.kind, subject, query.hash?.(value) ?? digest(json as string));
      this.records.set(dependency, { inputs: [...reader.dependencies], json });
      if (json) this.known.set(key, [dependency, json]);
      // Parsed again, it is the same as a kept answer, and holds no slice that would keep a whole source in memory.
      return { value: json ? (JSON.parse(json)[0] ?? undefined) : value, dependency };
    }) as Promise<Answer<T>>;
  }

  async ask<T>(query: Query<T>, subject: string, reader: Reader): Promise<T> {
    const { value, dependency } = await this.answer(query, subject);
    reader.dependencies.add(dependency);
    return value;
  }
}
