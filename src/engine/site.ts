import { Disk } from "../base/disk.ts";
import { lazy, remember } from "../base/memo.ts";
import { dependencyOn, type Reader } from "../base/reader.ts";
import type { Project } from "../config/project.ts";
import { Answers } from "./answers.ts";
import type { Job, Plan } from "./job.ts";
import { Outputs } from "./outputs.ts";
import { Records } from "./records.ts";
import { Stage } from "./stage.ts";
import { Store } from "./store.ts";

/** Takes over a question that a preview should not wait for, unless it gives false. `work` answers it into the store. */
export type Postpone = (question: string, work?: () => Promise<void>) => boolean;

export const diskOf = ({ root, allow, targets }: Project): Disk =>
  new Disk(root, [...allow, ...targets.map(({ path }) => path)]);

/** The ways to look a job up. Each is a kind of dependency, so that a new file rebuilds only those who looked for it. */
const jobKeys = { "jobs from": (job: Job) => job.source, "jobs to": (job: Job) => job.output };

type Setup = Partial<
  Pick<Site, "disk" | "store" | "records" | "key" | "postpone" | "threads" | "onProgress"> & Pick<Stage, "buildMark">
>;

/** A project as one thread sees it during one build. */
export class Site {
  readonly disk: Disk;
  readonly store: Store;
  readonly records: Records;
  /** A hash of the config, and of all else that every job depends on. */
  readonly key: string;
  readonly postpone?: Postpone;
  /** How many threads the user asked for. */
  readonly threads?: number;
  readonly onProgress?: (done: number, total: number, what?: "images") => void;
  readonly answers = new Answers();
  /** Bytes that stand in for a source, as an editor's do. */
  readonly unsaved = new Map<string, Buffer>();
  readonly stage: Stage;
  /** Only the main thread has them, once the pages are made. */
  readonly outputs: Outputs;
  readonly #added = new Map<string, Job>();
  readonly #indexes = new Map<string, Map<string, Job[]>>();
  readonly #byId = lazy(() => new Map(this.plan.jobs.map((job) => [job.id, job])));

  constructor(
    readonly project: Project,
    readonly plan: Plan,
    { disk = diskOf(project), store = new Store(), records = new Records(disk), key = "", ...rest }: Setup = {},
  ) {
    [this.disk, this.store, this.records, this.key] = [disk, store, records, key];
    [this.postpone, this.threads, this.onProgress] = [rest.postpone, rest.threads, rest.onProgress];
    this.stage = new Stage(project.out, rest.buildMark);
    this.outputs = new Outputs(this.stage, records);
    records.looks.set("config", () => key).set("plan", () => plan.hash);
    for (const kind of Object.keys(jobKeys) as (keyof typeof jobKeys)[])
      records.looks.set(kind, (path) => idsOf(this.find(kind, path)));
  }

  /** The config puts pages elsewhere than their sources suggest. */
  get movesPages(): boolean {
    return this.project.targets.some(({ settings }) => settings.cleanUrls || settings.permalink);
  }

  job(id: string): Job | undefined {
    return this.#byId().get(id) ?? this.#added.get(id);
  }

  /** Makes a job known that the plan does not hold, to this thread alone. */
  addJob(job: Job): void {
    this.#added.set(job.id, job);
  }

  isPlanned(id: string): boolean {
    return !this.#added.has(id);
  }

  /** The cache is dropped with any change to the config. The store is not, so what it keeps must say if it read that. */
  dependOnConfig(reader: Reader): void {
    reader.dependencies.add(dependencyOn("config", "", this.key));
  }

  /** Only a query with a record should read all of them, or a new file would rebuild every page. */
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
    const found = index.get(/[^\0-\x7f]/.test(path) ? path.normalize() : path) ?? [];
    reader?.dependencies.add(dependencyOn(kind, path, idsOf(found)));
    return found;
  }
}

const idsOf = (jobs: readonly Job[]): string => String(jobs.map(({ id }) => id));
