const MB = 1_000_000;

/** Each is explained in docs/limits.md. */
export const limits = {
  nesting: 100,
  operators: 1_000,
  steps: 2_000_000,
  output: 128 * MB,
  source: 32 * MB,
  embedded: 64 * MB,
  minified: 8 * MB,
  errors: 100,
};

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < MB ? `${Number((bytes / 1000).toFixed(1))} kB` : `${Number((bytes / MB).toFixed(2))} MB`;
}
