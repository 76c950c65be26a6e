import { lazy } from "../../../base/memo.ts";
import { TextError } from "../../../base/text-error.ts";
import { footnotesOf } from "./footnotes.ts";
import { ownHeadingIds } from "./headings.ts";
import { formulasOf } from "./math.ts";
import { quotesOf } from "./quotes.ts";
import type { Engine, Translation } from "./translation.ts";
import type { Chunk, MarkdownHooks, MarkdownOptions } from "./types.ts";

const engines: Record<NonNullable<MarkdownOptions["engine"]>, () => Promise<Engine>> = {
  marked: lazy(async () => (await import("./marked.ts")).translate),
  satteri: lazy(async () => (await import("./satteri.ts")).load()),
};

/** CommonMark, with GitHub's extensions. Only a page's own footnotes get the plain ids. */
export async function markdownToHtml(
  text: string,
  hooks: MarkdownHooks,
  options: MarkdownOptions,
  isPage = false,
): Promise<Chunk[]> {
  const { engine = "marked", heading_attributes = true, math, smart } = options;
  const translate = await engines[engine]();
  const ids = new Set(heading_attributes ? ownHeadingIds(text) : []);
  const translation: Translation = {
    text,
    hooks,
    options,
    ids,
    footnotes: footnotesOf(text, isPage, ids),
    formulas: math ? formulasOf(text, hooks, math === "keep") : undefined,
    quotes: smart ? quotesOf(smart === true ? "en" : smart) : undefined,
  };
  try {
    return await translate(translation);
  } catch (error) {
    throw error instanceof RangeError ? new TextError("this Markdown is nested past the limit", 0) : error;
  }
}
