import { lazy } from "../../base/memo.ts";
import { plainText } from "../../markup/text.ts";
import type { MacroContext } from "../context.ts";
import { opening } from "../pieces.ts";
import { Markup, type Value } from "../values.ts";
import { type Filter, stringOf, textInput, wholeNumberOf } from "./filter.ts";

// With no language given, these would take the machine's.
const wordSegmenter = lazy(() => new Intl.Segmenter("en", { granularity: "word" }));
const graphemeSegmenter = lazy(() => new Intl.Segmenter("en", { granularity: "grapheme" }));

/** Only markup has tags to remove: a `<` in a title is part of the title. */
async function plain(input: Value, user: string, context: MacroContext): Promise<string> {
  const text = await textInput(input, user, context);
  const hasTags = input instanceof Markup && (input.part.language === "html" || input.part.language === "xml");
  return hasTags ? plainText(text) : text;
}

/** Where each word starts, with the punctuation that opens it. */
function* wordStarts(text: string): Generator<number> {
  // The segmenter is slow, and quadratic in the length of its input, so it is given only short runs that need it.
  for (const { 0: run, index } of text.matchAll(/[^\s。、，]{1,2000}/gu)) {
    if (/^[("']*[a-z\d]+[)"'.,;:!?]*$/i.test(run)) yield index;
    else
      yield* [...wordSegmenter().segment(run)]
        .filter((each) => each.isWordLike)
        .map((each, at) => index + (at && each.index));
  }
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
  return withEllipsis(head.slice(0, end));
}

function truncateWords(text: string, most: number): string {
  let count = 0;
  for (const start of wordStarts(text)) if (++count > most) return withEllipsis(text.slice(0, start));
  return text;
}

const withEllipsis = (text: string): string => `${text.trimEnd().replace(/[,;:、，]$/, "")}…`;

export const proseFilters: Record<string, Filter> = {
  text: {
    args: [],
    apply: async (input, _, context) => (await plain(input, "text", context)).replace(/[\t\n\f\r ]+/g, " ").trim(),
  },
  has_title: {
    args: [],
    apply(input) {
      const html = input instanceof Markup ? opening(input.part.pieces) : stringOf(input, "has_title");
      const at = html.search(/<h1[\s>]/i);
      return at >= 0 && !plainText(html.slice(0, at));
    },
  },
  strip_tags: {
    args: [],
    apply: async (input, _, context) => plainText(await textInput(input, "strip_tags", context)),
  },
  truncate_words: {
    args: ["n"],
    apply: async (input, [n], context) =>
      truncateWords(await plain(input, "truncate_words", context), wholeNumberOf(n, "truncate_words", 1)),
  },
  words: { args: [], apply: async (input, _, context) => [...wordStarts(await plain(input, "words", context))].length },
  truncate: {
    args: ["n"],
    apply: async (input, [n], context) =>
      truncate(await plain(input, "truncate", context), wholeNumberOf(n, "truncate", 1)),
  },
};
