const MB = 1_000_000;

/** Each limit is explained in docs/limits.md. */
export const limits = {
  nesting: 100,
  operators: 1_000,
  steps: 2_000_000,
  output: 128 * MB,
  source: 32 * MB,
  embedded: 64 * MB,
  image: 500 * MB,
  calls: 300_000,
  /** Past these, a file is left as it is. */
  minified: { html: 8 * MB, xml: 8 * MB, json: 8 * MB, css: 4 * MB, js: 2 * MB },
  tags: 250_000,
  prose: 10 * MB,
  marks: 1_000_000,
  sassSeconds: 4,
  pluginSeconds: 60,
  pluginOutputsSeconds: 600,
  yamlValues: 1_000_000,
  errors: 100,
};

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < MB ? `${Number((bytes / 1000).toFixed(1))} kB` : `${Number((bytes / MB).toFixed(2))} MB`;
}

/** Whether a global pattern matches more often than that. */
export function isOver(most: number, pattern: RegExp, text: string): boolean {
  if (text.length <= most) return false;
  pattern.lastIndex = 0;
  for (let count = 0; count <= most; count++) if (!pattern.test(text)) return false;
  return true;
}
