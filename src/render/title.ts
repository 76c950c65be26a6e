import { type FileType, formatOf } from "../formats/index.ts";
import { markup, opening, type Part } from "../macros/pieces.ts";
import type { Node } from "../macros/tree.ts";
import { firstHeading, headings, headingText } from "../markup/text.ts";
import type { RenderContext } from "./context.ts";
import { translate } from "./translate.ts";

/** Stands for a call while the text around it is searched. */
const CALL = "\ue000";

function findHeading(text: string, type: FileType): [start: number, end: number] | undefined {
  const pattern = formatOf(type).heading;
  if (pattern) {
    for (const { index, groups } of text.matchAll(pattern.global ? pattern : new RegExp(pattern, `${pattern.flags}g`)))
      if (groups?.heading) return [index, index + groups.heading.length];
  } else if (/<h[1-6]/i.test(text)) {
    for (const { tag, inner } of headings(text)) return [tag.start, tag.end + inner.length];
  }
  return undefined;
}

const titleIn = (html: string): string | undefined => headingText(firstHeading(html) ?? "") || undefined;

/** The first heading that stands in the file itself. Nothing else of the body is rendered but the `SET`s above it. */
export async function ownTitle(
  nodes: readonly Node[],
  type: FileType,
  makeContext: () => RenderContext,
): Promise<string | undefined> {
  const texts = nodes.map((node) => (node.kind !== "call" ? node.text : node.tookLines ? `${CALL}\n\n` : CALL));
  const text = texts.join("");
  const [start, end] = findHeading(text, type) ?? [];
  if (start === undefined || end === undefined) return undefined;
  const simple =
    type === "markdown" && /^#+ +([\p{L}\p{N}](?:[ ,:?]? ?[\p{L}\p{N}])*)$/u.exec(text.slice(start, end).slice(0, 200));
  if (simple && end - start < 200 && !text.slice(start, end).includes("  ")) return simple[1];

  let at = 0;
  const wanted = nodes.flatMap((node, index): Node[] => {
    const from = at;
    at += texts[index]?.length ?? 0;
    if (from >= end) return [];
    if (node.kind === "call") return from >= start || (node.name === "SET" && !node.word) ? [node] : [];
    return at > start ? [{ ...node, text: node.text.slice(Math.max(0, start - from), end - from) }] : [];
  });
  const context = makeContext();
  // A footnote mark is one only if its note is defined.
  const notes = type === "markdown" ? (text.match(/^ {0,3}\[\^[^\]\n]+\]:/gm) ?? []) : [];
  const definitions = notes.length > 0 ? [markup(`\n\n${notes.join("\n")}`)] : [];
  const pieces = await translate(type, [...(await context.expand(wanted)), ...definitions], context);
  const html = await context.text(await context.flatten(pieces, "html"), "shown");
  return context.trace.hasFailed ? undefined : titleIn(html);
}

/** The first heading of a rendered body, for a page whose heading comes from a macro. */
export async function renderedTitle(body: Part, context: RenderContext): Promise<string | undefined> {
  if (body.language !== "html" || !/<h[1-6]/i.test(opening(body.pieces, 100_000))) return undefined;
  const flat = await context.flatten(body.pieces, "html");
  return titleIn(flat.map((piece) => ("text" in piece ? piece.text : "")).join(""));
}
