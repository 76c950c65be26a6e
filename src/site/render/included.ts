import { pathOfAddress, percentDecoded } from "../../base/addresses.ts";
import { resolvePath } from "../../base/paths.ts";
import type { HeadingIds } from "../../markup/heading-ids.ts";
import { markup, type Piece } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { publishOrReport } from "../assets/assets.ts";
import { relink } from "../links/links.ts";
import { addressOfSource } from "../links/routes.ts";
import { ON_DEMAND } from "../plan/referred.ts";
import type { RenderContext } from "./context.ts";

// Included prose is translated once for all pages, so it cannot know which folder or which ids its page has.

/** Leads each relative URL that names a file from this file's folder to that file. Media are published if need be. */
export async function withOwnFiles(html: string, context: RenderContext): Promise<Flat[]> {
  const at = context.file.chain[0];
  if (context.options.isDescribing || !at || !/(?:src|srcset|href|poster)=/i.test(html)) return [markup(html)];
  return relink([markup(html)], "html", async ({ path, kind }) => {
    if (path === "" || path.startsWith("/") || path.includes("%00")) return undefined;
    const source = resolvePath(pathOfAddress(path), context.path);
    if (source.startsWith("../") || !context.reader.exists(source, "file")) return undefined;
    const address = await addressOfSource(source, context);
    if (address !== undefined) return { kind: "url", address };
    return kind === "image" || ON_DEMAND.test(source) ? publishOrReport(source, at, context) : undefined;
  });
}

const hasHeadingIds = (piece: Piece): boolean => piece.kind === "part" && piece.hasIds === true;

/** Numbers the ids of included headings that the page has already, and the included file's own links to them. */
export function withFreeIds(pieces: readonly Piece[], ids: HeadingIds | undefined): readonly Piece[] {
  if (!ids || !pieces.some(hasHeadingIds)) return pieces;
  return pieces.map((piece) => {
    if (piece.kind !== "part" || !hasHeadingIds(piece)) return piece;
    const free = new Map(piece.headingIds?.map((id) => [id, ids.add(id)]));
    const rename = (html: string) =>
      html.replace(/(?<=<h[1-6] id="|<a [^<>]*href="#)[^"]+/g, (id) => free.get(percentDecoded(id)) ?? id);
    const own = piece.pieces.map((each) =>
      free.size > 0 && (each.kind === "markup" || each.kind === "block") ? { ...each, text: rename(each.text) } : each,
    );
    return { ...piece, pieces: withFreeIds(own, ids), headingIds: undefined, hasIds: false };
  });
}
