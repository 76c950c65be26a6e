import type { Stats } from "node:fs";
import { decode } from "./decode.ts";
import { Mistake, type Source } from "./diagnostic.ts";
import { type Disk, isSettled, stampOf } from "./disk.ts";
import { digest } from "./hash.ts";
import { limits } from "./limits.ts";
import { childPath, relativePath } from "./paths.ts";
import { dayAt } from "./time-zones.ts";

/** Something that a result depends on: its kind, its subject, and a hash of how it was, such as a file's bytes. */
export type Dependency = string;

export const dependencyOn = (kind: string, subject: string, hash: string): Dependency => `${kind}\0${subject}\0${hash}`;

export function parseDependency(dependency: Dependency): { kind: string; subject: string; hash: string } {
  const first = dependency.indexOf("\0");
  const last = dependency.indexOf("\0", first + 1);
  return {
    kind: dependency.slice(0, first),
    subject: dependency.slice(first + 1, last),
    hash: dependency.slice(last + 1),
  };
}

export const MISSING = "missing";

/** A dependency that never holds, since nothing can look at it again. */
export const VOLATILE = dependencyOn("volatile", "", "");

const hashOfEnv = (name: string): string => digest(JSON.stringify(envValue(name) ?? null));

const envValue = (name: string) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined);

/** The time now, or at `SOURCE_DATE_EPOCH`. It is `NaN` if that variable holds no time. */
function currentTime(): number {
  const seconds = envValue("SOURCE_DATE_EPOCH")?.trim();
  if (!seconds) return Date.now();
  return /^\d{1,11}$/.test(seconds) ? Number(seconds) * 1000 : Number.NaN;
}

/** The date at that time, in a zone or else in UTC. */
const currentDate = (zone?: string, now = currentTime()): string => (Number.isNaN(now) ? MISSING : dayAt(now, zone));

const hashOfFuture = (time: number, now = currentTime()): string => (Number.isNaN(now) ? MISSING : String(time > now));

function hashOfExistence(disk: Disk, path: string): string {
  const found = disk.find(path);
  return found ? `${found.isFolder ? "folder" : "file"} ${found.path}` : MISSING;
}

/** A hash of the names in a folder, and of what each is. */
function hashOfNames(disk: Disk, path: string): string {
  const folder = disk.find(path);
  if (!folder?.isFolder) return MISSING;
  return digest(
    String(disk.names(folder).map((name) => `${name}/${currentHash(disk, "exists", childPath(path, name))}`)),
  );
}

const realPathOf = (disk: Disk, path: string): string => relativePath(disk.root, disk.require(path).real);

/** How to look again at each kind of thing that a reader records. */
const hashers: Record<string, (disk: Disk, subject: string) => string> = {
  file: (disk, path) => (disk.find(path) ? disk.read(path).hash : MISSING),
  exists: hashOfExistence,
  names: hashOfNames,
  real: realPathOf,
  env: (_, name) => hashOfEnv(name),
  today: (_, zone) => currentDate(zone),
  future: (_, time) => hashOfFuture(Number(time)),
};

/** A dependency's hash as of now. Nothing if it cannot be told, which differs from every recorded hash. */
export function currentHash(disk: Disk, kind: string, subject: string): string | undefined {
  try {
    return hashers[kind]?.(disk, subject);
  } catch (error) {
    if (error instanceof Mistake) return undefined;
    throw error;
  }
}

/** The only way from a compiled file to the world. Caching and watching need nothing but what it records. */
export class Reader {
  readonly dependencies = new Set<Dependency>();

  constructor(readonly disk: Disk) {}

  add(dependencies: readonly Dependency[]): void {
    for (let at = 0; at < dependencies.length; at++) this.dependencies.add(dependencies[at] as Dependency);
  }

  /** The bytes of all the files read. */
  get size(): number {
    let size = 0;
    for (const dependency of this.dependencies) {
      if (dependency.startsWith("file\0"))
        size += Number.parseInt(dependency.slice(dependency.lastIndexOf("\0") + 1), 10) || 0;
    }
    return size;
  }

  bytes(path: string, most?: number): Buffer {
    try {
      const { bytes, hash } = this.disk.read(path, most);
      this.dependencies.add(dependencyOn("file", path, hash));
      return bytes;
    } catch (error) {
      // The watcher must learn of the file that would mend the build.
      if (error instanceof Mistake) this.dependencies.add(dependencyOn("file", path, MISSING));
      throw error;
    }
  }

  text(path: string, options?: Parameters<typeof decode>[2]): Source {
    return decode(this.bytes(path, limits.source), path, options);
  }

  /** Whether a file or folder is there. */
  exists(path: string, kind: "" | "file" | "folder" = ""): boolean {
    const hash = hashOfExistence(this.disk, path);
    this.dependencies.add(dependencyOn("exists", path, hash));
    return hash !== MISSING && hash.startsWith(kind);
  }

  /** The names of all that is in a folder. */
  names(path: string): string[] {
    this.dependencies.add(dependencyOn("names", path, hashOfNames(this.disk, path)));
    return this.disk.names(this.disk.require(path));
  }

  /** Depends on a file without reading it. */
  stamp(path: string, stats: Stats): void {
    this.dependencies.add(dependencyOn("stamp", path, isSettled(stats) ? stampOf(stats) : "unsettled"));
  }

  /** Where a file is once symbolic links are followed. */
  realPath(path: string): string {
    const real = realPathOf(this.disk, path);
    this.dependencies.add(dependencyOn("real", path, real));
    return real;
  }

  /** Says that the result depends on something that no reader can record, so that it is never used again. */
  volatile(): void {
    this.dependencies.add(VOLATILE);
  }

  get isVolatile(): boolean {
    return this.dependencies.has(VOLATILE);
  }

  env(name: string): string | undefined {
    if (name.includes("\0")) return undefined;
    this.dependencies.add(dependencyOn("env", name, hashOfEnv(name)));
    return envValue(name);
  }

  /** Whether a time, in milliseconds, is still to come. Unlike `today`, the answer holds from one day to the next. */
  isFuture(time: number): boolean {
    const hash = hashOfFuture(time);
    // It reports the variable that holds no time.
    if (hash === MISSING) this.today();
    this.dependencies.add(dependencyOn("future", String(time), hash));
    return hash === "true";
  }

  /** Today's date, as `YYYY-MM-DD`. */
  today(zone = ""): string {
    const date = currentDate(zone);
    this.dependencies.add(dependencyOn("today", zone, date));
    if (date !== MISSING) return date;
    throw new Mistake(`SOURCE_DATE_EPOCH is ${envValue("SOURCE_DATE_EPOCH")}, which is not a time`, {
      hint: "set it to the whole seconds since 1970, such as 1700000000",
    });
  }
}
