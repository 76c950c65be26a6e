import { LimitReached, Mistake } from "../base/diagnostic.ts";
import { digest } from "../base/hash.ts";
import { andThen, type Maybe, settle } from "../base/promises.ts";
import { Reader, VOLATILE } from "../base/reader.ts";
import { type Answer, type Asking, chainBetween } from "./answers.ts";
import type { Request, Yield } from "./job.ts";
import { type QueryRecord, questionFor, type Rerun } from "./records.ts";
import type { Site } from "./site.ts";
import { type Effects, Trace } from "./trace.ts";

/**
 * Work that is done once and remembered, with all that it read.
 *
 * If the answer is kept in the cache or has a `hash`, those who ask depend on the answer alone, and do not run again
 * while it comes out the same. The key must then be JSON. Otherwise they depend on all that the query read.
 */
export interface Query<Key, Value> {
  name: string;
  /**
   * - `build`: in this thread's memory. The value may be anything.
   * - `cache`: between builds, and for all threads. The value is small, and JSON.
   * - `store`: on disk, for all threads and commands. The value is plain data and bytes.
   */
  keep: "build" | "cache" | "store";
  run(key: Key, context: Context): Maybe<Value>;
  /** Tells keys apart. The default is the key's JSON. */
  id?(key: Key, site: Site): string;
  /** Tells answers apart, for a query that is kept for the build. */
  hash?(value: Value): string;
  /** Roughly, in bytes. An answer that has one may be forgotten to save memory, as a stored one may. */
  size?(value: Value): number;
  /** The mistake to show if the query needs its own answer, given the keys that lead back to it. */
  cycle?(keys: Key[]): Mistake;
  /** A value that `serve` may go on with, to ask again later. `last` is the outdated one in the cache. */
  meanwhile?(key: Key, last: Value | undefined, site: Site): Value | undefined;
}

const queries = new Map<string, Query<unknown, unknown>>();

/** Makes a query known by its name, so that other threads and later builds can ask it too. */
export function query<Key, Value>(definition: Query<Key, Value>): Query<Key, Value> {
  if (queries.has(definition.name)) throw new Error(`two queries are named ${definition.name}`);
  queries.set(definition.name, definition as Query<unknown, unknown>);
  return definition;
}

/** Modules that define jobs or queries with records, and that load only when needed. Features fill this. */
export const lateModules: (() => Promise<unknown>)[] = [];

/** An earlier build or another thread may name a query whose module this one has not loaded. */
export const loadQuery = (name: string): Maybe<unknown> =>
  queries.has(name) || Promise.all(lateModules.map((load) => load()));

export const queryOf = ({ name }: Request) => queries.get(name) as Query<Request["key"], Yield>;

const hasRecord = ({ keep, hash }: Query<unknown, unknown>): boolean => keep === "cache" || hash !== undefined;

function answerIn({ dependency, json }: QueryRecord): Answer {
  const { value, effects } = JSON.parse(json as string);
  return { value, effects, dependencies: [dependency], steps: 0 };
}

/** An output's bytes would swell the cache. */
const isSmall = (effects?: Effects): boolean => !effects?.outputs.some(({ content }) => content !== undefined);

/** A shared output's path changes with its bytes. */
const outlineOf = (effects?: Effects) => effects && { ...effects, outputs: effects.outputs.map(({ path }) => path) };

/** What running work has: the site, a reader, somewhere to report and emit, and the way to ask for other work. */
export class Context extends Trace {
  constructor(
    readonly site: Site,
    private readonly asking: Asking = { name: "", key: "", askers: [] },
    allowance?: number,
    reader = new Reader(site.disk),
  ) {
    super(reader, allowance);
  }

  /** For work whose effects are to be looked at before they count, if they ever do. What it reads counts at once. */
  branch(reader = this.reader): Context {
    return new Context(this.site, this.asking, this.allowance - this.steps, reader);
  }

  /** The query's value. Its dependencies and effects become those of this work. A known answer costs no promise. */
  ask<Key, Value>(query: Query<Key, Value>, key: Key): Maybe<Value> {
    const answer = this.answer(query, key);
    return answer instanceof Promise ? answer.then((each) => this.take(each)) : this.take(answer);
  }

  /** For a query that never waits. */
  askNow<Key, Value>(query: Query<Key, Value>, key: Key): Value {
    return this.take(this.answer(query, key) as Answer<Value>);
  }

  /** The first half of `ask`, for work that may not go on to `take` the answer. */
  answer<Key, Value>(given: Query<Key, Value>, key: Key): Maybe<Answer<Value>> {
    const query = given as Query<unknown, unknown>;
    const id = query.id ? query.id(key, this.site) : JSON.stringify(key);
    const known = this.site.answers.to(query.name).get(id);
    const answer = !known ? this.#start(query, key, id) : "askers" in known ? this.#join(query, key, known) : known;
    return answer as Maybe<Answer<Value>>;
  }

  take<Value>({ value, error, dependencies, effects, steps }: Answer<Value>): Value {
    this.reader.add(dependencies);
    if (effects) this.replay(effects);
    this.steps += steps;
    if (error === undefined) return value;
    // A mistake gathers the calls that led to it, so each asker needs its own.
    throw error instanceof Mistake ? error.copy() : error;
  }

  /** Keeps the answer that is being worked out for less long than its query says. */
  keepOnly(lasts: "build" | "never"): void {
    if (this.asking.lasts !== "never") this.asking.lasts = lasts;
  }

  /** The answer in the cache, if it still holds. */
  recall<Key, Value>({ name }: Query<Key, Value>, key: Key): Maybe<Answer<Value> | undefined> {
    const found = this.site.records.find(questionFor(name, JSON.stringify(key)), this.rerun);
    return andThen(found, (record) => (record?.json ? (answerIn(record) as Answer<Value>) : undefined));
  }

  /** A query that is gone or that fails leaves no record, and so all who asked it run again. */
  readonly rerun: Rerun = (name, id) =>
    andThen(loadQuery(name), () => {
      const query = queries.get(name);
      return query && hasRecord(query) && this.answer(query, JSON.parse(id));
    });

  #join(query: Query<unknown, unknown>, key: unknown, asked: Asking): Maybe<Answer> {
    const chain = chainBetween(asked, this.asking);
    if (!chain) {
      asked.askers.push(this.asking);
      return (asked.answer as Promise<Answer>).then((answer) => (answer.isPrivate ? this.answer(query, key) : answer));
    }
    // What each of these comes to depends on which of them was asked first.
    for (const each of chain) each.lasts = "never";
    const keys = [...chain.filter(({ name }) => name === query.name).map((each) => each.key), key];
    const error = query.cycle?.(keys) ?? new Mistake(`this is part of the ${query.name} that it asks for`);
    return { value: undefined, error, dependencies: [], steps: 0 };
  }

  #start(query: Query<unknown, unknown>, key: unknown, id: string): Maybe<Answer> {
    const asking: Asking = { name: query.name, key, askers: [this.asking] };
    const own = new Context(this.site, asking, hasRecord(query) ? undefined : this.allowance - this.steps);
    this.site.answers.to(query.name).set(id, asking);
    const answer = andThen(own.#kept(query, id), (kept) => kept ?? own.#postponed(query, id) ?? own.#run(query, id));
    if (answer instanceof Promise) asking.answer = answer;
    return answer;
  }

  /** The answer that an earlier build or another thread gave, if it still holds. */
  #kept(query: Query<unknown, unknown>, id: string): Maybe<Answer | undefined> {
    const { store, records } = this.site;
    if (query.keep === "cache")
      return andThen(this.recall(query, this.asking.key), (answer) => answer && this.#keep(query, id, answer));
    const entry = query.keep === "store" && store.get(query.name, id);
    if (!entry) return undefined;
    const answer = entry.value as Answer;
    return andThen(records.allHold(answer.dependencies, this.rerun), (holds) =>
      holds ? this.#keep(query, id, answer, entry.size) : undefined,
    );
  }

  #postponed(query: Query<unknown, unknown>, id: string): Answer | undefined {
    const { site, asking } = this;
    if (!query.meanwhile || !site.postpone) return undefined;
    const question = questionFor(query.name, id);
    const last = site.records.last.records.get(question);
    const value = query.meanwhile(asking.key, last?.json ? answerIn(last).value : undefined, site);
    // Only the store outlasts this build, so other work must wait for a later one.
    const work = async () => {
      await new Context(site, { ...asking, askers: [] }).#run(query, id);
      site.store.flush();
    };
    if (value === undefined || !site.postpone(question, query.keep === "store" ? work : undefined)) return undefined;
    this.reader.volatile();
    return this.#conclude(query, id, value, 0);
  }

  #run(query: Query<unknown, unknown>, id: string): Maybe<Answer> {
    const started = query.keep === "store" ? Date.now() : 0;
    return settle(
      () => query.run(this.asking.key, this),
      (value) => this.#conclude(query, id, value, started && Date.now() - started),
      (error) => {
        if (!(error instanceof Mistake) || error instanceof LimitReached) this.keepOnly("never");
        return this.#keep(query, id, { ...this.answerWith(undefined), error });
      },
    );
  }

  /** This work as an answer, for another context to `take`. */
  answerWith<Value>(value: Value): Answer<Value> {
    return { value, dependencies: [...this.reader.dependencies], effects: this.effects, steps: this.steps };
  }

  #conclude(query: Query<unknown, unknown>, id: string, value: unknown, milliseconds: number): Answer {
    const { site, asking, effects } = this;
    const answer = this.answerWith(value);
    const isLasting = !asking.lasts && !this.hasFailed;
    if (!hasRecord(query) || asking.lasts === "never") {
      const isStored = query.keep === "store" && isLasting && !this.reader.dependencies.has(VOLATILE);
      const size = isStored ? site.store.set(query.name, id, answer, milliseconds) : query.size?.(value);
      return this.#keep(query, id, answer, size);
    }
    const json = !query.hash && isSmall(effects) ? JSON.stringify({ value, effects }) : undefined;
    const hash = digest(json ?? JSON.stringify([query.hash?.(value) ?? value, outlineOf(effects)]));
    const dependency = `${questionFor(query.name, id)}\0${hash}`;
    const inputs = answer.dependencies;
    const record = { dependency, inputs, json, isFleeting: !isLasting };
    site.records.add(record);
    // Read back, the value is as a kept one is, and holds no slice that would keep a whole source in memory.
    const read = json ? answerIn(record) : { value, effects, dependencies: [dependency], steps: 0 };
    return this.#keep(query, id, read);
  }

  #keep({ name }: Query<unknown, unknown>, id: string, answer: Answer, size?: number): Answer {
    const { answers } = this.site;
    if (this.asking.lasts !== "never") answers.keep(name, id, answer, size);
    else answers.to(name).delete(id);
    return this.asking.lasts === "never" ? { ...answer, isPrivate: true } : answer;
  }
}
