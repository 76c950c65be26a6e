import { voidElements } from "../../../markup/html-tokens.ts";
import { scanTags } from "../../../markup/tags.ts";

/** What the first paragraph of a block quote starts with, as the author wrote it, to make the quote an alert. */
export const ALERT_MARK = /^\[!(note|tip|important|warning|caution)\](?=\s|<\/p>|<br>|$)/i;

/** The alert for a block quote with this inner HTML, if it is one. */
export function renderAlert(body: string): string | undefined {
  const [mark, written] = (body.startsWith("<p>[!") && ALERT_MARK.exec(body.slice("<p>".length))) || [];
  if (!mark || !written) return undefined;
  const kind = written.toLowerCase();
  const after = body.slice("<p>".length + mark.length);
  const end = endOfLine(after);
  const title = after.slice(0, end).trim() || kind.charAt(0).toUpperCase() + kind.slice(1);
  const rest = `<p>${after.slice(end).replace(/^(?:<br>)?\s*/, "")}`.replace(/^<p><\/p>\n/, "");
  return `<div class="markdown-alert markdown-alert-${kind}">\n<p class="markdown-alert-title">${title}</p>\n${rest}</div>\n`;
}

/** Where the first line of a paragraph ends. An element that goes on past a line break stays whole. */
function endOfLine(html: string): number {
  let depth = 0;
  let done = 0;
  for (const { name, closing, start, end } of scanTags(html)) {
    const lineBreak = depth > 0 ? -1 : html.slice(done, start).indexOf("\n");
    if (lineBreak >= 0) return done + lineBreak;
    if (name === "p" || (name === "br" && depth <= 0)) return start;
    if (name !== "!" && !voidElements.has(name)) depth += closing ? -1 : 1;
    done = end;
  }
  return html.length;
}
