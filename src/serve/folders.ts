import { basename, resolve } from "node:path";
import { FSWatcher } from "chokidar";
import { statsOf } from "../build/output-folder.ts";
import { stampOf } from "../source/disk.ts";
import { isUnder } from "../source/paths.ts";

/**
 * After every event, chokidar lists the folder again and looks at each file in it, which takes as long as a rebuild
 * where there are thousands. The build does its own looking, so only the system's raw events are wanted.
 * chokidar has no option for that, but it skips all work that its throttle turns down.
 */
class RawWatcher extends FSWatcher {
  override _throttle(): false {
    return false;
  }
}

export interface FolderListener {
  /** `isEntry` if the name may have come or gone. Otherwise only its content or attributes changed. */
  onEvent(path: string, isEntry: boolean): void;
  onError(folder: string, error: unknown): void;
}

/** Watches a changing set of real folders, each without the folders in it. */
export class Folders {
  /** For each folder, the way to stop watching it. */
  readonly #watchers = new Map<string, () => void>();

  constructor(private readonly listener: FolderListener) {}

  /** Watches these and no others. Once all are ready, it gives those that were not watched before. */
  async follow(folders: ReadonlySet<string>): Promise<Set<string>> {
    this.#drop((folder) => !folders.has(folder));
    const added = [...folders].filter((folder) => !this.#watchers.has(folder));
    await Promise.all(added.map((folder) => this.#add(folder)));
    return new Set(added);
  }

  close(): void {
    this.#drop(() => true);
  }

  async #add(folder: string): Promise<void> {
    const before = statsOf(folder);
    if (!before) return;
    const watcher = new RawWatcher({ depth: 0, atomic: false, ignoreInitial: true });
    watcher.on("raw", (event, name) => {
      const path = resolve(folder, name ?? "");
      if (event === "rename") {
        // A watcher stays with a folder that is moved or removed, and tells of that under the folder's own name.
        if (name === basename(folder)) this.#lose(folder);
        if (this.#watchers.has(path)) this.#lose(path);
      }
      this.listener.onEvent(path, event === "rename" || path === folder);
    });
    watcher.on("error", (error) => this.listener.onError(folder, error));
    await new Promise((ready) => {
      watcher.once("ready", () => ready(undefined)).add(folder);
      // One that is closed early never gets ready.
      this.#watchers.set(folder, () => ready(watcher.close()));
    });
    // chokidar also calls itself ready if the folder was away at the moment that it looked.
    const after = statsOf(folder);
    if (!after || stampOf(after) !== stampOf(before)) this.#lose(folder);
  }

  #lose(lost: string): void {
    this.#drop((folder) => isUnder(folder, lost));
    this.listener.onEvent(lost, true);
  }

  #drop(isDropped: (folder: string) => boolean): void {
    for (const [folder, close] of this.#watchers) {
      if (!isDropped(folder)) continue;
      this.#watchers.delete(folder);
      close();
    }
  }
}
