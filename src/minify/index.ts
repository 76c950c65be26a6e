import { lazy } from "../source/memo.ts";
import type { Minified, MinifyOptions, MinifyType } from "./types.ts";

type Minifier = (text: string, options: MinifyOptions) => Minified | Promise<Minified>;

const minifiers: Record<MinifyType, () => Promise<Minifier>> = {
  html: lazy(async () => (await import("./html.ts")).minifyHtml),
  css: lazy(async () => (await import("./css.ts")).minifyCss),
  js: lazy(async () => (await import("./js.ts")).minifyJs),
  xml: lazy(async () => (await import("./xml.ts")).minifyXml),
  json: lazy(async () => (await import("./json.ts")).minifyJson),
};

/** Whether these options can change a text of that type at all. */
export function affects(type: MinifyType, { levels, browsers }: MinifyOptions): boolean {
  if (type === "html") return Boolean(levels.html || levels.css || levels.js || browsers);
  return Boolean(levels[type] || (type === "css" && browsers));
}

export const minify = async (type: MinifyType, text: string, options: MinifyOptions): Promise<Minified> =>
  (await minifiers[type]())(text, options);
