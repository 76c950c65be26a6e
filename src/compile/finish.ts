import { markup, opening, type Part, type Piece, partOf } from "../macros/pieces.ts";
import { textOf } from "../macros/values.ts";
import { resolveAddress } from "../source/addresses.ts";
import { languageOf, typeOfPath } from "../source/file-types.ts";
import { nameOf, withoutEnding } from "../source/paths.ts";
import { publishBundle } from "./assets.ts";
import { firstTranslator, stepsOf } from "./document.ts";
import type { Frame } from "./frame.ts";
import type { Output } from "./job.ts";
import type { Page } from "./page.ts";
import { speller } from "./place.ts";
import { referenceTo, relink, spell } from "./rework.ts";
import { settle } from "./settle.ts";
import { spacedSelectors } from "./sheets.ts";
import { type Flat, shrink } from "./shrink.ts";
import { renderedTitle } from "./title.ts";

const DOCUMENT = /^(?:\s|<!--(?:(?!-->).)*-->|<\?[^>]*>)*<(?:!doctype|html|head|body)[\s>]/is;

const isDocument = ({ pieces }: Part): boolean => pieces[0]?.kind !== "block" && DOCUMENT.test(opening(pieces));

const BEFORE_TITLE = markup(
  '<!doctype html>\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width,initial-scale=1">\n<title>',
);
const AFTER_TITLE = markup("</title>\n");

/** The page's body in its layouts, or in a minimal document if it was translated and has none. */
async function compose(page: Page, frame: Frame, summary: { title?: unknown }): Promise<Part> {
  const { document, block, fields, layouts } = page;
  const body = await frame.body(document, block, true);
  const isFragment = body.language === "html" && page.isHtml && !isDocument(body);
  const isDressed = layouts.length > 0 && (isFragment || !page.hasDefaultLayout);
  const isMinimal = !isDressed && isFragment && !page.isBare && firstTranslator(stepsOf(document, block));
  if (!isDressed && !isMinimal) return body;
  const title = fields.title === undefined ? await renderedTitle(body, frame) : undefined;
  if (title !== undefined) fields.title = summary.title = title;
  if (isDressed) return frame.dress(body, layouts);
  const text = await textOf(frame.scope.get("title") ?? withoutEnding(nameOf(page.job.source)), frame);
  return partOf("html", [BEFORE_TITLE, { kind: "value", text }, AFTER_TITLE, body]);
}

async function withBundles(flat: Flat[], frame: Frame): Promise<Flat[]> {
  const bundled = new Set<string>();
  for (const [index, piece] of flat.entries()) {
    if (piece.kind !== "bundle") continue;
    bundled.add(piece.language);
    flat[index] = await publishBundle(piece.language, frame);
  }
  for (const [path, at] of frame.trace.uses) {
    const language = languageOf(typeOfPath(path) ?? "text");
    if (bundled.has(language)) continue;
    frame.warn(`${path} is used, but the page has no bundle for it`, at, `link to #!BUNDLE(${language})`);
  }
  return flat;
}

/** Keeps the author's URLs right when `clean_urls` moves this page, or the pages that it links to. */
function relocate(flat: Flat[], language: Part["language"], frame: Frame): Promise<Flat[]> {
  const { site, place, services } = frame.task;
  const { base } = site.project;
  const isMoved = place.address.endsWith("/") && !place.natural.endsWith("index.html");
  const hasBase = flat.some((piece) => piece.kind === "markup" && /<base\s[^>]*href/i.test(piece.text));
  return relink(flat, language, async (path) => {
    const address = path === "" ? undefined : resolveAddress(path, place.natural, base);
    if (address === undefined || (hasBase && !path.startsWith("/"))) return undefined;
    const moved = await services.moved(address, frame);
    if (path.startsWith("/")) return moved && base + moved;
    return moved || isMoved ? referenceTo(moved ?? address) : undefined;
  });
}

function* filesIn(pieces: readonly Piece[]): Generator<Part> {
  for (const piece of pieces) {
    if (piece.kind !== "part") continue;
    if (piece.path) yield piece;
    yield* filesIn(piece.pieces);
  }
}

const lengthOf = (piece: Piece): number =>
  piece.kind === "part"
    ? piece.pieces.reduce((sum, each) => sum + lengthOf(each), 0)
    : "text" in piece
      ? piece.text.length
      : 0;

function heaviest(whole: Part, source: string): [string, number][] {
  const sizes = new Map<string, number>();
  const add = (path: string, size: number) => sizes.set(path, (sizes.get(path) ?? 0) + size);
  for (const part of [whole, ...filesIn(whole.pieces)]) {
    if (part !== whole && part.path !== source) add(part.path as string, lengthOf(part));
    for (const piece of part.pieces) if (piece.kind === "finished" && piece.path) add(piece.path, piece.text.length);
  }
  return [...sizes].sort((a, b) => b[1] - a[1]).slice(0, 5);
}

/** Layouts, escaping, bundles, minifying and URLs: all that is left once a page is described. */
export async function finish(page: Page): Promise<Output | undefined> {
  const { site, place, trace, document } = page;
  const summary = page.summary();
  const frame = page.frame(summary);
  const whole = await compose(page, frame, summary);
  if (trace.hasFailed) return undefined;
  const { language } = whole;
  const manner = frame.manner({
    isXml: language === "xml" || typeOfPath(place.output) === "xml",
    isAllXml: language === "xml" && !whole.pieces.some(({ kind }) => kind === "part" || kind === "raw"),
    spacedSelectors: (urls) => spacedSelectors(urls, frame),
  });
  let flat = await shrink(await withBundles(await settle(whole.pieces, language, manner), frame), language, manner);
  if (site.hasCleanUrls && language !== "css") flat = await relocate(flat, language, frame);
  let text = spell(flat, speller(place, site.project));
  // Only its byte-order mark, or the config, said how to read this page. The browser must be told too.
  if (document.source.undeclared && page.isHtml && /[^\0-\x7f]/.test(text) && !/<meta\s[^>]*charset/i.test(text)) {
    text = `\ufeff${text}`;
  }
  return {
    path: place.output,
    text,
    sourceSize: trace.reader.size,
    isDraft: page.isDraft,
    heaviest: () => heaviest(whole, page.job.source),
  };
}
