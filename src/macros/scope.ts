import type { Value } from "./values.ts";

export type Variables = { [name: string]: Value };

const NO_DEFAULTS = () => [];

/** Variables in layers: a name is looked for here, then outward, and last among the defaults. */
export class Scope {
  #assigned?: Map<string, Value>;

  constructor(
    private readonly given: Variables,
    private readonly outer?: Scope,
    /** The front matter of layouts, which is weaker than everything else. */
    private readonly defaults: () => readonly Variables[] = NO_DEFAULTS,
  ) {}

  get(name: string): Value {
    if (this.#assigned?.has(name)) return this.#assigned.get(name);
    if (Object.hasOwn(this.given, name)) return this.given[name];
    const value = this.outer?.get(name);
    return value !== undefined ? value : this.defaults().find((each) => Object.hasOwn(each, name))?.[name];
  }

  set(name: string, value: Value): void {
    this.#assigned ??= new Map();
    this.#assigned.set(name, value);
  }

  /** This scope, once it has all that was assigned in another. */
  withAssignmentsOf(other: Scope): this {
    for (const [name, value] of other.#assigned ?? []) this.set(name, value);
    return this;
  }

  names(): string[] {
    const own = [this.given, ...this.defaults()].flatMap(Object.keys);
    return [...(this.#assigned?.keys() ?? []), ...own, ...(this.outer?.names() ?? [])];
  }
}

/** A loop's own names. What the body assigns outlasts the loop. */
export class LoopScope extends Scope {
  constructor(
    private readonly own: Variables,
    private readonly around: Scope,
  ) {
    super(own, around);
  }

  override set(name: string, value: Value): void {
    if (Object.hasOwn(this.own, name)) super.set(name, value);
    else this.around.set(name, value);
  }
}

/** Notes what an include reads of its caller, so that its result can serve any caller that gives the same. */
export class WatchedScope extends Scope {
  readonly seen = new Map<string, Value>();

  override get(name: string): Value {
    const value = super.get(name);
    this.seen.set(name, value);
    return value;
  }
}
