import { statSync } from "node:fs";
import { type Disk, type Stamps, stampOf } from "../base/disk.ts";
import { andThen, type Maybe } from "../base/promises.ts";
import { currentHash, type Dependency, MISSING, parseDependency } from "../base/reader.ts";

/** What a query read to give its answer. While those inputs hold, so does the answer. */
export interface QueryRecord {
  /** What those who asked depend on: the query's name, its key, and a hash of the answer. */
  dependency: Dependency;
  inputs: readonly Dependency[];
  /** The answer, if it is kept in the cache. */
  json?: string;
  /** The answer is good for this build only, as one with an error is. */
  isFleeting?: boolean;
}

/** What a build leaves for the next. Records go by their question: a query's name and its key. */
export interface Knowledge {
  records: Map<string, QueryRecord>;
  stamps: Stamps;
}

/** The mark after a query's name keeps it apart from the kinds of dependency that a reader records. */
export const questionFor = (name: string, id: string): string => `${name}?\0${id}`;

export const questionOf = (dependency: Dependency): string => dependency.slice(0, dependency.lastIndexOf("\0"));

/** Runs a query again by its name and key, so that there is a new record of it. */
export type Rerun = (name: string, id: string) => Maybe<unknown>;

/** Gives the present hash of a dependency on something in memory, such as the plan. */
export type Look = (subject: string) => string | undefined;

/** The records of this build and of the last, and whether what the last one read still holds. */
export class Records {
  /** Those that are known to hold. */
  readonly current = new Map<string, QueryRecord>();
  /** Those that this thread has made since they were last taken. */
  readonly made: QueryRecord[] = [];
  readonly verdicts = new Map<Dependency, boolean>();
  /** By the kind of dependency. */
  readonly looks = new Map<string, Look>();
  /** Something had to be worked out again, so the cache is worth saving. */
  hasLearned = false;

  constructor(
    private readonly disk: Disk,
    readonly last: Knowledge = { records: new Map(), stamps: new Map() },
    /** Real paths. If given, these are taken to be all the sources that have changed. */
    private readonly edited?: ReadonlySet<string>,
  ) {}

  add(record: QueryRecord): void {
    this.current.set(questionOf(record.dependency), record);
    this.made.push(record);
    this.hasLearned = true;
  }

  /** Has the question answered anew. */
  forget(question: string): void {
    this.current.delete(question);
    this.last.records.delete(question);
  }

  /** The record of a question, if it is of this build or still holds. */
  find(question: string, rerun: Rerun): Maybe<QueryRecord | undefined> {
    const known = this.current.get(question);
    const last = known ? undefined : this.last.records.get(question);
    if (!last) return known;
    return andThen(this.allHold(last.inputs, rerun), (holds) => {
      if (holds) this.current.set(question, last);
      return holds ? last : undefined;
    });
  }

  /** In order, since what was read later may have been read only because of what was read before. */
  allHold(dependencies: readonly Dependency[], rerun: Rerun, from = 0): Maybe<boolean> {
    for (let at = from; at < dependencies.length; at++) {
      const dependency = dependencies[at] as Dependency;
      const holds = this.verdicts.get(dependency) ?? this.#check(dependency, rerun);
      if (holds === false) return false;
      if (holds !== true) return holds.then((does) => does && this.allHold(dependencies, rerun, at + 1));
    }
    return true;
  }

  #check(dependency: Dependency, rerun: Rerun): Maybe<boolean> {
    const { kind, subject, hash } = parseDependency(dependency);
    const look = this.looks.get(kind);
    // What is in memory grows during a build, and is quick to look at again.
    if (look) return look(subject) === hash;
    const decide = (holds: boolean) => {
      this.verdicts.set(dependency, holds);
      return holds;
    };
    if (kind === "file" || kind === "stamp") return decide(this.#hashOfFile(kind, subject, hash) === hash);
    if (!kind.endsWith("?")) return decide(currentHash(this.disk, kind, subject) === hash);
    const question = questionOf(dependency);
    const found = andThen(this.find(question, rerun), (record) => record ?? rerun(kind.slice(0, -1), subject));
    return andThen(found, () => decide(this.current.get(question)?.dependency === dependency));
  }

  #hashOfFile(kind: string, path: string, before: string): string | undefined {
    try {
      const found = this.disk.find(path);
      if (!found) return MISSING;
      const known = this.last.stamps.get(path);
      const isUnedited = this.edited?.has(found.real) === false;
      if (isUnedited && kind === "stamp") return before;
      if (isUnedited && known) return known[1];
      const stamp = stampOf(statSync(found.real));
      if (kind === "stamp") return stamp;
      if (known?.[0] === stamp) return known[1];
    } catch {
      // The work is done again, and reports what is wrong with the file.
      return undefined;
    }
    this.hasLearned = true;
    return currentHash(this.disk, kind, path);
  }
}
