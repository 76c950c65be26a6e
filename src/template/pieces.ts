import type { Source, Span } from "../base/diagnostic.ts";
import { perOwner } from "../base/memo.ts";
import type { Language } from "../languages/formats.ts";
import { loosen } from "../languages/minify/html/compact.ts";

/** Text for the next stage to parse, with its place in the author's file where it has one. */
export interface Authored {
  /** `raw` came from a macro, so Markdown code shows it as text. */
  kind: "markup" | "raw";
  text: string;
  source?: Source;
  offset?: number;
}

/** Text that is escaped once it is known where it lands. */
export interface Printed {
  kind: "value";
  text: string;
  isJson?: boolean;
}

/** Text that no later stage should parse: Base64, escaped text, or (`block`) HTML from Markdown. */
export interface Finished {
  kind: "finished" | "block";
  text: string;
  /** The file that it embeds. */
  path?: string;
  indent?: number;
}

/** A `block` of a page's body, minified and encoded once. It goes into the page as bytes, and nothing there reads it. */
export class Prose {
  readonly kind = "prose";

  constructor(
    readonly bytes: Buffer,
    /** Those of its links and pictures that may lead within the site. */
    readonly tags = "",
    /** The quotes that its translator wrote as entities. */
    readonly escaped = "",
  ) {}

  get text(): string {
    return this.bytes.toString();
  }

  /** As its translator wrote it. */
  get original(): string {
    return loosen(this.text, this.escaped);
  }
}

/** A place in the site, printed as a URL relative to wherever it ends up. */
export interface Url {
  kind: "url";
  /** Percent-encoded, from the site's root. */
  address: string;
  /** It is a module specifier, which must start with `./` or `../` if it is relative. */
  isSpecifier?: boolean;
  /** A file that has no address until the text is laid flat: an asset, or the page that a link in `linkFrom` names. */
  pending?: { path: string; at: Span; linkFrom?: string };
}

/** The URL of the page's bundle, which is known only when the page is complete. */
export interface Bundle {
  kind: "bundle";
  language: "css" | "js";
}

/** An include or other nested result. Where it lands decides whether it is minified with its host or alone. */
export interface Part {
  kind: "part";
  language: Language;
  pieces: readonly Piece[];
  size: number;
  depth: number;
  /** How many pieces are in it, at any depth. */
  count: number;
  /** The file it came from. */
  path?: string;
  /** A whole page or layout, whose `<toc />` has been filled in. */
  isWhole?: boolean;
  /** Minified even when minifying is off. */
  isForced?: boolean;
  /** Its call took its lines with it, so Markdown must set it apart from what follows. */
  tookLines?: boolean;
  /** How far the call that took its line was indented, which says what list item it stands in. */
  indent?: number;
  /** The body of a call, as it was written. `TRANSLATE` reads it as text. */
  isUntranslated?: boolean;
  /** The ids of its headings, until they are known to differ from those of the page. */
  headingIds?: string[];
  /** It or a part in it may have `headingIds`. */
  hasIds?: boolean;
}

export type Piece = Authored | Printed | Finished | Prose | Url | Bundle | Part;

export const isUrl = (piece: Piece): piece is Url | Bundle => piece.kind === "url" || piece.kind === "bundle";

export const isAuthored = (piece: Piece): piece is Authored => piece.kind === "markup" || piece.kind === "raw";

/** The text of flat pieces, without their URLs. */
export const withoutUrls = (pieces: readonly Piece[]): string =>
  pieces.map((piece) => ("text" in piece ? piece.text : "")).join("");

export const markup = (text: string): Authored => ({ kind: "markup", text });

// Each piece counts for something, so that empty ones cannot multiply for free.
export function sizeOf(piece: Piece): number {
  switch (piece.kind) {
    case "part":
      return 64 + piece.size;
    case "prose":
      return 64 + piece.bytes.length;
    case "url":
    case "bundle":
      return 64;
    default:
      return 64 + piece.text.length;
  }
}

export function partOf(
  language: Language,
  pieces: readonly Piece[],
  more?: Pick<Part, "path" | "isForced" | "isWhole" | "isUntranslated" | "headingIds">,
): Part {
  const part: Part = {
    kind: "part",
    language,
    pieces,
    size: 0,
    depth: 1,
    count: pieces.length,
    hasIds: more?.headingIds !== undefined,
  };
  pieces.forEach((piece) => {
    part.size += sizeOf(piece);
    if (piece.kind !== "part") return;
    part.depth = Math.max(part.depth, piece.depth + 1);
    part.count += piece.count;
    part.hasIds ||= piece.hasIds;
  });
  return Object.assign(part, more);
}

export const isBlank = (piece: Piece): boolean =>
  piece.kind === "part"
    ? piece.pieces.every(isBlank)
    : piece.kind !== "prose" && !isUrl(piece) && !/\S/.test(piece.text);

/** The first characters that the pieces will give, enough to tell a document or a block. */
export function opening(pieces: readonly Piece[], most = 4096): string {
  let text = "";
  for (const piece of pieces) {
    if (text.length >= most) break;
    if (piece.kind === "part") text += opening(piece.pieces, most - text.length);
    else if (piece.kind === "prose") text += piece.bytes.toString("utf8", 0, most);
    else text += isUrl(piece) || piece.kind === "value" ? "x" : piece.text.slice(0, most);
  }
  return text;
}

/** Past this length, finished text is kept from every parser wherever it lands. */
export const LONG = 4096;

/** Base64 that an author pasted in is as finished as what a macro gives. */
export const withDataApart = perOwner((piece: Authored): Piece[] => {
  if (!piece.text.includes(";base64,")) return [piece];
  const pieces: Piece[] = [];
  let done = 0;
  const upTo = (end?: number) => ({ ...piece, text: piece.text.slice(done, end), offset: (piece.offset ?? 0) + done });
  for (const { 0: text, index } of piece.text.matchAll(/(?<=;base64,)[A-Za-z\d+/]+/g)) {
    if (text.length < LONG) continue;
    pieces.push(upTo(index), { kind: "finished", text });
    done = index + text.length;
  }
  return [...pieces, upTo()];
});
