/** Goes on at once unless the value is a promise. Where most values are at hand, `await` costs more than the work. */
export const andThen = <T, U>(value: T | Promise<T>, next: (value: T) => U | Promise<U>): U | Promise<U> =>
  value instanceof Promise ? value.then(next) : next(value);
