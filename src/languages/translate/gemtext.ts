import { escapeHtml } from "../../markup/escape.ts";
import type { Hooks } from "./types.ts";

/** One line's HTML, and the element it shares with neighbours of its kind. */
interface Line {
  html: string;
  parent?: "ul" | "blockquote";
}

/** Follows version 0.24.1 of the Gemtext specification. */
export function gemtextToHtml(text: string, hooks: Hooks): string {
  let html = "";
  let open: Line["parent"];
  for (const line of translateLines(text.trimEnd().split(/\r?\n/), hooks)) {
    if (line.parent !== open) html += (open ? `</${open}>\n` : "") + (line.parent ? `<${line.parent}>\n` : "");
    open = line.parent;
    if (line.html) html += `${line.html}\n`;
  }
  return open ? `${html}</${open}>\n` : html;
}

function* translateLines(lines: string[], hooks: Hooks): Generator<Line> {
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (line.startsWith("```")) {
      const first = ++at;
      while (at < lines.length && !lines[at]?.startsWith("```")) at++;
      yield { html: preformatted(lines.slice(first, at).join("\n"), line.slice(3).trim(), hooks) };
    } else if (line.trim()) {
      yield translateLine(line, hooks);
    } else {
      // Blank lines must not be collapsed. A paragraph's margin already shows the first of a run.
      yield { html: lines[at - 1]?.trim() === "" ? "<br />" : "" };
    }
  }
}

function translateLine(line: string, hooks: Hooks): Line {
  if (hooks.isBlock(line.trim())) return { html: line.trim() };
  const textAfter = (marker: string) => escapeHtml(line.slice(marker.length).trim());

  const [link, url] = /^=>[ \t]*([^ \t]+)/.exec(line) ?? [];
  if (link && url) {
    return { html: `<p><a href="${escapeHtml(hooks.link(url))}">${textAfter(link) || escapeHtml(url)}</a></p>` };
  }
  const [hashes] = /^#{1,3}/.exec(line) ?? [];
  if (hashes) return { html: `<h${hashes.length}>${textAfter(hashes)}</h${hashes.length}>` };
  if (line.startsWith("* ")) return { html: `<li>${textAfter("* ")}</li>`, parent: "ul" };
  if (line.startsWith(">")) {
    const quote = textAfter(">");
    return { html: quote && `<p>${quote}</p>`, parent: "blockquote" };
  }
  return { html: `<p>${escapeHtml(line)}</p>` };
}

function preformatted(text: string, alt: string, hooks: Hooks): string {
  // A label needs a role to be announced. Unlike `img`, `figure` leaves the text readable, and it may be code.
  const label = alt && ` role="figure" aria-label="${escapeHtml(hooks.code(alt))}"`;
  // Browsers drop a line break that directly follows `<pre>`.
  return `<pre${label}>${escapeHtml(hooks.code(text)).replace(/^\n/, "\n\n")}</pre>`;
}
