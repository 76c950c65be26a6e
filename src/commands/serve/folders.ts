import { watch } from "node:fs";
import { basename, join } from "node:path";
import { isSystemError } from "../../base/diagnostic.ts";
import { isUnder } from "../../base/paths.ts";
import { statsOf } from "../../engine/output-folder.ts";
import { poll, pollingInterval } from "./poll.ts";

export interface FolderListener {
  /** `isEntry` if the name may have come or gone. Otherwise only its content or attributes changed. */
  onEvent(path: string, isEntry: boolean): void;
  onError(folder: string, error: unknown): void;
}

/** Watches a changing set of real folders, each without the folders in it. */
export class Folders {
  /** For each folder, the way to stop watching it. */
  readonly #watchers = new Map<string, () => void>();
  readonly #interval = pollingInterval();

  constructor(private readonly listener: FolderListener) {}

  /** Watches these and no others, and gives those that were not watched before. */
  follow(folders: ReadonlySet<string>): Set<string> {
    this.#drop((folder) => !folders.has(folder));
    const added = [...folders].filter((folder) => !this.#watchers.has(folder));
    for (const folder of added) this.#add(folder);
    return new Set(added);
  }

  close(): void {
    this.#drop(() => true);
  }

  #add(folder: string): void {
    try {
      const stop = this.#interval ? poll(folder, this.#interval, this.listener.onEvent) : this.#watch(folder);
      this.#watchers.set(folder, stop);
    } catch (error) {
      if (isSystemError(error) && /^(?:ENOENT|ENOTDIR)$/.test(error.code ?? "")) return;
      // Counting it as watched keeps the warning from coming again after every build.
      this.#watchers.set(folder, () => {});
      this.listener.onError(folder, error);
    }
  }

  #watch(folder: string): () => void {
    const watcher = watch(folder, (event, name) => {
      const path = join(folder, name ?? "");
      if (event === "rename") {
        // A watcher stays with a folder that is moved or removed, and reports that under the folder's own name.
        if (name === basename(folder)) this.#lose(folder);
        if (this.#watchers.has(path)) this.#lose(path);
      }
      this.listener.onEvent(path, event === "rename" || path === folder);
    });
    // Windows reports the removal of a watched folder as an error.
    watcher.on("error", (error) => (statsOf(folder) ? this.listener.onError(folder, error) : this.#lose(folder)));
    return () => watcher.close();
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
