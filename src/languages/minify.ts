import { formatOf } from "./formats.ts";
import type { Minified, MinifyOptions, MinifyType } from "./minify/types.ts";

/** Whether these options can change a text of that type at all. */
export function affects(type: MinifyType, { levels, browsers }: MinifyOptions): boolean {
  if (type === "html") return Boolean(levels.html || levels.css || levels.js || browsers);
  return Boolean(levels[type] || (type === "css" && browsers));
}

export const minify = async (type: MinifyType, text: string, options: MinifyOptions): Promise<Minified> =>
  (await formatOf(type).minifier?.())?.(text, options) ?? { text, notes: [] };
