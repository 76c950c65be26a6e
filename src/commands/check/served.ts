import { existsSync } from "node:fs";
import { join } from "node:path";
import { Mistake } from "../../base/diagnostic.ts";
import { Disk } from "../../base/disk.ts";
import { remember } from "../../base/memo.ts";
import { fileAt } from "../../base/site-urls.ts";
import type { Project } from "../../config/project.ts";
import { readRecord } from "../../engine/record.ts";
import { State } from "../../engine/state.ts";
import type { Report } from "../build/report.ts";
import { unshownFormatOf } from "./pictures.ts";
import { anchorsIn, hasAnchors, readText } from "./scan.ts";

export interface ServedFile {
  /** The path from the output folder, as the disk spells it. */
  path: string;
  /** The absolute path. Missing if the file cannot be read. */
  real?: string;
}

/** What a host would have after an upload: this build, and whatever else the user keeps in the output folder. */
export class Served {
  readonly built = new Map<string, ServedFile>();
  readonly #kept?: Disk;
  readonly #written: Set<string>;
  readonly #found = new Map<string, ServedFile | undefined>();
  readonly #anchors = new Map<string, Set<string>>();
  readonly #formats = new Map<string, string | undefined>();

  /** The project has the real output folder, and the report the one that was built apart. */
  constructor(
    private readonly project: Project,
    { files, out }: Report,
  ) {
    for (const { path } of files) this.built.set(path.normalize(), { path, real: join(out, path) });
    this.#kept = existsSync(project.out) ? new Disk(project.out) : undefined;
    this.#written = readRecord(new State(project)).files;
  }

  /** The file that answers for a path from the output folder. */
  find(path: string | undefined): ServedFile | undefined {
    if (path === undefined) return undefined;
    return remember(this.#found, path, () => {
      const fileOf = (each: string) => this.built.get(each) ?? this.#findKept(each);
      const found = fileAt(path, fileOf);
      return found === undefined ? undefined : fileOf(found);
    });
  }

  textOf({ real }: ServedFile): string {
    return real ? readText(real, this.project.settings.encoding) : "";
  }

  /** A file's anchors. Nothing for a type of file in which a fragment is not a name. */
  anchorsOf(file: ServedFile): Set<string> | undefined {
    if (!file.real || !hasAnchors(file.path)) return undefined;
    // Uncopied, each name would keep its whole page in memory.
    return remember(this.#anchors, file.path, () => structuredClone(anchorsIn(this.textOf(file))));
  }

  /** The format of a file, if a browser cannot show it as a picture. */
  unshownFormatOf({ real }: ServedFile): string | undefined {
    return real && remember(this.#formats, real, () => unshownFormatOf(real));
  }

  #findKept(path: string): ServedFile | undefined {
    // The next build removes what an earlier one wrote and this one did not.
    if (this.#written.has(path)) return undefined;
    try {
      const found = this.#kept?.find(path);
      return found && !found.isFolder ? found : undefined;
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      // It is behind a symbolic link that leaves the output folder.
      return existsSync(join(this.project.out, path)) ? { path } : undefined;
    }
  }
}
