// Where most values are at hand, `await` costs more than the work. These go on at once unless they meet a promise.

export type Maybe<T> = T | Promise<T>;

export const andThen = <T, U>(value: Maybe<T>, next: (value: T) => Maybe<U>): Maybe<U> =>
  value instanceof Promise ? value.then(next) : next(value);

/** Runs `work`, and then `onValue` or `onError`, as `then` would. */
export function settle<T, U>(
  work: () => Maybe<T>,
  onValue: (value: T) => Maybe<U>,
  onError: (error: unknown) => Maybe<U>,
): Maybe<U> {
  let value: Maybe<T>;
  try {
    value = work();
  } catch (error) {
    return onError(error);
  }
  return value instanceof Promise ? value.then(onValue, onError) : onValue(value);
}

/** Calls `visit` for one item after another. */
export function inOrder<T>(items: readonly T[], visit: (item: T, index: number) => unknown, from = 0): Maybe<void> {
  for (let index = from; index < items.length; index++) {
    const visited = visit(items[index] as T, index);
    if (visited instanceof Promise) return finishInOrder(visited, items, visit, index + 1);
  }
}

async function finishInOrder<T>(
  first: Promise<unknown>,
  items: readonly T[],
  visit: (item: T, index: number) => unknown,
  from: number,
): Promise<void> {
  await first;
  for (let index = from; index < items.length; index++) {
    const visited = visit(items[index] as T, index);
    if (visited instanceof Promise) await visited;
  }
}

/** What `change` gives for one item after another. */
export function mapInOrder<T, U>(items: readonly T[], change: (item: T) => Maybe<U>): Maybe<U[]> {
  const results: U[] = [];
  const keep = (result: U) => results.push(result);
  return andThen(
    inOrder(items, (item) => andThen(change(item), keep)),
    () => results,
  );
}
