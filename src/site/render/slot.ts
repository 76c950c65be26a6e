import type { Slot } from "../../languages/minify/types.ts";
import { isAuthored } from "../../template/pieces.ts";
import { type TextOptions, tryMinifying } from "../../template/text/minify.ts";
import type { Flat } from "../../template/text/placeholders.ts";

// A body with HTML of its own would make every page a new text to minify, layout and all. So each body is minified alone,
// as if inside the elements that surround its layout's slot.

/** Styles, scripts, exemptions and the parts of a document bear on how the rest of the page is minified. */
const REACHES_OUT =
  /<\/?(?:style|link|meta|base|title|noscript|script|template|slot|form|frameset|html|head|body)\b|<\?|<!doctype|<!--#|minify:|htmlmin:|["'\s/]on[a-z]+\s*=/i;
/** A script from a file bears on the page only as one that its layout links does. */
const LINKED_SCRIPT = /(?!^)<script(?= )(?=[^<>]* src=)(?![^<>]*["'\s/]on)[^<>]*><\/script>/g;
/** Past this many characters a page may be over a limit, which must be judged for the whole. */
const LONGEST = 700_000;

const authored = (piece?: Flat): string | undefined => (piece && isAuthored(piece) ? piece.text : undefined);

/** A body laid flat, without the white space at its ends. */
export interface Trimmed {
  before: string;
  pieces: Flat[];
  after: string;
  hasScripts?: boolean;
}

function trimmed(given: readonly Flat[]): Trimmed {
  const pieces = [...given];
  let [before, after] = ["", ""];
  while (/^[\t\n ]*$/.test(authored(pieces[0]) ?? "x")) before += authored(pieces.shift());
  while (/^[\t\n ]*$/.test(authored(pieces.at(-1)) ?? "x")) after = authored(pieces.pop()) + after;
  const [first] = pieces;
  if (first?.kind === "markup") {
    const length = first.text.search(/[^\t\n ]/);
    before += first.text.slice(0, length);
    if (length > 0) pieces[0] = { ...first, text: first.text.slice(length), offset: (first.offset ?? 0) + length };
  }
  const last = pieces.at(-1);
  if (last?.kind === "markup") {
    let end = last.text.length;
    while ("\t\n ".includes(last.text.charAt(end - 1))) end--;
    after = last.text.slice(end) + after;
    pieces[pieces.length - 1] = { ...last, text: last.text.slice(0, end) };
  }
  return { before, pieces, after };
}

/** White space next to a tag or a placeholder is shortened the same whatever is beyond it. */
function hasFirmEdges(pieces: readonly Flat[]): boolean {
  const [first, last] = [authored(pieces[0]) ?? "<a", authored(pieces.at(-1)) ?? ">"];
  return pieces.length > 0 && /^<[a-z!]/i.test(first) && last.endsWith(">");
}

/** Nothing if the body's own HTML may have a bearing on what is around it. */
export function standingAlone(flat: readonly Flat[]): Trimmed | undefined {
  if (flat.length === 1 && flat[0]?.kind === "prose") return { before: "", pieces: [flat[0]], after: "" };
  const body = trimmed(flat);
  const html = body.pieces.map((piece) => authored(piece) ?? "x").join("");
  if (!hasFirmEdges(body.pieces) || html.length > LONGEST) return undefined;
  if (!REACHES_OUT.test(html)) return body;
  return REACHES_OUT.test(html.replace(LINKED_SCRIPT, "<p>")) ? undefined : { ...body, hasScripts: true };
}

/** The body as it is to stand in a slot, in front of the piece `next`. Nothing if that could differ from the whole page's result. */
export async function minifiedIn(
  slot: Slot | undefined,
  body: Trimmed,
  next: Flat | undefined,
  options: TextOptions,
): Promise<Trimmed | undefined> {
  const { before, pieces, after } = body;
  const isFinished = pieces.every((piece) => authored(piece) === undefined);
  // One piece that no minifier sees may stand anywhere.
  if (isFinished) return slot || pieces.length === 1 ? body : undefined;
  // At the end of a page, a body with no white space after it would lose that inside its last element.
  const isFollowed = after !== "" || authored(pieces.at(-1)) === undefined || /^[\t\n ]/.test(authored(next) ?? "");
  const result = slot && isFollowed ? await tryMinifying(pieces, "html", options, slot) : undefined;
  if (!result || result.isRefused) return undefined;
  // Removing a comment may have left white space at an edge.
  const inner = trimmed(result.accept());
  return hasFirmEdges(inner.pieces)
    ? { ...body, before: before + inner.before, pieces: inner.pieces, after: inner.after + after }
    : undefined;
}
