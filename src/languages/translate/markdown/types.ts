import type { Reader } from "../../../base/reader.ts";
import type { Hooks } from "../types.ts";

export interface MarkdownOptions {
  engine?: "marked" | "satteri";
  /** On unless it is `false`. */
  heading_attributes?: boolean;
  heading_links?: boolean;
  highlight: boolean;
  /** `keep` leaves formulas as they are typed, for a script to draw. */
  math: boolean | "keep";
  /** `true`, or the language whose quotes to use. */
  smart: boolean | string;
}

export interface MarkdownHooks extends Hooks {
  /** Without any, `code` changes nothing. */
  hasPlaceholders: boolean;
  /** Whether `link` may change a URL in this HTML. */
  mayLinkToSource(html: string): boolean;
  /** The id for a heading with this inner HTML, or nothing for none. Each call gives a new one. */
  headingId(html: string): string | undefined;
  /** `snippet` is the author's own text, by which the place is found. */
  warn(message: string, snippet: string, hint?: string): void;
  /** Only for a plugin's translator, which may read other files. */
  file?: { path: string; reader: Reader; encoding?: string };
  /** Whether a placeholder in the result is no longer whole. */
  isDamaged?(html: string): boolean;
}

/** The HTML of one or more top-level blocks. */
export interface Chunk {
  html: string;
  /** It holds none of the author's own HTML, so it is well-formed and as short as it can safely be. */
  isPlain: boolean;
}

/** Gives HTML, and reports a mistake by throwing a `TextError`. Most need only the first two arguments. */
export type ProseTranslator = (
  text: string,
  hooks: MarkdownHooks,
  options: MarkdownOptions,
  isPage?: boolean,
) => string | Chunk[] | Promise<string | Chunk[]>;
