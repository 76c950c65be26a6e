import { BLOCK_ELEMENTS } from "./blocks.ts";
import { decodeHTML } from "./entities.ts";
import { withLinearMath } from "./linear-math.ts";
import { splice } from "./splice.ts";
import { attributeValue, findAttribute, scanTags, type Tag } from "./tags.ts";

/** The elements that end a paragraph and keep words apart. */
const blocks = new Set([...BLOCK_ELEMENTS, "body", "td", "th", "tr"]);

/** An `annotation` repeats a formula as TeX. */
const unseen = new Set(["script", "style", "annotation"]);

/** Markdown's footnote marks and heading links, which are no part of the text that they follow. */
const isMark = (tag: Tag): boolean =>
  tag.name === "a" &&
  tag.attributes.some(
    ({ name, raw }) => /^data-footnote-(?:\w+-)?ref$/.test(name) || (name === "class" && raw === "heading-link"),
  );

/** HTML without footnote marks and heading links, which lead nowhere in an excerpt. */
export function withoutNotesAndAnchors(html: string): string {
  if (!html.includes("data-footnote-") && !html.includes("heading-link")) return html;
  const tags = [...scanTags(html)];
  const edits = tags.flatMap((tag, index) => {
    const [before, end, after] = [tags[index - 1], tags[index + 1], tags[index + 2]];
    if (!isMark(tag) || end?.name !== "a" || !end.closing) return [];
    const isRaised = before?.name === "sup" && before.end === tag.start && after?.name === "sup";
    const start = isRaised ? before.start : tag.start - Number(html[tag.start - 1] === " ");
    return { start, end: isRaised ? after.end : end.end, text: "" };
  });
  return splice(html, edits);
}

/** What a reader would see, on one line. */
export function plainText(given: string): string {
  const html = given.includes("<math") ? withLinearMath(given) : given;
  let text = "";
  let done = 0;
  let seen = true;
  for (const tag of html.includes("<") ? scanTags(html) : []) {
    if (seen) text += decodeHTML(html.slice(done, tag.start));
    if (tag.name === "br" || blocks.has(tag.name)) text += " ";
    seen = tag.closing || !(unseen.has(tag.name) || isMark(tag));
    done = tag.end;
  }
  if (seen) text += decodeHTML(html.slice(done));
  return text.replace(/[\t\n\f\r ]+/g, " ").trim();
}

/** The text of a heading's inner HTML, without its number. One that is only pictures has their `alt` text. */
export function headingText(inner: string): string {
  const html = inner.replace(/^<span class="?heading-num"?>[\d.]+<\/span>/, "");
  const altOf = (tag: Tag) => {
    const alt = tag.name === "img" && findAttribute(tag, "alt");
    return alt ? attributeValue(alt) : [];
  };
  return plainText(html) || [...scanTags(html)].flatMap(altOf).join(" ").replace(/\s+/g, " ").trim();
}

export interface Heading {
  tag: Tag;
  level: number;
  inner: string;
}

/** The heading that Markdown puts above its footnotes is for screen readers, and is not the author's. */
const labelsFootnotes = (tag: Tag): boolean => /^footnote-(?:\w+-)?label$/.test(findAttribute(tag, "id")?.raw ?? "");

export function* headings(html: string): Generator<Heading> {
  let open: Tag | undefined;
  const heading = (tag: Tag, end?: number) => ({ tag, level: Number(tag.name[1]), inner: html.slice(tag.end, end) });
  let templates = 0;
  for (const tag of scanTags(html)) {
    if (tag.name === "template") templates += tag.closing ? -1 : 1;
    if (templates > 0 || !/^h[1-6]$/.test(tag.name)) continue;
    // As in a browser, the tag of any heading ends the open one.
    if (open) yield heading(open, tag.start);
    open = tag.closing || labelsFootnotes(tag) ? undefined : tag;
  }
  if (open) yield heading(open);
}

/** The text of the first `h1`, or else of the first heading. */
export function titleIn(html: string): string | undefined {
  let first: string | undefined;
  const hasTop = /<h1/i.test(html);
  for (const { level, inner } of hasTop || /<h[2-6]/i.test(html) ? headings(html) : []) {
    const text = (level === 1 || !first) && headingText(inner);
    if (text && (level === 1 || !hasTop)) return text;
    first ||= text || undefined;
  }
  return first;
}

/** The first `<p>` element that is neither a footnote nor an alert's title, given its end tag if the author left that out. */
export function firstParagraph(html: string): string | undefined {
  let start: number | undefined;
  for (const tag of scanTags(html)) {
    if (start !== undefined && blocks.has(tag.name))
      return withoutNotesAndAnchors(`${html.slice(start, tag.start)}</p>`);
    if (tag.name === "section" && findAttribute(tag, "data-footnotes")) return undefined;
    if (tag.name === "p" && !tag.closing && findAttribute(tag, "class")?.raw !== "markdown-alert-title")
      start = tag.start;
  }
  return start === undefined ? undefined : withoutNotesAndAnchors(`${html.slice(start)}</p>`);
}
