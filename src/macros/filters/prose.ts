import { plainText } from "../../markup/text.ts";
import { lazy } from "../../source/memo.ts";
import type { Context } from "../context.ts";
import { Markup, type Value } from "../values.ts";
import { type Filter, textInput, wholeNumberOf } from "./filter.ts";

// With no language given, these would take the machine's.
const wordSegmenter = lazy(() => new Intl.Segmenter("en", { granularity: "word" }));
const graphemeSegmenter = lazy(() => new Intl.Segmenter("en", { granularity: "grapheme" }));

/** Only markup has tags to remove: a `<` in a title is part of the title. */
async function plain(input: Value, user: string, context: Context): Promise<string> {
  const text = await textInput(input, user, context);
  const hasTags = input instanceof Markup && (input.part.language === "html" || input.part.language === "xml");
  return hasTags ? plainText(text) : text;
}

function countWords(text: string): number {
  let count = 0;
  // The segmenter is slow, and quadratic in the length of its input, so it is given only short runs that need it.
  for (const [run] of text.matchAll(/[^\s。、，]{1,2000}/gu)) {
    if (/^[("']*[a-z\d]+[)"'.,;:!?]*$/i.test(run)) count++;
    else for (const { isWordLike } of wordSegmenter().segment(run)) if (isWordLike) count++;
  }
  return count;
}

/** A space, or a letter of a script that puts none between its words. */
const BREAKABLE = lazy(
  () => /[\s\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u,
);

function truncate(text: string, most: number): string {
  // A character takes at most two code units, and the segmenter needs to see how the last word goes on.
  const head = text.slice(0, most * 2 + 64);
  const characters = [...head];
  if (characters.length <= most) return text;
  const limit = characters.slice(0, most - 1).join("").length;
  const words = wordSegmenter().segment(head);
  let end = words.containing(limit)?.index ?? 0;
  while (end > 0 && !BREAKABLE().test(head.slice(end - 1, end + 1))) end = words.containing(end - 1)?.index ?? 0;
  // The first word is itself too long.
  if (head.slice(0, end).trim() === "") end = graphemeSegmenter().segment(head).containing(limit)?.index ?? 0;
  return `${head
    .slice(0, end)
    .trimEnd()
    .replace(/[,;:、，]$/, "")}…`;
}

export const proseFilters: Record<string, Filter> = {
  text: {
    args: [],
    apply: async (input, _, context) => (await plain(input, "text", context)).replace(/[\t\n\f\r ]+/g, " ").trim(),
  },
  words: { args: [], apply: async (input, _, context) => countWords(await plain(input, "words", context)) },
  truncate: {
    args: ["n"],
    apply: async (input, [n], context) =>
      truncate(await plain(input, "truncate", context), wholeNumberOf(n, "truncate", 1)),
  },
};
