import { decode } from "./decode.ts";
import { Mistake, type Source } from "./diagnostic.ts";
import type { Disk } from "./disk.ts";
import { digest } from "./hash.ts";
import { limits } from "./limits.ts";

/** Something that a result depends on: a kind of question, its subject, and a print of the answer. */
export type Fact = string;

export const factOf = (kind: string, subject: string, print: string): Fact => `${kind}\0${subject}\0${print}`;

export const partsOf = (fact: Fact) => fact.split("\0") as [kind: string, subject: string, print: string];

export const MISSING = "missing";

export const printOfEnv = (name: string): string => digest(JSON.stringify(envValue(name) ?? null));

const envValue = (name: string) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined);

/** The date in UTC, or that of `SOURCE_DATE_EPOCH`. It is `MISSING` if that variable holds no time. */
export function currentDate(): string {
  const seconds = envValue("SOURCE_DATE_EPOCH")?.trim();
  if (seconds && !/^\d{1,11}$/.test(seconds)) return MISSING;
  return new Date(seconds ? Number(seconds) * 1000 : Date.now()).toISOString().slice(0, 10);
}

export function printOfExistence(disk: Disk, path: string): string {
  const found = disk.find(path);
  return found ? `${found.isFolder ? "folder" : "file"} ${found.path}` : MISSING;
}

/** The only way from a compiled file to the world. Caching and watching need nothing but what it records. */
export class Reader {
  constructor(
    readonly disk: Disk,
    readonly facts = new Set<Fact>(),
  ) {}

  /** Of all the files read. */
  get size(): number {
    let size = 0;
    for (const fact of this.facts) {
      if (fact.startsWith("file\0")) size += Number.parseInt(fact.slice(fact.lastIndexOf("\0") + 1), 10) || 0;
    }
    return size;
  }

  bytes(path: string, most?: number): Buffer {
    try {
      const { bytes, print } = this.disk.read(path, most);
      this.facts.add(factOf("file", path, print));
      return bytes;
    } catch (error) {
      // The watcher must learn of the file that would mend the build.
      if (error instanceof Mistake) this.facts.add(factOf("file", path, MISSING));
      throw error;
    }
  }

  text(path: string, options?: Parameters<typeof decode>[2]): Source {
    return decode(this.bytes(path, limits.source), path, options);
  }

  /** Whether a file or folder is there. */
  exists(path: string, kind: "" | "file" | "folder" = ""): boolean {
    const print = printOfExistence(this.disk, path);
    this.facts.add(factOf("exists", path, print));
    return print !== MISSING && print.startsWith(kind);
  }

  env(name: string): string | undefined {
    if (name.includes("\0")) return undefined;
    this.facts.add(factOf("env", name, printOfEnv(name)));
    return envValue(name);
  }

  /** As `YYYY-MM-DD`. */
  today(): string {
    const date = currentDate();
    this.facts.add(factOf("today", "", date));
    if (date !== MISSING) return date;
    throw new Mistake(`SOURCE_DATE_EPOCH is ${envValue("SOURCE_DATE_EPOCH")}, which is not a time`, {
      hint: "set it to the whole seconds since 1970, such as 1700000000",
    });
  }
}
