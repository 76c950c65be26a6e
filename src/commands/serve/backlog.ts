import type { Postpone } from "../../engine/site.ts";
import { imagesAtOnce } from "../../features/weight/images/encode.ts";
import type { RunOptions } from "../build/builder.ts";

/**
 * The questions that a preview did not wait for. Those whose answers go into the store, such as images, are answered
 * while pages are served and edited. The others, such as the search index, wait for a build with nothing else to do.
 */
export class Backlog {
  readonly #waiting = new Map<string, () => Promise<unknown>>();
  readonly #running = new Set<string>();
  readonly #done = new Set<string>();
  #count = 0;
  /** A question waits for a build. */
  needsBuild = false;

  constructor(
    private readonly options: Pick<RunOptions, "jobs" | "onProgress">,
    private readonly onEmpty: () => void,
  ) {}

  get size(): number {
    return this.#waiting.size + this.#running.size;
  }

  /** It refuses what it has done before: the store did not keep that, so the build must make it itself. */
  readonly add: Postpone = (key, work) => {
    this.needsBuild ||= !work;
    if (!work) return true;
    if (this.#done.has(key)) return false;
    if (!this.#running.has(key)) this.#waiting.set(key, work);
    return true;
  };

  /** Drops what has not begun. The next build adds all that is still wanted. */
  clear(): void {
    this.#waiting.clear();
    this.needsBuild = false;
  }

  start(): void {
    for (const [key, work] of this.#waiting) {
      if (this.#running.size >= imagesAtOnce(this.options.jobs)) return;
      this.#waiting.delete(key);
      this.#running.add(key);
      // If it fails, the next build meets the same failure and reports it.
      const end = () => this.#end(key);
      work().then(end, end);
    }
  }

  #end(key: string): void {
    this.#running.delete(key);
    this.#done.add(key);
    this.options.onProgress?.(++this.#count, this.#count + this.size, "images");
    this.start();
    if (this.size > 0) return;
    this.#count = 0;
    this.onEmpty();
  }
}
