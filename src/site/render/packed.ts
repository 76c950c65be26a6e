import { isTable } from "../../base/data/data.ts";
import type { Source } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import type { Job } from "../../engine/job.ts";
import type { Site } from "../../engine/site.ts";
import { isAuthored, type Part, type Piece, Prose } from "../../template/pieces.ts";
import { Markup } from "../../template/values.ts";
import { readableAt, UnreadSource } from "../pages/document.ts";
import type { Body } from "./page-body.ts";

// The store and the cache keep plain data. A piece refers to its whole source, so it is kept with the path alone.

/** A value with paths in place of its sources. If it `isPlain`, it holds no page or list of pages, and can be stored. */
export interface Packed<T> {
  value: T;
  isPlain: boolean;
}

/** Marks what was markup. No author can write this key. */
const MARKUP = "\0markup";

type Visit = (part: unknown) => unknown;

const mapValues = (table: object, visit: Visit) =>
  Object.fromEntries(Object.entries(table).map(([key, each]) => [key, visit(each)]));

function mapPiece(piece: Piece, change: (source: Source) => Source): Piece {
  if (piece.kind === "part") return { ...piece, pieces: piece.pieces.map((each) => mapPiece(each, change)) };
  // What comes from the store has lost its class.
  if (piece.kind === "prose") return new Prose(piece.bytes, piece.tags, piece.escaped);
  if (piece.kind === "url" && piece.pending) {
    const { source, offset } = piece.pending.at;
    return { ...piece, pending: { ...piece.pending, at: { source: change(source), offset } } };
  }
  return "source" in piece && piece.source ? { ...piece, source: change(piece.source) } : piece;
}

const pathAlone = ({ path }: Source): Source => ({ path, text: "" });

export function pack<T extends Pick<Body, "part" | "sets">>(body: T): Packed<T> {
  let isPlain = true;
  const visit: Visit = (value) => {
    if (value instanceof Markup) return { [MARKUP]: mapPiece(value.part, pathAlone) };
    if (Array.isArray(value)) return value.map(visit);
    if (isTable(value)) return mapValues(value, visit);
    if (typeof value === "object" && value !== null) isPlain = false;
    return value;
  };
  const value = { ...body, part: mapPiece(body.part, pathAlone), sets: visit(body.sets) };
  return { value, isPlain };
}

export function unpack<T extends Pick<Body, "part" | "sets">>({ value }: Packed<T>, job: Job, site: Site): T {
  const sources = new Map<string, Source>();
  const unread = ({ path }: Source) =>
    remember(sources, path, () => new UnreadSource(path === job.source ? job : readableAt(path, job.settings), site));
  const visit: Visit = (each) => {
    if (Array.isArray(each)) return each.map(visit);
    if (!isTable(each)) return each;
    return MARKUP in each
      ? new Markup(mapPiece(each[MARKUP] as unknown as Part, unread) as Part)
      : mapValues(each, visit);
  };
  return { ...value, part: mapPiece(value.part, unread), sets: visit(value.sets) };
}

/** For markup that no message will point into. */
export const withoutSources = (part: Part): Part => ({
  ...part,
  pieces: part.pieces.map((piece) => (isAuthored(piece) ? { kind: piece.kind, text: piece.text } : piece)),
});
