import type { FileType } from "../../languages/formats.ts";
import { escapeHtml } from "../../markup/escape.ts";
import { titleIn } from "../../markup/text.ts";
import { isUrl, markup, type Part, type Piece } from "../../template/pieces.ts";
import { macros } from "../../template/table.ts";
import type { Node } from "../../template/tree.ts";
import type { RenderContext } from "../render/context.ts";
import { translate } from "../render/translate.ts";

const htmlOf = (pieces: readonly Piece[]): string =>
  pieces
    .map((piece) => {
      if (piece.kind === "part") return htmlOf(piece.pieces);
      return isUrl(piece) ? "" : piece.kind === "value" ? escapeHtml(piece.text) : piece.text;
    })
    .join("");

/** An `h1` on the first line of Markdown. With no link or footnote in it, nothing further down can change it. */
const OPENING = /^\n*# ([^[\n]+)\n/;
/** Words that read the same once translated. */
const PLAIN = /^[\p{L}\p{N}]+(?:[,:?]? [\p{L}\p{N}]+)*$/u;

/** Stands for the call at an index, so that the text around it can be translated without running it. */
const standIn = (index: number): Piece => ({ kind: "finished", text: `\ue000${index}\ue001` });
const STAND_INS = /(?<=\ue000)\d+(?=\ue001)/g;

/** The title in the file's own text. Only the calls in that heading run, and the `SET`s above it. */
export async function ownTitle(
  nodes: readonly Node[],
  type: FileType,
  makeContext: () => RenderContext,
): Promise<string | undefined> {
  const [first] = nodes;
  const [line, words = ""] = (type === "markdown" && first?.kind === "markup" && OPENING.exec(first.text)) || [];
  if (PLAIN.test(words)) return words;

  async function titleWith(running: readonly number[]): Promise<string | undefined> {
    const [context, pieces, last] = [makeContext(), [] as Piece[], running.at(-1) ?? 0];
    for (const [index, node] of (line ? [markup(line)] : nodes).entries()) {
      if (node.kind !== "call") pieces.push(node);
      else if (running.includes(index) || (index < last && node.name === "SET" && !node.word)) {
        for (const piece of await context.expand([node])) pieces.push(piece);
      } else if (node.tookLines || node.endsLine) pieces.push(markup("\n\n"));
      else if (!macros[node.name]?.isSilent) pieces.push(standIn(index));
    }
    const html = htmlOf(await translate(type, pieces, context));
    return context.work.hasFailed ? undefined : titleIn(html);
  }
  const title = await titleWith([]);
  const calls = title?.match(STAND_INS);
  if (!calls) return title;
  const filled = await titleWith(calls.map(Number));
  return filled?.match(STAND_INS) ? undefined : filled;
}

/** The title of a rendered body, for a page whose heading comes from a macro. */
export const renderedTitle = (body: Part): string | undefined =>
  body.language === "html" ? titleIn(htmlOf(body.pieces)) : undefined;
