import type { EscapeContext } from "../../markup/escape-context.ts";
import { escapeValue } from "../../markup/escape-value.ts";
import { mayNavigate } from "../../markup/script-url.ts";
import { markup, type Part, type Piece, type Printed, partOf, type Url } from "../pieces.ts";
import { canHold, flatten, heldAt } from "./flatten.ts";
import { linkedIn, type TextOptions } from "./minify.ts";
import { Pattern, SLOT } from "./pattern.ts";
import type { Flat } from "./placeholders.ts";
import { disarmScriptUrls, type UrlValue } from "./script-urls.ts";

// Pages that share a layout differ in a few values and URLs. So one page's layouts are laid flat, and the others are
// compared with those, and get the same pieces with their own values in the holes.

/** A piece of the page that a stencil was made from. */
interface Model {
  piece: Piece;
  /** A copy, which tells it apart if the page has the same piece twice. */
  copy: Piece;
  /** Those of a part, unless it is the body. */
  inner?: Model[];
  /** Its index among the flat pieces, and its context if it is a value. Without a hole, other pages must have the same. */
  hole?: { index: number; at?: EscapeContext; mayNavigate?: boolean };
}

/** A page's flat pieces, and the indexes of those that differ from its stencil's. */
export interface Filled {
  flat: Flat[];
  changed: number[];
  urlValues: UrlValue[];
}

const isSamePending = ({ pending: a }: Url, { pending: b }: Url): boolean =>
  a?.path === b?.path && a?.linkFrom === b?.linkFrom && a?.at.offset === b?.at.offset;

/** Whether two pieces are laid flat alike, apart from what a part holds. */
function isAlike(a: Piece, b: Piece): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === "part" && b.kind === "part")
    return a.language === b.language && a.isForced === b.isForced && a.path === b.path;
  if (a.kind === "url" && b.kind === "url")
    return a.address === b.address && a.isSpecifier === b.isSpecifier && isSamePending(a, b);
  if (a.kind === "bundle" && b.kind === "bundle") return a.language === b.language;
  return (a as Printed).text === (b as Printed).text && (a as Printed).isJson === (b as Printed).isJson;
}

/** What another page's piece gives in a hole. Nothing if the minifier would have to see it. */
function fillingOf(piece: Piece, at?: EscapeContext): Flat | undefined {
  // A hole is known by its piece, and a page may have one URL in two.
  if (!at) return piece.kind === "url" && !piece.pending ? { ...piece } : undefined;
  // A line break may have to be doubled, by what stands before it.
  const text = piece.kind === "value" && piece.text[0] !== "\n" ? escapeValue(piece.text, at, piece.isJson) : "";
  return canHold(at, text) ? heldAt(at, text) : undefined;
}

function fill(models: readonly Model[], pieces: readonly Piece[], body: Part, filled: Filled): boolean {
  if (models.length !== pieces.length) return false;
  for (let index = 0; index < pieces.length; index++) {
    const { piece: old, inner, hole } = models[index] as Model;
    const piece = pieces[index] as Piece;
    if (old.kind === "part") {
      if (piece.kind !== "part" || (piece.pieces === body.pieces) === (inner !== undefined)) return false;
      if (inner && !(isAlike(old, piece) && (piece.pieces === old.pieces || fill(inner, piece.pieces, body, filled))))
        return false;
    } else if (piece !== old && !isAlike(old, piece)) {
      const filling = hole && fillingOf(piece, hole.at);
      if (!filling) return false;
      filled.flat[hole.index] = filling;
      filled.changed.push(hole.index);
      if (hole.mayNavigate) filled.urlValues.push(hole as UrlValue);
    }
  }
  return true;
}

/** A page's layouts, laid flat with the `SLOT` in place of its body, and an empty piece on each side of that. */
export class Stencil {
  private constructor(
    private readonly models: readonly Model[],
    readonly flat: Flat[],
    /** The index of the `SLOT`. */
    readonly slot: number,
    /** The URLs of its stylesheets and scripts. */
    readonly linked: Flat[][],
    /** That of the page that it was made from, all of which it holds on to. */
    readonly size: number,
  ) {}

  /** Nothing unless the body stands there once, and as plain HTML. */
  static async of(whole: Part, body: Part, options: TextOptions): Promise<Stencil | undefined> {
    const byCopy = new Map<Piece, Model>();
    let bodies = 0;
    function modelOf(piece: Piece): Model {
      if (piece.kind === "part" && piece.pieces === body.pieces) {
        bodies++;
        return { piece, copy: partOf("html", [markup(""), SLOT, markup("")]) };
      }
      if (piece.kind === "part") {
        const inner = piece.pieces.map(modelOf);
        return { piece, inner, copy: { ...piece, pieces: inner.map(({ copy }) => copy) } };
      }
      const model = { piece, copy: piece.kind === "value" || piece.kind === "url" ? { ...piece } : piece };
      byCopy.set(model.copy, model);
      return model;
    }
    const models = whole.pieces.map(modelOf);
    if (bodies !== 1) return undefined;
    const holes: [Piece, NonNullable<Model["hole"]>][] = [];
    const flat = await flatten(
      models.map(({ copy }) => copy),
      "html",
      {
        ...options,
        onHeld: (value, index, at) => holes.push([value, { index, at, mayNavigate: mayNavigate(at) }]),
      },
    );
    const slot = flat.indexOf(SLOT);
    if (slot < 0) return undefined;
    // The minifier of a stylesheet in the page may have repeated a URL.
    const urls = new Map<Flat, number | undefined>();
    for (const [index, piece] of flat.entries())
      if (piece.kind === "url") urls.set(piece, urls.has(piece) ? undefined : index);
    for (const [url, index] of urls) if (index !== undefined) holes.push([url, { index }]);
    const linked = linkedIn(new Pattern(flat, true), options.work);
    const fixed = new Set(linked.flat());
    for (const [copy, hole] of holes) {
      const model = byCopy.get(copy);
      if (model && !fixed.has(flat[hole.index] as Flat)) model.hole = hole;
    }
    return new Stencil(models, flat, slot, linked, whole.size);
  }

  /** Another page's layouts, laid flat. Nothing if they differ from these in more than the holes. */
  fill(whole: Part, body: Part): Filled | undefined {
    const filled: Filled = { flat: this.flat.slice(), changed: [], urlValues: [] };
    const fits = fill(this.models, whole.pieces, body, filled) && !disarmScriptUrls(filled.flat, filled.urlValues);
    return fits ? filled : undefined;
  }
}
