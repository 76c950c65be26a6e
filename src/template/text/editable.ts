import type { Source } from "../../base/diagnostic.ts";
import { digest } from "../../base/hash.ts";
import { markup, type Piece } from "../pieces.ts";

/** A stretch of Markdown in a source, and the version of that source. */
export interface Stretch {
  path: string;
  start: number;
  end: number;
  version: string;
}

/** Puts rendered Markdown between comments that tell the browser's editor where it came from. */
export function markEditable(
  pieces: readonly Piece[],
  { path, text }: Source,
  [start, end]: [number, number],
): Piece[] {
  const stretch: Stretch = { path, start, end, version: digest(text) };
  const label = Buffer.from(JSON.stringify(stretch)).toString("hex");
  return [markup(`<!--!webby-edit ${label}-->`), ...pieces, markup("<!--!/webby-edit-->")];
}

const MARKS = /<!--!(?:webby-edit ([\da-f]+)|\/webby-edit)-->/g;

export const withoutMarks = <T extends Piece>(piece: T): T =>
  piece.kind === "markup" && !piece.source && piece.text.includes("webby-edit")
    ? { ...piece, text: piece.text.replace(MARKS, "") }
    : piece;

export const labelsIn = (html: string): string[] => [...html.matchAll(MARKS)].flatMap(([, label]) => label ?? []);

export const stretchOf = (label: string): Stretch => JSON.parse(Buffer.from(label, "hex").toString());
