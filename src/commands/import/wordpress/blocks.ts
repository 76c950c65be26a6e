import { Mistake } from "../../../base/diagnostic.ts";
import { formatSize, limits } from "../../../base/limits.ts";
import { quietly } from "../../../base/quietly.ts";
import { escapeHtml } from "../../../markup/escape.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { findAttribute, scanTags, type Tag } from "../../../markup/tags.ts";
import { withParagraphs } from "./paragraphs.ts";
import type { Surroundings } from "./shortcodes.ts";
import { themeColoursIn } from "./styles.ts";

export const hasBlocks = (html: string): boolean => html.includes("<!-- wp:");

const readJson = (text = ""): Record<string, unknown> => Object(quietly(() => JSON.parse(text)));

function footnotesOf(json?: string): string {
  const notes = Object.values(readJson(json)).map((note) => {
    const { id, content = "" } = Object(note);
    const anchor = escapeHtml(String(id));
    return `<li id="${anchor}">${content} <a href="#${anchor}-link" aria-label="Back to the text">↩︎</a></li>`;
  });
  return notes.length > 0 ? `<ol class="footnotes">${notes.join("")}</ol>` : "";
}

/** A comment that opens a block, closes one, or is a whole one. */
interface Marker {
  block: string;
  kind: "open" | "close" | "whole";
  settings: Record<string, unknown>;
}

type Convert = (html: string, around: Surroundings, within: string[]) => string;

const commentOf = (html: string, { name, start, end }: Tag) =>
  name === "!" ? html.slice(start + "<!--".length, end - "-->".length).trim() : "";

function markerOf(comment: string): Marker | undefined {
  const [, closes, block, json, isWhole] = /^(\/?)wp:(?:core\/)?(\S+)(.*?)(\/?)$/s.exec(comment) ?? [];
  if (block) return { block, kind: closes ? "close" : isWhole ? "whole" : "open", settings: readJson(json) };
  return undefined;
}

/** The Block Visibility plugin has a setting of the same name, whose conditions may keep a block for members. */
function isHidden({ block, settings }: Marker): boolean {
  const { hideBlock, controlSets } = Object(settings.blockVisibility);
  const isSwitchedOff = Object(settings.metadata).blockVisibility === false || hideBlock === true;
  return isSwitchedOff || controlSets?.length > 0 || block === "query-no-results";
}

/** Where the hidden blocks are. As in WordPress, any closing marker ends the innermost block. */
function* hiddenBlocks(html: string): Generator<Edit> {
  let [start, depth] = [0, 0];
  for (const tag of scanTags(html)) {
    const marker = markerOf(commentOf(html, tag));
    if (!marker || (depth === 0 && (marker.kind === "close" || !isHidden(marker)))) continue;
    if (depth === 0) start = tag.start;
    depth += { open: 1, close: -1, whole: 0 }[marker.kind];
    if (depth === 0) yield { start, end: tag.end, text: "" };
  }
  if (depth > 0) yield { start, end: html.length, text: "" };
}

/** The classes of a row, a stack or a grid, which WordPress added at each request. */
function layoutClasses({ settings }: Marker): string {
  const { type, orientation, flexWrap, justifyContent, verticalAlignment, columnCount } = Object(settings.layout);
  if (type !== "flex" && type !== "grid") return "";
  const classes = [
    `is-layout-${type}`,
    orientation === "vertical" && "is-vertical",
    flexWrap === "nowrap" && "is-nowrap",
    justifyContent && `is-content-justification-${justifyContent}`,
    verticalAlignment && `is-vertically-aligned-${verticalAlignment}`,
    columnCount && `columns-${columnCount}`,
  ];
  return classes.filter((name) => name && /^[\w-]+$/.test(name)).join(" ");
}

/** A block with no markup of its own, which WordPress drew at each request. */
function drawn({ block, settings }: Marker, around: Surroundings, reuse: (id: string) => string | undefined): string {
  const { ref, url, label, service } = settings;
  const reused = block === "block" ? reuse(String(ref)) : undefined;
  if (reused !== undefined) return reused;
  if (block === "footnotes") return footnotesOf(around.footnotes);
  if (block === "social-link" && typeof url === "string") {
    return `<li><a href="${escapeHtml(url)}">${escapeHtml(String(label ?? service ?? url))}</a></li>`;
  }
  around.note("blocks that WordPress draws at each request, such as a search box or the latest posts, are left out");
  return "";
}

/** Takes out the comments that mark blocks, the teaser's end and page breaks. `within` are reusable blocks' ids. */
function withoutMarkers(
  html: string,
  around: Surroundings,
  within: string[],
  convert: Convert = withoutMarkers,
): string {
  function reuse(id: string): string | undefined {
    const content = within.includes(id) ? undefined : around.block(id);
    return content && convert(content, around, [...within, id]);
  }
  const edits: Edit[] = [];
  let [size, layout] = [html.length, ""];
  for (const tag of scanTags(html)) {
    const { start, end } = tag;
    const classes = findAttribute(tag, "class");
    if (layout && classes?.quote) edits.push({ start: classes.end - 1, end: classes.end - 1, text: ` ${layout}` });
    for (const name of themeColoursIn(classes?.raw)) around.note(`the theme's colour "${name}" is not converted`);
    const comment = commentOf(html, tag);
    const marker = markerOf(comment);
    layout = marker?.kind === "open" ? layoutClasses(marker) : "";
    if (!marker && !/^(?:more\b|noteaser$|nextpage$)/.test(comment)) continue;
    if (comment === "nextpage") around.note("posts of several pages became one page each");
    if (typeof Object(marker?.settings.metadata).blockVisibility === "object") {
      around.note("blocks that were hidden at some screen sizes now show at all of them");
    }
    if (Object(marker?.settings.style).background?.backgroundImage)
      around.note("blocks' background images are left out");
    let text = marker?.kind === "whole" ? drawn(marker, around, reuse) : "";
    if (comment === "nextpage") text = "\n\n";
    // These two hold classic text, which has no paragraphs yet.
    const opening =
      marker?.kind === "close" && /^(?:shortcode|freeform)$/.test(marker.block) ? edits.at(-1) : undefined;
    if (opening) edits.push({ start: opening.end, end, text: withParagraphs(html.slice(opening.end, start)) });
    else edits.push({ start, end, text });
    size += text.length;
    if (size > limits.source) throw new Mistake(`it is over ${formatSize(limits.source)}`);
  }
  return splice(html, edits);
}

/** The markup of the blocks that visitors saw. That of the others is set aside. */
export function visibleBlocks(html: string, around: Surroundings, within: string[] = []): string {
  const hidden = [...hiddenBlocks(html)];
  for (const { start, end } of hidden) {
    const markup = withoutMarkers(html.slice(start, end), { ...around, note() {} }, within).trim();
    if (markup && markup !== "<p></p>") around.setAside(markup);
  }
  return withoutMarkers(splice(html, hidden), around, within, visibleBlocks);
}
