/**
 * Gives a function that runs at most `most` pieces of work at once. The newest waiting one goes first, so that what one
 * piece leads to is done before another is begun.
 */
export function limit(most: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < most) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.pop();
      if (next) next();
      else running--;
    }
  };
}
