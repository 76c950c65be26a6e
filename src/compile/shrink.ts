import type { Settings } from "../config/settings.ts";
import type { Authored, Bundle, Reference } from "../macros/pieces.ts";
import { affects, minify } from "../minify/index.ts";
import type { MinifyOptions, MinifyType, Note } from "../minify/types.ts";
import type { Span } from "../source/diagnostic.ts";
import type { Language } from "../source/file-types.ts";
import { formatSize, isOver, limits } from "../source/limits.ts";
import { TextCache } from "../source/memo.ts";
import { locate, StandIns } from "./stand-ins.ts";

export type Flat = Authored | { kind: "finished"; text: string } | Reference | Bundle;

export interface Manner extends Pick<Settings, "levels" | "browsers"> {
  /** The result must be well-formed XML. */
  isXml?: boolean;
  /** Its author wrote all of it as XML, so a fault in it is a mistake to show, and not HTML to mend. */
  isAllXml?: boolean;
  /** It is shown as text, so nothing in it is minified unless it asks to be. */
  isShown?: boolean;
  isFragment?: boolean;
  /** The selectors that keep white space in the stylesheets at these URLs. */
  spacedSelectors?(urls: Flat[][]): Promise<string[]>;
  note(note: Note, at?: Span): void;
}

/** All that depends on a skeleton alone. Pages that share a layout share one. */
interface Skeleton {
  sheets?: Promise<string[]>;
  results: Map<string, Promise<{ parts: (string | number)[]; notes: Note[] }>>;
}

const skeletons = new TextCache<Skeleton>(2_000_000);

async function transform(text: string, type: MinifyType, options: MinifyOptions, mend: boolean) {
  const input = mend ? (await import("../markup/well-formed.ts")).toWellFormed(text) : text;
  if (!affects(type, options)) return { text: input, notes: [] };
  const isLong = input.length > limits.minified[type];
  const hasTags = type === "html" || type === "xml";
  if (!isLong && !(hasTags && isOver(limits.tags, /</g, input))) return minify(type, input, options);
  const limit = isLong ? formatSize(limits.minified[type]) : `${limits.tags} tags`;
  const message = `this is not minified: it is over the limit of ${limit}`;
  return { text: input, notes: [{ severity: "warning", message, offset: 0 } as const] };
}

/** Minifies the authored text, which the minifier sees with a stand-in for every other piece. */
export async function shrink(flat: Flat[], language: Language, manner: Manner): Promise<Flat[]> {
  if (language === "text" || manner.isShown) return flat;
  const isMarkup = language === "html" || language === "xml";
  const type = isMarkup && manner.isXml ? "xml" : language;
  const options: MinifyOptions = { levels: manner.levels, browsers: manner.browsers, fragment: manner.isFragment };
  const mend = type === "xml" && !manner.isFragment && !manner.isAllXml;
  if (!mend && !affects(type, options)) return flat;

  const standIns = new StandIns<Flat>(flat.filter(({ kind }) => kind !== "finished"));
  const texts = flat.map((piece) => {
    if (piece.kind === "markup" || piece.kind === "raw") return piece.text;
    return standIns.add(piece, isMarkup && piece.kind === "finished" && /[\s"'`=<>]/.test(piece.text));
  });
  const text = texts.join("");
  const skeleton = skeletons.get(text, () => ({ results: new Map() }));

  if (type === "html" && options.levels.html && manner.spacedSelectors) {
    skeleton.sheets ??= import("../minify/html.ts").then(({ linkedSheets }) => linkedSheets(text));
    const urls = await skeleton.sheets;
    if (urls.length > 0) options.spacedSelectors = await manner.spacedSelectors(urls.map((url) => standIns.split(url)));
  }
  const key = type + mend + JSON.stringify(options);
  let result = skeleton.results.get(key);
  if (!result) {
    result = transform(text, type, options, mend).then(({ text, notes }) => ({ parts: standIns.cut(text), notes }));
    skeleton.results.set(key, result);
  }
  const { parts, notes } = await result;
  for (const note of notes) manner.note(note, locate(flat, texts, note.offset));
  return standIns.restore(parts);
}
