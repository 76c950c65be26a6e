import { print } from "./css/plain.ts";
import { MAX_DEPTH, parse } from "./css/tree.ts";
import type { Minified, MinifyOptions } from "./types.ts";

export async function minifyCss(text: string, options: MinifyOptions): Promise<Minified> {
  if (!options.levels.css) return { text, notes: [] };
  const sheet = parse(text);
  return { text: sheet.depth > MAX_DEPTH ? text : print(sheet.nodes), notes: [] };
}

/** Minifies the decoded value of a `style` attribute. */
export async function minifyDeclarations(text: string, options: MinifyOptions): Promise<Minified> {
  if (!options.levels.css) return { text, notes: [] };
  const sheet = parse(text);
  return { text: sheet.depth > MAX_DEPTH ? text : print(sheet.nodes, undefined, !options.fragment), notes: [] };
}
