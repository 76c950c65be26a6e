import { Marked, type Token } from "marked";
import type { Source } from "../../../../base/diagnostic.ts";
import { scanTags } from "../../../../markup/tags.ts";
import type { Conversion } from "../../conversion.ts";

type Difference = [what: string, inInk: string];

/** The outermost HTML element that is open. Ink copies all up to its end tag, and CommonMark up to a blank line. */
interface Open {
  name: string;
  depth: number;
}

function hasTextOutside(html: string, open: Open): boolean {
  let [outside, done] = ["", 0];
  for (const { name, closing, start, end } of scanTags(html)) {
    if (open.depth === 0) [open.name, outside] = [name, outside + html.slice(done, start)];
    const isVoid = /^(?:!|br|hr|img|input|link|meta)$/.test(name) || html[end - 2] === "/";
    if (name === open.name && !isVoid) open.depth = Math.max(0, open.depth + (closing ? -1 : 1));
    done = end;
  }
  return /\S/.test(outside + (open.depth === 0 ? html.slice(done) : ""));
}

function differenceIn(token: Token, open: Open): Difference | undefined {
  const { type, raw } = token;
  if (type === "html") return hasTextOutside(raw, open) ? ["text straight after HTML", "is Markdown"] : undefined;
  if (type === "space") return undefined;
  if (open.depth > 0) {
    hasTextOutside(raw, open);
    return ["Markdown inside an HTML element", "stays as typed"];
  }
  if (type === "list" && token.loose) return ["a blank line in a list", "ends the list"];
  if (type === "code" && token.codeBlockStyle) return ["indented text", "is not code"];
  if (type !== "paragraph") return undefined;
  if (/^\s*\|/.test(raw)) return ["a table with no header row", "is a table"];
  return token.tokens?.[0]?.type === "html" ? ["a line that starts with inline HTML", "gets no <p>"] : undefined;
}

/** Names what Ink, Alternator's Markdown parser, reads unlike CommonMark. The Markdown starts at `offset`. */
export function reportInk(conversion: Conversion, source: Source, offset: number): void {
  const open = { name: "", depth: 0 };
  for (const token of new Marked().lexer(source.text.slice(offset))) {
    offset = Math.max(offset, source.text.indexOf(token.raw, offset));
    const [what, inInk] = differenceIn(token, open) ?? [];
    if (what) conversion.unconverted(what, { source, offset }, `in Alternator it ${inInk}, unlike in CommonMark`);
    offset += token.raw.length;
  }
}
