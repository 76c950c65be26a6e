import { voidElements } from "../markup/html-tokens.ts";
import { type Edit, splice } from "../markup/splice.ts";
import { findAttribute, scanTags, type Tag } from "../markup/tags.ts";
import { firstParagraph } from "../markup/text.ts";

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

/** Links of headings, and the ids of footnote marks, would repeat on a page that shows many excerpts. */
function* repeatedParts(html: string): Generator<Edit> {
  let link: Tag | undefined;
  for (const tag of scanTags(html)) {
    if (tag.name !== "a") continue;
    const id = findAttribute(tag, "id");
    if (link) yield { start: link.start, end: tag.end, text: "" };
    else if (id?.raw.startsWith("footnote-")) yield { start: id.start - " id=".length, end: id.end, text: "" };
    link = findAttribute(tag, "class")?.raw === "heading-link" ? tag : undefined;
  }
}

/** What stands above `<!--more-->`, or else the first paragraph that is no footnote. */
export function excerptOf(html: string): string {
  const notes = html.search(/<section class="?footnotes\b/);
  const excerpt = aboveMore(html) ?? firstParagraph(notes < 0 ? html : html.slice(0, notes)) ?? "";
  return /footnote-|heading-link/.test(excerpt) ? splice(excerpt, repeatedParts(excerpt)) : excerpt;
}

/** Puts a word in the ids of footnotes, so that they differ from those of the page that shows this content. */
export function withOwnFootnotes(html: string, word: string): string {
  const edits = [...scanTags(html)].flatMap(({ attributes }) =>
    attributes.flatMap(({ name, raw, start, quote }) => {
      const [prefix] = (/^(?:id|href|aria-describedby)$/.test(name) && /^#?footnote-/.exec(raw)) || [];
      if (!prefix || prefix.startsWith("#") !== (name === "href")) return [];
      const at = start + quote.length + prefix.length;
      return { start: at, end: at, text: `${word}-` };
    }),
  );
  return splice(html, edits);
}
