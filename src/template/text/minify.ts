import type { Span } from "../../base/diagnostic.ts";
import { formatSize, isOver, limits } from "../../base/limits.ts";
import type { Maybe } from "../../base/promises.ts";
import type { Settings } from "../../config/settings.ts";
import { type Context, query } from "../../engine/query.ts";
import type { Language } from "../../languages/formats.ts";
import type { InlineCode, Minified, MinifyOptions, MinifyType, Note, Slot } from "../../languages/minify/types.ts";
import { affects, minify } from "../../languages/minify.ts";
import type { EscapeContext } from "../../markup/escape-context.ts";
import { findReferences } from "../../markup/references.ts";
import { loadingTags } from "../../markup/tags.ts";
import type { Part, Printed, Url } from "../pieces.ts";
import { Pattern } from "./pattern.ts";
import { type Flat, locate } from "./placeholders.ts";

/** How pieces are flattened and minified. */
export interface TextOptions extends Pick<Settings, "levels" | "browsers"> {
  work: Context;
  /** The result must be well-formed XML. */
  isXml?: boolean;
  /** Its author wrote all of it as XML, so a fault in it is a mistake to show, and not HTML to repair. */
  isAllXml?: boolean;
  /** It is shown as text, so nothing in it is minified unless it asks to be. */
  isShown?: boolean;
  isFragment?: boolean;
  /** Each line is a rule, as in `_headers`, so a value must not start a new one. */
  isRules?: boolean;
  /** The selectors that keep white space for the page's stylesheets and scripts, or the way to find them by their URLs. */
  spacedSelectors?: string[] | ((urls: Flat[][]) => Promise<string[]>);
  headerHashes?: string[];
  /** A TypeScript file as JavaScript, for the script that the pieces `before` have opened. */
  includedScript(part: Part, before: Flat[]): Promise<Part>;
  /** Finds where a pending URL leads. A link that leads nowhere stays as it was written. */
  pendingUrl(url: Url): Maybe<Url | Printed>;
  note(note: Note, at?: Span): void;
  /** Is told the context of each value that is hidden from the minifier, and its index among the flat pieces. */
  onHeld?(value: Printed, index: number, at: EscapeContext): void;
}

/** A page's stylesheets and scripts. Under a `<base>`, both readings of a relative URL count: too many only keep more white space. */
export function linkedCode(html: string): string[] {
  const references = /<(?:link|script|\?xml-stylesheet)|@import/i.test(html)
    ? findReferences(loadingTags(html), "html")
    : [];
  const urls = references.flatMap(({ kind, url }) => (kind === "stylesheet" || kind === "script" ? url : []));
  const folder = references.find(({ kind }) => kind === "base")?.url.replace(/[^/]*$/, "") ?? "";
  const based = urls.filter((url) => !/^(?:\/|[a-z][-+.a-z\d]*:)/i.test(url)).map((url) => folder + url);
  return [...new Set([...urls, ...based])];
}

async function minifyText(text: string, type: MinifyType, options: MinifyOptions, repairs: boolean): Promise<Minified> {
  const input = repairs ? (await import("../../markup/well-formed.ts")).toWellFormed(text) : text;
  if (!affects(type, options)) return { text: input, notes: [] };
  const isLong = input.length > limits.minified[type];
  const hasTags = type === "html" || type === "xml";
  if (!isLong && !(hasTags && isOver(limits.tags, /</g, input))) return minify(type, input, options);
  const limit = isLong ? formatSize(limits.minified[type]) : `${limits.tags} tags`;
  const message = `this is not minified: it is over the limit of ${limit}`;
  return { text: input, notes: [{ severity: "warning", message, offset: 0 }] };
}

const linkedQuery = query<Pattern, (string | number)[][]>({
  name: "linked code",
  keep: "build",
  id: ({ id }) => id,
  size: () => 0,
  run(pattern) {
    const { texts, placeholders } = pattern.spell();
    return linkedCode(texts.join("")).map((url) => placeholders.cut(url));
  },
});

/** The URLs of a page's stylesheets and scripts. */
export const linkedIn = (pattern: Pattern, work: Context): Flat[][] =>
  work.askNow(linkedQuery, pattern).map((url) => pattern.fill(url));

/** A script or a style in a page. An edit to the page's HTML then loads no other minifier. */
const inlineQuery = query<InlineCode, Minified>({
  name: "minified inline code",
  keep: "store",
  run: async (code) => (await import("../../languages/minify/html/inline.ts")).minifyCode(code),
});

/** Minified text as its segments, and the numbers of the holes between them. */
type Compiled = Omit<Minified, "text"> & { parts: (string | number)[] };

/** Pages that share a layout mostly have the same pattern, so it is minified once. */
const compiledQuery = query<{ pattern: Pattern; type: MinifyType; options: MinifyOptions; repairs: boolean }, Compiled>(
  {
    name: "minified text",
    keep: "store",
    id: ({ pattern, type, options, repairs }) => type + repairs + JSON.stringify(options) + pattern.id,
    async run({ pattern, type, options, repairs }, work) {
      const { texts, placeholders, slot } = pattern.spell();
      const minifyCode = (code: InlineCode) => work.ask(inlineQuery, code);
      const { text, ...rest } = await minifyText(texts.join(""), type, { ...options, slot, minifyCode }, repairs);
      return { ...rest, parts: placeholders.cut(text) };
    },
  },
);

/** Minifies the authored text, which the minifier sees with a placeholder for every other piece. */
export async function minifyPieces(flat: Flat[], language: Language, given: TextOptions): Promise<Flat[]> {
  return language === "text" || given.isShown ? flat : (await tryMinifying(flat, language, given)).accept();
}

/** The same, but nothing is reported until the result is accepted. A body stands `within` the surroundings of its layout's `SLOT`. */
export async function tryMinifying(
  flat: Flat[],
  language: Exclude<Language, "text">,
  given: TextOptions,
  within?: Slot,
): Promise<Pick<Minified, "slot" | "isRefused"> & { accept(): Flat[] }> {
  const isMarkup = language === "html" || language === "xml";
  const type = isMarkup && given.isXml ? "xml" : language;
  const options: MinifyOptions = {
    levels: given.levels,
    browsers: given.browsers,
    fragment: given.isFragment,
    headerHashes: given.headerHashes,
    within,
  };
  const repairs = type === "xml" && !given.isFragment && !given.isAllXml;
  if (!repairs && !affects(type, options)) return { accept: () => flat };

  const pattern = new Pattern(flat, isMarkup);
  const { spacedSelectors } = given;
  if (typeof spacedSelectors !== "function") options.spacedSelectors = spacedSelectors;
  else if (type === "html" && options.levels.html && !within) {
    const urls = linkedIn(pattern, given.work);
    if (urls.length > 0) options.spacedSelectors = await spacedSelectors(urls);
  }
  const result = await given.work.ask(compiledQuery, { pattern, type, options, repairs });
  return {
    slot: result.slot,
    isRefused: result.isRefused,
    accept() {
      const texts = result.notes.length > 0 ? pattern.spell().texts : [];
      for (const note of result.notes) given.note(note, locate(flat, texts, note.offset));
      return pattern.fill(result.parts);
    },
  };
}
