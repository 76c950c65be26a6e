import { percentDecoded } from "../../base/addresses.ts";
import { isMeaningful } from "../../languages/minify/html/comments.ts";
import { voidElements } from "../../markup/html-tokens.ts";
import { insertion, splice } from "../../markup/splice.ts";
import { scanTags, valueOfAttribute } from "../../markup/tags.ts";
import { firstParagraph, withoutNotesAndAnchors } from "../../markup/text.ts";
import { isAuthored, type Piece } from "../../template/pieces.ts";

export const MORE = /<!--\s*more\s*-->/i;

/** All that stands above `<!--more-->`, with the elements closed that are open there. */
function aboveMore(html: string): string | undefined {
  const open: string[] = [];
  for (const { name, closing, start, end } of MORE.test(html) ? scanTags(html) : []) {
    if (name === "!" && MORE.test(html.slice(start, end))) {
      return open.reduceRight((above, name) => `${above}</${name}>`, html.slice(0, start).trimEnd());
    }
    if (closing) open.length = open.includes(name) ? open.lastIndexOf(name) : open.length;
    else if (name !== "!" && !voidElements.has(name) && html[end - 2] !== "/" && (name !== "p" || open.at(-1) !== name))
      open.push(name);
  }
  return undefined;
}

/** What stands above `<!--more-->`, or else the first paragraph. */
export function excerptOf(html: string): string {
  const above = aboveMore(html);
  return above === undefined ? (firstParagraph(html) ?? "") : withoutNotesAndAnchors(above);
}

const hasMore = (piece: Piece): boolean =>
  piece.kind === "part" ? piece.pieces.some(hasMore) : isAuthored(piece) && MORE.test(piece.text);

/** The excerpt of a body, if that is a paragraph of the translator's HTML that it starts with. */
export function plainExcerptOf(pieces: readonly Piece[]): string | undefined {
  const [first] = pieces;
  const isTranslated = first?.kind === "prose" || first?.kind === "block";
  return isTranslated && !pieces.some(hasMore) ? firstParagraph(first.text) : undefined;
}

/** HTML without the author's notes, as the minifier leaves a page. */
export function withoutHtmlComments(html: string): string {
  const comments = html.includes("<!--") ? [...scanTags(html)].filter(({ name }) => name === "!") : [];
  const notes = comments.filter(({ start, end }) => !isMeaningful(html.slice(start, end)));
  return splice(
    html,
    notes.map(({ start, end }) => ({ start, end, text: "" })),
  );
}

/** Tells whether a fragment such as `#map` names an element of this HTML. */
export function fragmentsOf(html: string): (fragment: string) => boolean {
  const ids = new Set(Array.from(scanTags(html), (tag) => `#${valueOfAttribute(tag, "id") ?? ""}`));
  return (fragment) => ids.has(fragment) || ids.has(percentDecoded(fragment));
}

/** Puts a word in the ids of footnotes, so that they differ from those of the page that shows this content. */
export function withOwnFootnotes(html: string, word: string): string {
  const edits = [...scanTags(html)].flatMap(({ attributes }) =>
    attributes.flatMap(({ name, raw, start, quote }) => {
      const [prefix] = (/^(?:id|href|aria-describedby)$/.test(name) && /^#?footnote-/.exec(raw)) || [];
      if (!prefix || prefix.startsWith("#") !== (name === "href")) return [];
      return insertion(start + quote.length + prefix.length, `${word}-`);
    }),
  );
  return splice(html, edits);
}
