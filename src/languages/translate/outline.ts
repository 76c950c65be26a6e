import { TextError } from "../../base/text-error.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { byStart, type Edit, insertion, splice } from "../../markup/splice.ts";
import { attributeValue, findAttribute, scanTags, type Tag } from "../../markup/tags.ts";
import { type Heading, headings, headingText } from "../../markup/text.ts";

/** The `<toc />` tag, and the span that the list replaces. */
interface Toc {
  tag: Tag;
  start: number;
  end: number;
}

interface TocSettings {
  showNumbers: boolean;
  firstNumber: number;
  list: string;
  highest: number;
  lowest: number;
  /** Markup for the outer list's start tag. */
  attributes: string;
}

interface Entry extends Heading {
  number: string;
  id: string;
}

/** `heading` is the text of the heading at fault. */
type Warn = (message: string, heading: string, hint: string) => void;

export const hasToc = (html: string): boolean => findToc(html) !== undefined;

/** Numbers the headings, gives them ids, and replaces the first `<toc />` with a list of links to them. */
export function outline(given: string, warn: Warn): string {
  // A layout's outline replaces the numbers that its page gave.
  const html = given.replace(/<span class="heading-num">[\d.]+<\/span>/g, "");
  const toc = findToc(html);
  const settings = readSettings(html, toc?.tag);
  const entries = numberHeadings(html, settings, warn);
  const edits = entries.flatMap((entry) => markHeading(html, entry, settings));
  if (toc) edits.push({ start: toc.start, end: toc.end, text: printList(entries, settings) });
  return splice(html, edits.sort(byStart));
}

function findToc(html: string): Toc | undefined {
  if (!/<toc[\s/>]/i.test(html)) return undefined;
  let previous: Tag | undefined;
  for (const tag of scanTags(html)) {
    if (tag.name === "toc" && !tag.closing) {
      const end = tag.end + (/^\s*<\/toc\s*>/i.exec(html.slice(tag.end))?.[0].length ?? 0);
      // Markdown and Textile may have put the tag in a paragraph, which cannot hold a list.
      const [paragraphEnd] = /^\s*<\/p\s*>/i.exec(html.slice(end)) ?? [];
      if (paragraphEnd && previous?.name === "p" && !previous.closing && !html.slice(previous.end, tag.start).trim()) {
        return { tag, start: previous.start, end: end + paragraphEnd.length };
      }
      return { tag, start: tag.start, end };
    }
    previous = tag;
  }
  return undefined;
}

function readSettings(html: string, tag: Tag | undefined): TocSettings {
  const read = (name: string): string | undefined => {
    const attribute = tag && findAttribute(tag, name);
    if (!attribute) return undefined;
    // To HTML the slash in `<toc toc_style=ul/>` is part of the value, but no author means that.
    const touchesEnd = !attribute.quote && attribute.end === tag.end - 1;
    return touchesEnd ? attributeValue(attribute).replace(/\/$/, "") : attributeValue(attribute);
  };
  const refuse = (name: string, hint: string) =>
    new TextError(`${name} cannot be "${read(name)}"`, tag?.start ?? 0, hint, html.slice(tag?.start, tag?.end));

  const list = read("toc_style")?.trim().toLowerCase() ?? "ol";
  if (list !== "ol" && list !== "ul") throw refuse("toc_style", 'write "ol" or "ul"');

  const start = read("numbering_start")?.trim() ?? "1";
  if (!/^\d{1,9}$/.test(start)) throw refuse("numbering_start", 'write a whole number, such as "3"');
  const firstNumber = Number(start);

  const range = /^\s*h([1-6])\s*-\s*h([1-6])\s*$/i.exec(read("toc_range") ?? "h1-h6");
  const [highest, lowest] = [Number(range?.[1]), Number(range?.[2])];
  if (!range || highest > lowest) throw refuse("toc_range", 'write the top heading and the deepest, such as "h2-h4"');

  let attributes = "";
  for (const name of ["class", "style", "id"]) {
    const value = read(name);
    if (value !== undefined) attributes += ` ${name}="${escapeHtml(value)}"`;
  }
  if (list === "ol" && firstNumber !== 1) attributes += ` start="${firstNumber}"`;
  return { showNumbers: !/off/i.test(read("numbering") ?? ""), firstNumber, list, highest, lowest, attributes };
}

function numberHeadings(html: string, { highest, lowest, firstNumber }: TocSettings, warn: Warn): Entry[] {
  const inRange = [...headings(html)].filter(({ level }) => level >= highest && level <= lowest);
  let top = inRange[0]?.level ?? highest;
  let counters = [firstNumber - 1];
  return inRange.map((heading) => {
    if (heading.level < top) {
      warnOfOrder(heading, top, warn);
      top = heading.level;
    }
    const depth = heading.level - top;
    // A level that was skipped counts as 1.
    const above = Array.from({ length: depth }, (_, index) => counters[index] ?? 1);
    counters = [...above, (counters[depth] ?? 0) + 1];
    const ownId = findAttribute(heading.tag, "id");
    const id = ownId?.raw ? attributeValue(ownId) : `h${counters.join("_")}`;
    return { ...heading, number: counters.join("."), id };
  });
}

function warnOfOrder({ tag, inner }: Heading, top: number, warn: Warn): void {
  const text = headingText(inner);
  const message = `headings out of order: the ${tag.name} "${text}" is above the first heading, an h${top}`;
  const hint = `start with an ${tag.name}, or leave this one out with <toc toc_range="h${top}-h6" />`;
  warn(message, text, hint);
}

/** A heading in Markdown, Gemtext, Textile or HTML. */
const HEADING_SOURCE = /^[ \t>]*#{1,6}(?![#!]).*|^h[1-6]\S*\. .*|^.+(?=\n[=-]+[ \t]*$)|<h[1-6][\s>].*/gim;

/** The offset in a source of the heading that best matches this text, or -1. */
export function findHeading(source: string, text: string): number {
  const wordsOf = (line: string): string[] => line.match(/[\p{L}\p{N}]+/gu) ?? [];
  const wanted = wordsOf(text);
  const found = [...source.matchAll(HEADING_SOURCE)]
    .map(({ 0: line, index }) => ({ index, words: wordsOf(line) }))
    .filter(({ words }) => wanted.every((word) => words.includes(word)));
  return found.sort((a, b) => a.words.length - b.words.length)[0]?.index ?? -1;
}

function markHeading(html: string, { tag, id, number }: Entry, { showNumbers }: TocSettings): Edit[] {
  const edits = showNumbers ? [insertion(tag.end, `<span class="heading-num">${number}</span>`)] : [];
  const ownId = findAttribute(tag, "id");
  if (!ownId) edits.push(insertion(tag.attributes.at(-1)?.end ?? tag.start + "<h1".length, ` id="${id}"`));
  else if (!ownId.raw) {
    const equals = ownId.quote || html[ownId.start - 1] === "=" ? "" : "=";
    edits.push({ start: ownId.start, end: ownId.end, text: `${equals}"${id}"` });
  }
  return edits;
}

/** A heading's text, with its formulas whole. */
function labelOf(inner: string): string {
  const formulas: string[] = [];
  const text = headingText(
    inner.replace(/<math[\s>].*?<\/math>/gis, (math) => `\ue000${formulas.push(math) - 1}\ue001`),
  );
  return escapeHtml(text).replace(/\ue000(\d+)\ue001/g, (whole, index) => formulas[index] ?? whole);
}

/** Each entry goes under the nearest earlier one that is shallower. */
function printList(entries: Entry[], { list, attributes }: TocSettings): string {
  let next = 0;
  const listBelow = (level: number, listAttributes = ""): string => {
    let items = "";
    for (let entry = entries[next]; entry && entry.level > level; entry = entries[next]) {
      next++;
      const link = `<a href="#${escapeHtml(entry.id)}">${labelOf(entry.inner)}</a>`;
      items += `<li>${link}${listBelow(entry.level)}</li>`;
    }
    return items && `<${list}${listAttributes}>${items}</${list}>`;
  };
  return listBelow(0, attributes);
}
