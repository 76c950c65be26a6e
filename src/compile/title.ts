import { markup, opening, type Part } from "../macros/pieces.ts";
import type { Node } from "../macros/tree.ts";
import { firstHeading, headings, headingText } from "../markup/text.ts";
import type { FileType } from "../source/file-types.ts";
import type { Frame } from "./frame.ts";
import { translate } from "./translate.ts";

/** Stands for a call while the text around it is searched. */
const CALL = "\ue000";

const FENCE = /^ {0,3}(?<fence>`{3,}|~{3,})[\s\S]*?(?:^ {0,3}\k<fence>|(?![\s\S]))/.source;
const INERT = /<!--[\s\S]*?(?:-->|(?![\s\S]))|^<(?<raw>script|style|pre)\b[\s\S]*?(?:<\/\k<raw>|(?![\s\S]))/.source;
const HEADING = /^ {0,3}#{1,6}[ \t].*|^(?![-*+>] ) {0,3}[^\s<].*\n {0,3}(?:=+|-+)[ \t]*$|^ {0,3}<h[1-6][\s>].*/.source;
const patterns: Partial<Record<FileType, RegExp>> = {
  markdown: new RegExp(`${FENCE}|${INERT}|(?<heading>${HEADING})`, "gm"),
  gemtext: /^```[\s\S]*?(?:^```|(?![\s\S]))|(?<heading>^#.*)/gm,
  textile: /(?<heading>^h[1-6][^.\n]*\. .*)/gm,
};

function findHeading(text: string, type: FileType): [start: number, end: number] | undefined {
  const pattern = patterns[type];
  if (pattern) {
    for (const { index, groups } of text.matchAll(pattern))
      if (groups?.heading) return [index, index + groups.heading.length];
  } else if (/<h[1-6]/i.test(text)) {
    for (const { tag, inner } of headings(text)) return [tag.start, tag.end + inner.length];
  }
  return undefined;
}

const titleIn = (html: string): string | undefined => headingText(firstHeading(html) ?? "") || undefined;

/** The first heading that stands in the file itself. Nothing else of the body is compiled but the `SET`s above it. */
export async function ownTitle(nodes: readonly Node[], type: FileType, frame: Frame): Promise<string | undefined> {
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
  // A footnote mark is one only if its note is defined.
  const notes = type === "markdown" ? (text.match(/^ {0,3}\[\^[^\]\n]+\]:/gm) ?? []) : [];
  const definitions = notes.length > 0 ? [markup(`\n\n${notes.join("\n")}`)] : [];
  const pieces = await translate(type, [...(await frame.expand(wanted)), ...definitions], frame);
  const html = await frame.text(await frame.settle(pieces, "html"), "shown");
  return frame.trace.hasFailed ? undefined : titleIn(html);
}

/** The first heading of a compiled body, for a page whose heading comes from a macro. */
export async function renderedTitle(body: Part, frame: Frame): Promise<string | undefined> {
  if (body.language !== "html" || !/<h[1-6]/i.test(opening(body.pieces, 100_000))) return undefined;
  const flat = await frame.settle(body.pieces, "html");
  return titleIn(flat.map((piece) => ("text" in piece ? piece.text : "")).join(""));
}
