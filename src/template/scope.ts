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

  assignments(): [name: string, value: Value][] {
    return this.#assigned ? [...this.#assigned] : [];
  }

  /** Says that what is rendered under this scope cannot serve another page. */
  dependOnPage(): void {
    this.outer?.dependOnPage();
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

/** Stands for the scope `around` it, and notes how that is used. */
export class WatchedScope extends Scope {
  readonly seen = new Set<string>();
  /** A variable was set through it, or the result depends on the page. */
  isEntangled = false;

  constructor(private readonly around: Scope) {
    super({}, around);
  }

  override get(name: string): Value {
    this.seen.add(name);
    return this.around.get(name);
  }

  override set(name: string, value: Value): void {
    this.isEntangled = true;
    this.around.set(name, value);
  }

  override dependOnPage(): void {
    this.isEntangled = true;
    this.around.dependOnPage();
  }
}
