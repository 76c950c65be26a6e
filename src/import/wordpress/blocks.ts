import { escapeHtml } from "../../markup/escape.ts";
import { type Edit, splice } from "../../markup/splice.ts";
import { scanTags } from "../../markup/tags.ts";
import { Mistake } from "../../source/diagnostic.ts";
import { formatSize, limits } from "../../source/limits.ts";
import { withParagraphs } from "./paragraphs.ts";
import type { Surroundings } from "./shortcodes.ts";

export const hasBlocks = (html: string): boolean => html.includes("<!-- wp:");

function readJson(text = ""): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

function footnotesOf(json?: string): string {
  const notes = Object.values(readJson(json)).map((note) => {
    const { id, content = "" } = Object(note);
    const anchor = escapeHtml(String(id));
    return `<li id="${anchor}">${content} <a href="#${anchor}-link" aria-label="Back to the text">↩︎</a></li>`;
  });
  return notes.length > 0 ? `<ol class="footnotes">${notes.join("")}</ol>` : "";
}

/** A block with no markup of its own, which WordPress drew at each request. */
function drawn(name: string, json: string, around: Surroundings, within: string[]): string {
  const { ref, url, label, service } = readJson(json);
  const reused = name === "block" && !within.includes(String(ref)) ? around.block(String(ref)) : undefined;
  if (reused !== undefined) return withoutMarkers(reused, around, [...within, String(ref)]);
  if (name === "footnotes") return footnotesOf(around.footnotes);
  if (name === "social-link" && typeof url === "string") {
    return `<li><a href="${escapeHtml(url)}">${escapeHtml(String(label ?? service ?? url))}</a></li>`;
  }
  around.note("blocks that WordPress draws at each request, such as a search box or the latest posts, are left out");
  return "";
}

/** Takes out the comments that mark blocks, the teaser's end and page breaks. */
export function withoutMarkers(html: string, around: Surroundings, within: string[] = []): string {
  const edits: Edit[] = [];
  let size = html.length;
  for (const { name, start, end } of scanTags(html)) {
    if (name !== "!") continue;
    const comment = html.slice(start + "<!--".length, end - "-->".length).trim();
    const [, slash, block, rest = ""] = /^(\/?)wp:(\S+)(.*)$/s.exec(comment) ?? [];
    if (!block && !/^(?:more\b|noteaser$|nextpage$)/.test(comment)) continue;
    if (comment === "nextpage") around.note("posts of several pages became one page each");
    let text = block && rest.endsWith("/") ? drawn(block, rest.slice(0, -1), around, within) : "";
    if (comment === "nextpage") text = "\n\n";
    // These two hold classic text, which has no paragraphs yet.
    const opening = slash && (block === "shortcode" || block === "freeform") ? edits.at(-1) : undefined;
    if (opening) edits.push({ start: opening.end, end, text: withParagraphs(html.slice(opening.end, start)) });
    else edits.push({ start, end, text });
    size += text.length;
    if (size > limits.source) throw new Mistake(`it is over ${formatSize(limits.source)}`);
  }
  return splice(html, edits);
}
