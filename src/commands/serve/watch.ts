import { existsSync, fstatSync, readFileSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Diagnostic, diagnose, Failure, fail, isSystemError, reasonOf } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { quietly } from "../../base/quietly.ts";
import {
  CONFIG_NAMES,
  findConfig,
  loadProject,
  type Project,
  type ProjectOptions,
  realPlace,
} from "../../config/project.ts";
import { statsOf } from "../../engine/output-folder.ts";
import type { Postpone } from "../../engine/site.ts";
import { STATE_FOLDER, TEMPORARY } from "../../engine/state.ts";
import { Builder, type RunOptions } from "../build/builder.ts";
import type { Report } from "../build/report.ts";
import { Backlog } from "./backlog.ts";
import { Folders } from "./folders.ts";
import { Interest } from "./interest.ts";

/** In milliseconds: the silence that ends a save, the wait for a file that is gone or empty, and the most of both. */
const [SILENCE, GRACE, PATIENCE] = [2, 30, 200];
const IDLE = 1500;
/** The coarsest clock that a file system has. */
const TICK = 2000;

export interface Outcome {
  report: Report;
  /** Missing if no build could be made at all. The report then holds only the reasons. */
  builder?: Builder;
  milliseconds: number;
}

/**
 * Why the next build is made.
 * - `changed`: a source has changed. Its outcome is told even if the outputs are as they were.
 * - `unsure`: something may have changed.
 * - `catching up`: the editor is idle, so the slow steps can run. No request waits for this build.
 */
type Need = "changed" | "unsure" | "catching up";

export interface WatchOptions extends Omit<RunOptions, "postpone" | "edited"> {
  /** Leaves images and slow steps for later, so that an edit shows at once. */
  defer?: boolean;
  project: ProjectOptions;
  adapt?(project: Project): Project;
  onBuild(outcome: Outcome): Promise<void>;
  onWarning(warning: Diagnostic): void;
}

/** The files that the config is, or may be, read from. */
function configsOf({ source, project = "." }: ProjectOptions): string[] {
  const stats = source === undefined ? statsOf(project, statSync) : undefined;
  const file = stats && (stats.isDirectory() ? findConfig(resolve(project)) : resolve(project));
  if (!file || !/\.toml\b/i.test(basename(file))) return [];
  return (stats.isDirectory() ? CONFIG_NAMES : [basename(file)]).map((name) => join(realPlace(dirname(file)), name));
}

/** A log of this process, kept among the sources, would change with every build. */
const isOwnLog = ({ ino, dev }: Stats): boolean =>
  [1, 2].map((descriptor) => fstatSync(descriptor)).some((log) => log.isFile() && log.ino === ino && log.dev === dev);

const isNews = ({ files, removed, diagnostics }: Report, last?: Report): boolean =>
  removed.length > 0 ||
  files.some(({ written }) => written) ||
  JSON.stringify(diagnostics) !== JSON.stringify(last?.diagnostics);

/** Builds a project, and again whenever something that it depends on changes. */
export class Watch {
  readonly #folders: Folders;
  readonly #backlog: Backlog;
  /** The images that the last build did without are in the store now. */
  #hasNewImages = false;
  /** The paths heard of since the last build began, and whether each may have come or gone. */
  #events = new Map<string, boolean>();
  /** The files that changed, while it is known that nothing but their contents did. */
  #edited?: Set<string>;
  /** Those who wait for a build that has not begun. */
  readonly #waiting: (() => void)[] = [];
  #heardAt = 0;
  #wake = () => {};
  #isStopped = false;
  #interest: Interest;
  #builder?: Builder;
  #loadedFrom?: string;
  #last?: Report;
  #startedAt = 0;
  #building: Promise<unknown> = Promise.resolve();

  /** Fails only where there is no project to wait for. */
  static async of(options: WatchOptions): Promise<Watch> {
    const configs = configsOf(options.project);
    return new Watch(options, configs[0] ? dirname(configs[0]) : (await loadProject(options.project)).root, configs);
  }

  private constructor(
    private readonly options: WatchOptions,
    private readonly root: string,
    private readonly configs: readonly string[],
  ) {
    this.#interest = new Interest(root, configs);
    this.#backlog = new Backlog(options, () => {
      this.#hasNewImages = true;
      this.#wake();
    });
    this.#folders = new Folders({
      onEvent: (path, isEntry) => this.#hear(path, isEntry),
      onError(folder, error) {
        const isFull = isSystemError(error) && /^(?:ENOSPC|EMFILE)$/.test(error.code ?? "");
        const reason = isFull ? "the system's limit on watched folders is reached" : reasonOf(error);
        options.onWarning(diagnose("warning", `changes here will go unnoticed: ${reason}`, { at: folder }));
      },
    });
  }

  /** Waits for the build in progress, if there is one, and for its outcome to be told. */
  async settled(): Promise<void> {
    await this.#building;
  }

  /** Builds though no source has changed, as outputs are gone. */
  rebuild(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#wake();
    });
  }

  /** Lets `run` end, after the build in progress. */
  stop(): void {
    this.#isStopped = true;
    this.#wake();
  }

  async run(): Promise<void> {
    try {
      for (let need: Need | undefined = "changed"; !this.#isStopped; ) {
        if (need) {
          const waiting = this.#waiting.splice(0);
          if (waiting.length > 0) this.#edited = undefined;
          const building = this.#build(need, waiting.length > 0 || need === "catching up");
          if (need !== "catching up") this.#building = building.catch(() => {});
          await building;
          for (const resume of waiting) resume();
          this.#backlog.start();
        }
        const isBehind: boolean = need !== undefined && this.#follow();
        if (isBehind) this.#edited = undefined;
        need = isBehind ? "unsure" : await this.#next();
      }
    } finally {
      this.#backlog.clear();
      this.#folders.close();
      await this.#builder?.save();
    }
  }

  #hear(path: string, isEntry: boolean): void {
    if (path.endsWith(TEMPORARY) || basename(path) === STATE_FOLDER) return;
    this.#events.set(path, isEntry || this.#events.get(path) === true);
    this.#heardAt = performance.now();
    this.#wake();
  }

  /** Moves the watchers to what the build read, and says whether that may have changed before they were there. */
  #follow(): boolean {
    this.#interest = new Interest(this.root, this.configs, this.#builder);
    const added = this.#folders.follow(this.#interest.folders);
    return this.#interest.within(added).some((path) => (statsOf(path)?.ctimeMs ?? 0) > this.#startedAt - TICK);
  }

  /** Waits for a burst of events to end, and says whether it is sure to concern the build, may do, or does not. */
  async #next(): Promise<Need | undefined> {
    while (this.#events.size === 0 && !this.#isStopped) {
      if (this.#hasNewImages || this.#waiting.length > 0) {
        this.#edited = undefined;
        return "unsure";
      }
      const isIdle = await new Promise((resolve) => {
        const timer = setTimeout(resolve, IDLE, true);
        this.#wake = () => resolve(clearTimeout(timer));
      });
      // A build that took the watcher's word is followed by one that looks at every source.
      if (isIdle && (this.#edited || this.#backlog.needsBuild)) {
        this.#edited = undefined;
        return this.#backlog.needsBuild ? "catching up" : "unsure";
      }
      if (isIdle) await this.#builder?.save();
    }
    const deadline = performance.now() + PATIENCE;
    for (let wait = SILENCE; performance.now() < deadline; ) {
      const left = this.#heardAt + wait - performance.now();
      if (left > 0) await sleep(SILENCE);
      else if (wait === SILENCE && this.#isMidSave()) wait = GRACE;
      else break;
    }
    const events = [...this.#events];
    this.#events = new Map();
    let need: Need | undefined;
    let edited: Set<string> | undefined = new Set();
    for (const [path, isEntry] of events) {
      const stats = statsOf(path);
      if (stats && isOwnLog(stats)) continue;
      const isNamed = this.#interest.names(path);
      // The last events of a save may come after the build that read it.
      if (isNamed && (!stats || (stats.ctimeMs >= this.#startedAt && !stats.isDirectory()))) need = "changed";
      else if (isNamed || ((isEntry || !this.#last?.ok) && this.#interest.surrounds(path))) need ??= "unsure";
      if (isNamed && stats?.isFile()) edited?.add(path);
      // An editor's temporary file has come and gone.
      else if (isNamed || (isEntry && stats)) edited = undefined;
    }
    if (need) this.#edited = need === "changed" ? edited : undefined;
    return need;
  }

  /** Editors empty a file, or move it away, before they write it. */
  #isMidSave(): boolean {
    return [...this.#events.keys()].some((path) => this.#interest.names(path) && !statsOf(path)?.size);
  }

  async #build(need: Need, runsSlowSteps: boolean): Promise<void> {
    const started = performance.now();
    this.#startedAt = Date.now();
    const { jobs, force, onProgress, onBuild } = this.options;
    const later: Postpone = (question, work) =>
      (work !== undefined || !runsSlowSteps) && this.#backlog.add(question, work);
    this.#backlog.clear();
    this.#hasNewImages = false;
    const before = this.#builder;
    let builder: Builder | undefined;
    let report: Report;
    try {
      builder = await this.#load();
      report = await builder.build({
        jobs,
        onProgress,
        postpone: this.options.defer ? later : undefined,
        edited: this.#edited,
        force: force && !before,
      });
      if (this.#backlog.size > 0) delete report.saved?.images;
    } catch (error) {
      const diagnostics = error instanceof Failure ? error.diagnostics : [diagnose("error", wordsFor(error))];
      const out = this.#builder?.project.out ?? this.root;
      report = { ok: false, root: this.root, out, files: [], removed: [], rebuilt: 0, drafts: 0, diagnostics };
      builder = undefined;
    }
    const isTold = need === "changed" || this.#builder !== before || isNews(report, this.#last);
    this.#last = report;
    if (isTold) await onBuild({ report, builder, milliseconds: performance.now() - started });
  }

  /** The builder for the config as it is now. */
  async #load(): Promise<Builder> {
    const { root, configs, options } = this;
    const version = configs.map((config) => quietly(() => digest(readFileSync(config)))).join();
    if (this.#builder && version === this.#loadedFrom) return this.#builder;
    // Looking further would find the config of some project around this one.
    if (configs[0] && !configs.some((config) => existsSync(config))) throw fail(`${configs[0]} does not exist`);
    const project = await loadProject({ ...options.project, project: configs.length > 1 ? root : configs[0] });
    await this.#builder?.save();
    this.#builder = new Builder(options.adapt?.(project) ?? project, true);
    this.#loadedFrom = version;
    return this.#builder;
  }
}

const wordsFor = (error: unknown): string =>
  isSystemError(error) ? `cannot ${error.syscall} ${error.path ?? ""}: ${reasonOf(error)}` : reasonOf(error);
