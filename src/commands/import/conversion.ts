import {
  closeSync,
  constants,
  copyFileSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "smol-toml";
import { decode } from "../../base/decode.ts";
import { type Diagnostic, diagnose, formatPlace, Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { attempt, Disk } from "../../base/disk.ts";
import { limits } from "../../base/limits.ts";
import { childPath, climbs, isUnder, tidyPath } from "../../base/paths.ts";
import type { Config } from "../../config/schema.ts";
import { typeOfPath } from "../../languages/formats.ts";
import { Report } from "./report.ts";

export interface ImportOptions {
  /** As it was typed: a folder, or for WordPress a file or a URL. */
  source: string;
  entry: string[];
  ext: string[];
  /** The JSON of an object. */
  data?: string;
  style?: string;
  encoding?: string;
  prefix?: string;
  permalink?: string;
  uploads?: string;
}

/** All that one tool's module gives. It throws a `Mistake` for a source that it cannot read at all. */
export interface Importer {
  /** The flags that it takes, and whether each must be given. */
  flags?: { [flag in Exclude<keyof ImportOptions, "source" | "encoding">]?: "needed" | "optional" };
  /** Its source is not a folder, so it reads that itself. */
  readsItself?: boolean;
  convert(conversion: Conversion): void | Promise<void>;
}

/** The old project, which is only read, and the new one, which nobody sees until it is whole. */
export class Conversion {
  readonly diagnostics: Diagnostic[] = [];
  /** What was converted, by a noun in the singular. */
  readonly counts = new Map<string, number>();
  /** What `leave` has gathered. */
  readonly byHand = new Report();
  readonly #written = new Set<string>();
  readonly #unconverted = new Set<string>();

  constructor(
    readonly options: ImportOptions,
    private disk: Disk,
    /** The temporary folder of the new project. */
    readonly folder: string,
  ) {}

  /** `at` is to blame for a path that lies outside the old project. */
  isFile(path: string, at?: Span): boolean {
    try {
      return this.disk.find(path)?.isFolder === false;
    } catch (error) {
      throw at && error instanceof Mistake ? new Mistake(error.message, { at }) : error;
    }
  }

  /** The first of these paths that is a file. */
  firstFile(paths: readonly string[]): string | undefined {
    return paths.find((path) => this.isFile(path));
  }

  isFolder(path: string): boolean {
    return this.disk.find(path)?.isFolder === true;
  }

  /** Every file under a folder of the old project, in order. None if there is no such folder. */
  files(folder = ".", around: readonly string[] = []): string[] {
    const found = this.disk.find(folder);
    if (!found?.isFolder || isUnder(found.real, this.folder) || around.includes(found.real)) return [];
    return this.disk.names(found).flatMap((name) => {
      const path = childPath(folder, name);
      try {
        if (name === ".git") return [];
        if (this.isFolder(path)) return this.files(path, [...around, found.real]);
        return this.disk.require(path) && [path];
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        this.warn(`this is left out: ${error.message}`, path);
        return [];
      }
    });
  }

  /** A folder and all those under it, even empty ones, in order. Links are not followed. */
  folders(folder: string): string[] {
    const entries = readdirSync(this.disk.require(folder).real, { withFileTypes: true });
    const names = entries.filter((entry) => entry.isDirectory() && entry.name !== ".git").map(({ name }) => name);
    return [folder, ...names.sort().flatMap((name) => this.folders(childPath(folder, name.normalize())))];
  }

  /** Takes a folder of the old project for its root from now on. */
  moveRoot(folder: string): void {
    this.disk = new Disk(this.disk.require(folder).real);
  }

  /** The first few characters of a file, however large it is. */
  opening(path: string): string {
    const [file, buffer] = [openSync(this.disk.require(path).real, "r"), Buffer.alloc(100)];
    try {
      return buffer.toString("utf8", 0, readSync(file, buffer));
    } finally {
      closeSync(file);
    }
  }

  bytes(path: string): Buffer {
    return readFileSync(this.disk.require(path).real);
  }

  /** `at` is the place that names the file. */
  read(path: string, at?: Span): Source {
    try {
      return decode(this.disk.read(path, limits.source).bytes, path, {
        type: typeOfPath(path),
        encoding: this.options.encoding,
      });
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      const isEncoding = error.details.hint?.includes("encoding");
      const hint = isEncoding ? "name its encoding, such as --encoding windows-1252" : error.details.hint;
      throw new Mistake(error.message, {
        at: error.details.at ?? at,
        hint: hint?.includes("#!") || hint?.includes("allow") ? undefined : hint,
      });
    }
  }

  /** Nothing for a file that is missing or is not text. */
  readIfText(path: string): Source | undefined {
    try {
      return this.read(path);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      return undefined;
    }
  }

  /** Something that could not be converted, or that the new site does differently. */
  warn(message: string, at?: Span | string, hint?: string): void {
    this.diagnostics.push(diagnose("warning", message, { at, hint }));
  }

  /** Names syntax that the importer knows of and does not convert, once for each file that has it. */
  unconverted(what: string, at: Span | string, reason: string, hint?: string): void {
    const key = JSON.stringify([typeof at === "string" ? at : at.source.path, what]);
    if (!this.#unconverted.has(key)) this.warn(`${what} is not converted: ${reason}`, at, hint);
    this.#unconverted.add(key);
  }

  /** Adds a place in the old project to the closing list of what is left to do by hand. Equal tasks are one entry. */
  leave(task: string, at: Span | string): void {
    const { path, line } = diagnose("note", task, { at });
    this.byHand.add(task, formatPlace({ path, line }));
  }

  count(noun: string, more = 1): void {
    this.counts.set(noun, (this.counts.get(noun) ?? 0) + more);
  }

  hasWritten(path: string): boolean {
    return this.#written.has(tidyPath(path));
  }

  #claim(path: string): string {
    const tidy = tidyPath(`./${path}`);
    if (climbs(tidy)) throw new Mistake(`${path} would be outside the new project`);
    if (this.#written.has(tidy)) throw new Mistake(`two files would both become ${tidy}`);
    this.#written.add(tidy);
    const place = join(this.folder, tidy);
    mkdirSync(dirname(place), { recursive: true });
    return place;
  }

  /** `noun` is what the file counts as. Gives the path. */
  write(path: string, content: string | Uint8Array, noun?: string): string {
    writeFileSync(this.#claim(path), content, { flag: "wx" });
    if (noun) this.count(noun);
    return path;
  }

  /** `write` for a file that many others may need. */
  writeOnce(path: string, content: string | Uint8Array, noun?: string): string {
    return this.hasWritten(path) ? path : this.write(path, content, noun);
  }

  copy(from: string, to: string, noun?: string): void {
    const [{ real }, place] = [this.disk.require(from), this.#claim(to)];
    attempt(to, () => copyFileSync(real, place, constants.COPYFILE_EXCL));
    if (noun) this.count(noun);
  }

  /** `end` is TOML to add as it is. */
  configure(config: Config, end = ""): void {
    this.write("site.toml", `${stringify(config).trim()}\n${end}`);
  }
}
