import type { Span } from "../../base/diagnostic.ts";
import { markup, type Piece } from "../../template/pieces.ts";

/** Removes the indentation that all authored lines share. */
export function dedent(pieces: readonly Piece[], startsLine: boolean): Piece[] {
  const lines: { piece: Piece; indent?: number }[] = [];
  let isAtStart = startsLine;
  let shared = Number.POSITIVE_INFINITY;
  for (const piece of pieces) {
    if (piece.kind !== "markup") {
      lines.push({ piece, indent: "indent" in piece ? piece.indent : undefined });
      isAtStart = piece.kind === "part" && piece.tookLines === true;
      continue;
    }
    // A piece for each line, so that each keeps its place in the file.
    for (const { 0: text, index } of piece.text.matchAll(/[^\n]*\n|[^\n]+/g)) {
      const indent = isAtStart ? text.search(/[^ \t]|$/) : undefined;
      if (indent !== undefined && text[indent] !== "\n" && (indent < text.length || piece !== pieces.at(-1))) {
        shared = Math.min(shared, indent);
      }
      lines.push({ piece: { ...piece, text, offset: (piece.offset ?? 0) + index }, indent });
      isAtStart = text.endsWith("\n");
    }
  }
  return lines.map(({ piece, indent = 0 }) => {
    const cut = Math.min(indent, shared);
    if (cut === 0 || piece.kind === "prose") return piece;
    if (piece.kind !== "markup") return { ...piece, indent: indent - cut };
    return { ...piece, text: piece.text.slice(cut), offset: (piece.offset ?? 0) + cut };
  });
}

/** The body of a call that stands in a Markdown quotation, without that quotation's marks. */
export function unquote(pieces: readonly Piece[], { source: { text }, offset }: Span): readonly Piece[] {
  const lead = text.slice(text.lastIndexOf("\n", offset) + 1, offset);
  if (!/^[ \t]*>[ \t>]*$/.test(lead)) return pieces;
  const marks = new RegExp(`\n(?:[ \t]*> ?){1,${lead.split(">").length - 1}}`, "g");
  return pieces.map((piece) => (piece.kind === "markup" ? { ...piece, text: piece.text.replace(marks, "\n") } : piece));
}

/** What `SET` or `WRAP` captured in a file that is not translated, as text for a translator to read. */
export const asSource = (pieces: readonly Piece[]): Piece[] =>
  pieces.map((piece) =>
    piece.kind === "part" && piece.isUntranslated
      ? { ...piece, language: "text", pieces: dedent(asSource(piece.pieces), true) }
      : piece,
  );

/** A few words between a component's tags are not a paragraph. */
export function unwrapParagraph(pieces: readonly Piece[]): readonly Piece[] {
  const isHtml = (piece?: Piece): piece is Piece & { text: string } =>
    piece?.kind === "markup" || piece?.kind === "block";
  const [first, last] = [pieces[0], pieces.at(-1)];
  if (!isHtml(first) || !isHtml(last) || !first.text.startsWith("<p>") || !last.text.endsWith("</p>\n")) return pieces;
  return pieces.map((piece) => {
    if (!isHtml(piece)) return piece;
    return markup(piece.text.slice(piece === first ? "<p>".length : 0, piece === last ? -"</p>\n".length : undefined));
  });
}
