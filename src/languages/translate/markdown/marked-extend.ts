import type { MarkedOptions, TokenizerAndRendererExtension } from "marked";

/** Adds syntax to marked's options. `Marked.use` does too, but it is slow to set up for every text. */
export function extend(options: MarkedOptions, ...added: TokenizerAndRendererExtension[]): void {
  options.extensions ??= { renderers: {}, childTokens: {} };
  const { extensions } = options;
  for (const extension of added) {
    if ("renderer" in extension) extensions.renderers[extension.name] = extension.renderer;
    if (!("level" in extension)) continue;
    const { level, tokenizer, start } = extension;
    const starts = level === "block" ? "startBlock" : "startInline";
    extensions[level] = [tokenizer, ...(extensions[level] ?? [])];
    if (start) extensions[starts] = [...(extensions[starts] ?? []), start];
  }
}
