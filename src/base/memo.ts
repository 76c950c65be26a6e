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

/** Results by the text they came from. It forgets the oldest past `capacity` characters, so one-offs cannot pile up. */
export class TextCache<V> {
  readonly #values = new Map<string, V>();
  #size = 0;

  constructor(private readonly capacity = 4_000_000) {}

  get(text: string, make: () => V): V {
    return remember(this.#values, text, () => {
      const value = make();
      this.#size += text.length;
      for (const old of this.#size > this.capacity ? this.#values.keys() : []) {
        // Making room for many at once keeps this from stepping over the same deleted entries every time.
        if (this.#size <= this.capacity * 0.75) break;
        this.#values.delete(old);
        this.#size -= old.length;
      }
      return value;
    });
  }
}

/** A value for each owner, which lives as long as the owner does. */
export function perOwner<K extends object, V>(make: (owner: K) => V): (owner: K) => V {
  const values = new WeakMap<K, V>();
  return (owner) => {
    if (!values.has(owner)) values.set(owner, make(owner));
    return values.get(owner) as V;
  };
}

let objects = 0;

/** A number that stands for this very object, for the id of a key that holds it. */
export const identityOf = perOwner((_: object) => ++objects);
