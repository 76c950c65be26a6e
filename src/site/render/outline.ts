import type { Maybe } from "../../base/promises.ts";
import { typeOfPath } from "../../languages/formats.ts";
import { isAuthored, type Piece, type Url } from "../../template/pieces.ts";
import { flatten } from "../../template/text/flatten.ts";
import { readable, transformMiddle } from "../../template/text/placeholders.ts";
import type { RenderContext } from "./context.ts";

const mentionsToc = (piece: Piece): boolean =>
  piece.kind === "part"
    ? !piece.isWhole && piece.pieces.some(mentionsToc)
    : isAuthored(piece) && /<toc[\s/>]/i.test(piece.text);

/** A `<toc />` turns the outline on. One in a comment or a script does not. */
export function withToc(pieces: readonly Piece[], context: RenderContext): Maybe<readonly Piece[]> {
  return pieces.some(mentionsToc) ? withOutline(pieces, context, true) : pieces;
}

/** The files that gave these pieces, innermost first. */
const pathsIn = (pieces: readonly Piece[]): string[] =>
  pieces.flatMap((piece) =>
    piece.kind === "part" ? [...pathsIn(piece.pieces), ...(piece.path ? [piece.path] : [])] : [],
  );

/** Numbers the headings, and fills in a `<toc />`. */
export async function withOutline(
  pieces: readonly Piece[],
  context: RenderContext,
  needsToc = false,
): Promise<readonly Piece[]> {
  const { findHeading, hasToc, outline } = await import("../../languages/translate/outline.ts");
  // Translated text has lost its offsets, so a heading is looked up in the sources.
  const warn = (message: string, heading: string, hint: string) => {
    const sources = [...new Set([...pathsIn(pieces), context.path])]
      .filter((path) => context.reader.exists(path, "file"))
      .map((path) =>
        context.reader.text(path, { type: typeOfPath(path), encoding: context.options.settings.encoding }),
      );
    const spans = sources.map((source) => ({ source, offset: findHeading(source.text, heading) }));
    context.warn(
      message,
      spans.find(({ offset }) => offset >= 0),
      hint,
    );
  };
  const options = context.textOptions();
  // Links are left for later, since the pages that they name may be waiting for this one's title.
  const pendingUrl = (url: Url) => (url.pending?.linkFrom === undefined ? options.pendingUrl(url) : url);
  return transformMiddle(readable(await flatten(pieces, "html", { ...options, pendingUrl })), (html) =>
    !needsToc || hasToc(html) ? outline(html, warn) : html,
  );
}
