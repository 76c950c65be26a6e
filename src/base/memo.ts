/** Runs `make` on first use only. Heavy libraries are loaded through this. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** The map's value for `key`, made and stored if it has none. */
export function remember<K, V>(
  map: Pick<Map<K, V>, "get" | "has"> & { set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const value = make();
  map.set(key, value);
  return value;
}

/** Results by the text they came from. Past `capacity` characters it starts afresh, so one-offs cannot pile up. */
export class TextCache<V> {
  readonly #values = new Map<string, V>();
  #size = 0;

  constructor(private readonly capacity = 4_000_000) {}

  get(text: string, make: (text: string) => V): V {
    const known = this.#values.get(text);
    if (known !== undefined || this.#values.has(text)) return known as V;
    if (this.#size > this.capacity) {
      this.#values.clear();
      this.#size = 0;
    }
    // The text may be a slice, which would keep all that it was cut from in memory.
    const copy = ` ${text}`.slice(1);
    const value = make(copy);
    this.#values.set(copy, value);
    this.#size += text.length;
    return value;
  }
}

/** A value for each owner, which lives as long as the owner does. */
export function perOwner<K extends object, V>(make: (owner: K) => V): (owner: K) => V {
  const values = new WeakMap<K, V>();
  return (owner) => {
    const known = values.get(owner);
    return known !== undefined ? known : remember(values, owner, () => make(owner));
  };
}

let objects = 0;

/** A number that stands for this very object, for the id of a key that holds it. */
export const identityOf = perOwner((_: object) => ++objects);
