import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Diagnostic, diagnose, isSystemError, reasonOf } from "../base/diagnostic.ts";
import { fingerprint } from "../base/hash.ts";
import { relativePath } from "../base/paths.ts";
import { replaceFile } from "../base/waiting.ts";
import { type Project, realPlace } from "../config/project.ts";
import { lock } from "./lock.ts";
import { statsOf } from "./output-folder.ts";

export const STATE_FOLDER = ".webby";
export const TEMPORARY = ".webby-tmp";
/** The name of the file that marks a folder as a build with drafts. */
export const DRAFTS_MARK = ".webby-drafts";

/** Commands that must not touch the output folder build into one of their own. */
export const PRIVATE_OUTPUTS = ["serve", "check"] as const;

export const buildingApart = (project: Project, name: (typeof PRIVATE_OUTPUTS)[number]): Project => ({
  ...project,
  out: realPlace(join(project.root, STATE_FOLDER, name)),
  outIsGiven: false,
  usualOut: project.out,
});

export const storeFolder = ({ root }: Project): string => join(root, STATE_FOLDER, "store");

/** What webby keeps about one output folder. */
export class State {
  readonly folder: string;
  /** From the project root, so that the project can be moved. */
  readonly out: string;
  /** The lock of a build that was killed has been found. */
  wasInterrupted = false;
  #writeError?: unknown;

  constructor(private readonly project: Pick<Project, "root" | "out">) {
    this.out = relativePath(project.root, project.out);
    this.folder = join(project.root, STATE_FOLDER, "builds", fingerprint(this.out));
  }

  /** Runs `work` once no other command is building into this output folder. */
  async locked<T>(work: () => Promise<T>): Promise<T> {
    this.#writeError = undefined;
    this.tryWriting(() => this.create());
    const interrupted = () => {
      this.wasInterrupted = true;
    };
    const unlock = await lock(this.folder, interrupted).catch((error) => {
      this.#writeError = error;
    });
    try {
      return await work();
    } finally {
      unlock?.();
    }
  }

  /** A project whose state cannot be written is still built, with one of the `warnings`. */
  tryWriting(write: () => void): void {
    try {
      write();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#writeError = error;
    }
  }

  warnings(): Diagnostic[] {
    if (!this.#writeError) return [];
    const message = `cannot write to ${STATE_FOLDER}: ${reasonOf(this.#writeError)}`;
    return [diagnose("warning", message, { hint: "without it every build is a full one, and old outputs stay" })];
  }

  create(): void {
    mkdirSync(this.folder, { recursive: true });
    const ignore = join(this.project.root, STATE_FOLDER, ".gitignore");
    if (!existsSync(ignore)) writeFileSync(ignore, "*\n");
  }

  read(name: string): Buffer | undefined {
    try {
      return readFileSync(join(this.folder, name));
    } catch {
      return undefined;
    }
  }

  /** The same file, as kept about each of the project's other output folders, and when each was last built. */
  readOthers(name: string): { text?: string; builtAt: number }[] {
    try {
      const others = readdirSync(dirname(this.folder)).filter((each) => each !== basename(this.folder));
      return others.map((each) => ({
        text: this.read(join("..", each, name))?.toString(),
        builtAt: statsOf(join(this.folder, "..", each))?.mtimeMs ?? 0,
      }));
    } catch {
      return [];
    }
  }

  /** Only the holder of the lock writes, so one temporary name is enough. */
  write(name: string, content: string | Buffer): void {
    const [path, temporary] = [join(this.folder, name), join(this.folder, name + TEMPORARY)];
    try {
      rmSync(temporary, { force: true });
      writeFileSync(temporary, content, { flag: "wx" });
      replaceFile(temporary, path);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw error;
    }
  }
}
