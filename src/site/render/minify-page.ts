import type { Language } from "../../languages/formats.ts";
import { markup, type Part } from "../../template/pieces.ts";
import { minifyPieces, type TextOptions, tryMinifying } from "../../template/text/minify.ts";
import { SLOT } from "../../template/text/pattern.ts";
import type { Flat } from "../../template/text/placeholders.ts";

// A body with HTML of its own would make every page a new text to minify, layout and all. So the layout is minified
// once with a slot in it, and each body alone, as if inside the elements that surround the slot.

/** Empty, and known by its identity. One stands at each end of the body. */
const EDGE = markup("");

/** Styles, scripts, exemptions and the parts of a document bear on how the rest of the page is minified. */
const REACHES_OUT =
  /<\/?(?:style|link|meta|base|title|noscript|script|template|slot|form|frameset|html|head|body)\b|<\?|<!doctype|<!--#|minify:|htmlmin:|["'\s/]on[a-z]+\s*=/i;
/** Past this many characters a page may be over a limit, which must be judged for the whole. */
const LONGEST = 700_000;

/** A body that is all prose needs no edges, as it fills one hole of its layout. */
export function markBody(body: Part): Part {
  const isProse = body.pieces.length === 1 && body.pieces[0]?.kind === "prose";
  return body.language === "html" && !isProse ? { ...body, pieces: [EDGE, ...body.pieces, EDGE] } : body;
}

const authored = (piece?: Flat): string | undefined =>
  piece?.kind === "markup" || piece?.kind === "raw" ? piece.text : undefined;

/** The pieces without the white space at their ends, and that white space. */
function trimmed(given: readonly Flat[]): [before: string, pieces: Flat[], after: string] {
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
  return [before, pieces, after];
}

/** White space next to a tag or a placeholder is shortened the same whatever is beyond it. */
function hasFirmEdges(pieces: readonly Flat[]): boolean {
  const [first, last] = [authored(pieces[0]) ?? "<a", authored(pieces.at(-1)) ?? ">"];
  return pieces.length > 0 && /^<[a-z!]/i.test(first) && last.endsWith(">");
}

/** Whether a body's own HTML has no bearing on what is around it. */
function standsAlone(body: readonly Flat[], isFollowedBySpace: boolean): boolean {
  const html = body.map((piece) => authored(piece) ?? "x").join("");
  // At the end of a page, a body with no white space after it would lose that inside its last element.
  const isFollowed = isFollowedBySpace || authored(body.at(-1)) === undefined;
  return isFollowed && hasFirmEdges(body) && html.length <= LONGEST && !REACHES_OUT.test(html);
}

/** Nothing if the result could differ from that of the whole. */
async function minifyApart(flat: Flat[], options: TextOptions): Promise<Flat[] | undefined> {
  const [start, end] = [flat.indexOf(EDGE), flat.lastIndexOf(EDGE)];
  const own = flat.slice(start + 1, end);
  if (own.includes(EDGE)) return undefined;
  const [before, body, after] = trimmed(own);
  const isFinished = body.every((piece) => authored(piece) === undefined);
  if (isFinished && body.length < 2) return undefined;
  if (!standsAlone(body, after !== "" || /^[\t\n ]/.test(authored(flat[end + 1]) ?? ""))) return undefined;

  const around = [...flat.slice(0, start), markup(before), SLOT, markup(after), ...flat.slice(end + 1)];
  const layout = await tryMinifying(around, "html", options);
  if (!layout.slot) return undefined;
  const inner = isFinished ? undefined : await tryMinifying(body, "html", options, layout.slot);
  if (inner?.isRefused) return undefined;
  const minified = inner?.accept() ?? body;
  // Removing a comment may have left white space at an edge.
  if (!hasFirmEdges(minified)) return undefined;
  const page = layout.accept();
  const at = page.indexOf(SLOT);
  return page.slice(0, at).concat(minified, page.slice(at + 1));
}

export async function minifyPage(flat: Flat[], language: Language, options: TextOptions): Promise<Flat[]> {
  const hasBody = language === "html" && options.levels.html === true && !options.isXml && flat.includes(EDGE);
  return (hasBody && (await minifyApart(flat, options))) || minifyPieces(flat, language, options);
}
