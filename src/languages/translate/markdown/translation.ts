import type { Footnotes } from "./footnotes.ts";
import type { Formulas } from "./math.ts";
import type { Quotes } from "./quotes.ts";
import type { Chunk, MarkdownHooks, MarkdownOptions } from "./types.ts";

/** One text being translated. An optional feature is present only if it is turned on and the text may need it. */
export interface Translation {
  text: string;
  hooks: MarkdownHooks;
  options: MarkdownOptions;
  /** The ids that are taken by footnotes and by headings. */
  ids: Set<string>;
  footnotes?: Footnotes;
  formulas?: Formulas;
  quotes?: Quotes;
}

/** Finds the constructs in a text, and has each feature's module write the HTML for its own. */
export type Engine = (translation: Translation) => Chunk[] | Promise<Chunk[]>;
