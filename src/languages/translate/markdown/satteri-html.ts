import { quietly } from "../../../base/quietly.ts";
import { entity } from "../../../markup/escape.ts";
import { renderAlert } from "./alerts.ts";
import { escapeCode } from "./escape.ts";
import { isPlainInfo, renderCode } from "./fences.ts";
import type { Footnotes } from "./footnotes.ts";
import { renderHeading } from "./headings.ts";
import type { Formula, Formulas } from "./math.ts";
import { BLOCK_FORMULA, INLINE_FORMULA, type Prepared, SPACE } from "./satteri-source.ts";
import type { Translation } from "./translation.ts";
import type { Chunk } from "./types.ts";

// The author's own HTML is out of the way here, so every tag is spelled as Sätteri spells it and patterns can find it.

const RAW = /<!(\d+)>/g;
const SPACES = new RegExp(SPACE, "g");

const characters: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" };
const decode = (html: string): string =>
  html.includes("&") ? html.replace(/&(?:amp|lt|gt|quot|#x27);/g, (found) => characters[found] as string) : html;

/** Like `replace`, but it builds no new string unless `change` gives one, and most give none. */
function patch(html: string, pattern: RegExp, change: (match: RegExpExecArray) => string | undefined): string {
  let result = "";
  let done = 0;
  pattern.lastIndex = 0;
  for (let match = pattern.exec(html); match; match = pattern.exec(html)) {
    const changed = change(match);
    if (changed === undefined) continue;
    result += html.slice(done, match.index) + changed;
    done = pattern.lastIndex;
  }
  return done === 0 ? html : result + html.slice(done);
}

/** Gives attributes, task lists and aligned cells the markup that marked gives them. */
const MISSPELT = new RegExp(
  [
    /<(?:img src="[^"]*" alt="[^"]*"|a href="[^"]*"(?= title))(?: title="[^"]*")?>|<code class="[^"]*">/,
    /<(?:[ou]l|li)(?: start="\d+")? class="[^>]*>|<input [^>]*>|<t[dh] style="[^>]*>/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

function respell({ 0: tag }: RegExpExecArray): string | undefined {
  if (tag.startsWith("<input"))
    return `<input ${tag.includes("checked") ? 'checked="" ' : ""}disabled="" type="checkbox">`;
  if (tag.startsWith("<t")) return tag.replace('style="text-align: ', 'align="');
  if (/^<[oul]/.test(tag)) return tag.replace(/ class="[^"]*"/, "");
  const inside = tag.slice(1, -1);
  return /[<>]/.test(inside) ? `<${inside.replace(/[<>]/g, entity)}>` : undefined;
}

/** Sätteri makes a link of a bare address even between the author's own `<a>` and `</a>`. */
function unnestLinks(html: string, raw: readonly string[]): string {
  let isInLink = false;
  return patch(html, /<!(\d+)>|<a href="(?:mailto:|http:\/\/)??([^"]*)">\2<\/a>/g, ([, number, address]) => {
    const tag = number && /^<(\/?)a(?:\s[^<]*)?>$/i.exec(raw[Number(number)] ?? "");
    if (tag) isInLink = !tag[1];
    return isInLink ? address : undefined;
  });
}

function withCode(html: string, translation: Translation): string {
  const { hooks, options, formulas } = translation;
  const holdsPlaceholder = (text: string) => hooks.hasPlaceholders && hooks.code(text) !== text;
  const filled = hooks.hasPlaceholders
    ? patch(html, /(?<!<pre>)<code>([^<]*)/g, ({ 1: span = "" }) =>
        holdsPlaceholder(span) ? `<code>${escapeCode(hooks.code(decode(span)))}` : undefined,
      )
    : html;
  return patch(filled, /<pre><code(?: class="language-([^"]*)")?>([^<]*)<\/code><\/pre>\n/g, (match) => {
    const { 1: info = "", 2: block = "" } = match;
    const isDone =
      !options.highlight && !formulas && isPlainInfo(info) && !holdsPlaceholder(info) && !holdsPlaceholder(block);
    return isDone ? undefined : renderCode(decode(block), decode(info), translation);
  });
}

function withLinks(html: string, { hooks }: Translation): string {
  if (!hooks.mayLinkToSource(html)) return html;
  return patch(html, /<a href="([^"]*)/g, ({ 1: href = "" }) => {
    const url = decode(href);
    const changed = hooks.link(url);
    return changed === url ? undefined : `<a href="${escapeCode(changed)}`;
  });
}

function withFormulas(html: string, found: readonly Formula[], formulas: Formulas): string {
  const pattern = new RegExp(`${INLINE_FORMULA.source}| *${BLOCK_FORMULA.source}[ \t]*\n?`, "g");
  return patch(html, pattern, ([, inline, block]) => {
    const formula = found[Number(inline ?? block)];
    return formula && (block ? formulas.renderBlock(formula) : formulas.render(formula));
  });
}

function withAlerts(html: string): string {
  const outer: string[] = [];
  let inner = "";
  for (const part of html.split(/(<blockquote>\n|<\/blockquote>\n?)/)) {
    if (part === "<blockquote>\n") {
      outer.push(inner);
      inner = "";
    } else if (!part.startsWith("</blockquote>")) inner += part;
    else inner = outer.pop() + (renderAlert(inner) ?? `<blockquote>\n${inner}</blockquote>\n`);
  }
  return inner;
}

const NOTE_MARK = /<sup><a href="#user-content-fn-([^"]*)" id=[^>]*>\d+<\/a><\/sup>/g;
const BACK_LINK = /\s*<a href="#user-content-fnref-[^"]*" data-footnote-backref.*?<\/a>/g;

/** Replaces Sätteri's marks and list. `then` finishes each stretch of HTML once its marks are in place. */
function withFootnotes(html: string, footnotes: Footnotes, then: (html: string) => string): string {
  const labelOf = (id: string) =>
    footnotes.spelling(quietly(() => decodeURIComponent(decode(id)).replaceAll(SPACE, " ")) ?? id);
  const withMarks = (part: string) => then(part.replace(NOTE_MARK, (_, id) => footnotes.mark(labelOf(id))));
  const [body = "", list = ""] = html.split("<section data-footnotes");
  const notes = new Map<string, string>();
  for (const item of list.split('<li id="user-content-fn-').slice(1)) {
    const id = item.slice(0, item.indexOf('"'));
    const inner = item.slice(`${id}">\n`.length, item.lastIndexOf("</li>"));
    notes.set(labelOf(id), inner.replace(BACK_LINK, ""));
  }
  return withMarks(body) + footnotes.list((label) => withMarks(notes.get(label) ?? ""));
}

/** Cuts the HTML around each top-level block that holds some of the author's own. */
function chunksOf(html: string, restore: (html: string) => string): Chunk[] {
  const chunks: Chunk[] = [];
  let [depth, done, blockStart, isPlain] = [0, 0, 0, true];
  const boundary = /<(?:(\/?)(?:p|h[1-6]|[ou]l|blockquote|table|div|figure|section)\b[^>]*|!\d+)>\n?/g;
  for (let match = boundary.exec(html); match; match = boundary.exec(html)) {
    if (depth === 0) blockStart = match.index;
    if (match[1] === undefined) isPlain = false;
    else depth += match[1] ? -1 : 1;
    if (depth > 0 || isPlain) continue;
    if (blockStart > done) chunks.push({ html: html.slice(done, blockStart), isPlain: true });
    [done, isPlain] = [boundary.lastIndex, true];
    chunks.push({ html: restore(html.slice(blockStart, done)), isPlain: false });
  }
  if (done < html.length) chunks.push({ html: html.slice(done), isPlain: true });
  return chunks;
}

/** Applies every feature to Sätteri's HTML. `raw` holds the author's HTML, by the numbers in its placeholders. */
export function finish(given: string, source: Prepared, raw: readonly string[], translation: Translation): Chunk[] {
  const { hooks, footnotes, formulas } = translation;
  const restore = (html: string) => html.replace(RAW, (_, number) => raw[number]?.replace(SPACES, " ") ?? "");
  // A heading's id is made from the author's HTML too.
  const headingId = (html: string) => hooks.headingId(restore(html));
  const forHeadings = raw.length > 0 ? { ...translation, hooks: { ...hooks, headingId } } : translation;
  const withHeadings = (html: string) =>
    patch(html, /<h([1-6])>(.*?)<\/h\1>\n?/gs, ([, level, inner = ""]) =>
      renderHeading(Number(level), inner, forHeadings),
    );

  let html = patch(given.replace(SPACES, " "), MISSPELT, respell);
  if (raw.length > 0 && /<a\s/i.test(raw.join())) html = unnestLinks(html, raw);
  html = withLinks(withCode(html, translation), translation);
  if (formulas && source.formulas.length > 0) html = withFormulas(html, source.formulas, formulas);
  if (/\[!/.test(source.text)) {
    // The author's own line break may end an alert's mark.
    const asBreak = (hidden: string, number: string) => (raw[Number(number)] === "<br>" ? "<br>" : hidden);
    html = withAlerts(html.replace(/(?<=<p>\[![a-z]+\])<!(\d+)>/gi, asBreak));
  }
  html = footnotes ? withFootnotes(html, footnotes, withHeadings) : withHeadings(html);
  return raw.length > 0 ? chunksOf(html, restore) : html ? [{ html, isPlain: true }] : [];
}
