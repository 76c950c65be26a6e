import { isHtml } from "../../base/addresses.ts";
import { byText, nameOf, withoutEnding } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import type { Output } from "../../engine/job.ts";
import type { Context } from "../../engine/query.ts";
import { markup, type Part, type Piece, partOf, withoutUrls } from "../../template/pieces.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { textOf } from "../../template/values.ts";
import { linkBundles } from "../assets/bundles.ts";
import { assemble } from "../links/links.ts";
import { resolveUrls } from "../links/page-urls.ts";
import { firstTranslator, readDocument, translatorsOf } from "../pages/document.ts";
import { layoutsOf, type PageLayouts } from "../pages/layouts.ts";
import type { Location } from "../pages/location.ts";
import { fieldsOf, isPage, type Page } from "../pages/page.ts";
import { applyLayouts } from "./body.ts";
import type { RenderContext } from "./context.ts";
import { contextOf } from "./context.ts";
import { minifyPage } from "./minify-page.ts";
import type { Body } from "./page-body.ts";
import { bodyOf, renderPageBody } from "./page-body.ts";

/** Only a page's body is stored, as only a page has a layout that may change around it. */
function bodyFor(page: Page, work: Context): Maybe<Body | undefined> {
  const { job, index, given } = page;
  return isPage(job) && !given
    ? bodyOf(job, index, work)
    : renderPageBody(page, readDocument(job, work), contextOf(page, work));
}

/** A described page, from its source to its output. Nothing if it has a mistake, which is then reported. */
export async function renderPage(page: Page, work: Context): Promise<Output | undefined> {
  const layouts = layoutsOf(page, work);
  const body = await bodyFor(page, work);
  if (!body) return undefined;
  const context = contextAround(body, page, work);
  const whole = await wrap(body, page, layouts, context);
  if (work.hasFailed) return undefined;
  const { flat, written, unsettled } = await minifyPage(whole, body.part, context);
  const linked = await resolveUrls(await linkBundles(flat, written, context), whole.language, page, context, unsettled);

  const { job, location, fields } = page;
  const { content, skeleton } = assemble(
    body.isUndeclared ? withByteOrderMark(linked, location) : linked,
    location,
    work.site.project,
  );
  return {
    path: location.output,
    content,
    skeleton,
    sourceSize: work.reader.size,
    isExecutable: body.isExecutable,
    page: {
      fields: fieldsOf(page, work.site.project),
      isDraft: fields.draft === true,
      isStatusPage: location.isStatusPage,
    },
    heaviest: job.settings.budget ? heaviest(whole, job.source) : undefined,
  };
}

/** What a page's layouts see: its variables, with the title and all else that its body gave. */
function contextAround({ title, sets, headingIds }: Body, page: Page, work: Context): RenderContext {
  const context = contextOf(
    title && page.fields.title === undefined ? { ...page, fields: { ...page.fields, title } } : page,
    work,
  );
  for (const [name, value] of sets) context.scope.set(name, value);
  if (headingIds && context.file.headingIds) context.file.headingIds.taken = new Map(headingIds);
  return context;
}

const BEFORE_TITLE = markup(
  '<!doctype html>\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width,initial-scale=1">\n<title>',
);
const AFTER_TITLE = markup("</title>\n");

/** The body in its layouts, or in a minimal document if it was translated and has none. */
function wrap({ part, isDocument }: Body, page: Page, layouts: PageLayouts, context: RenderContext): Maybe<Part> {
  const isFragment = part.language === "html" && isHtml(page.location.output) && !isDocument;
  if (layouts.chain.length > 0 && (isFragment || !layouts.areDefault))
    return applyLayouts(part, layouts.chain, context);
  if (!isFragment || layouts.isBare || !firstTranslator(translatorsOf(page.job.type, page.block))) return part;
  const title = textOf(context.scope.get("title") ?? withoutEnding(nameOf(page.job.source)), context);
  return andThen(title, (text) => partOf("html", [BEFORE_TITLE, { kind: "value", text }, AFTER_TITLE, part]));
}

/** If only a byte-order mark or the config told how to read a page, the browser needs a mark too. */
function withByteOrderMark(flat: Flat[], { output }: Location): Flat[] {
  const text = withoutUrls(flat);
  const needsMark = isHtml(output) && /[^\0-\x7f]/.test(text);
  return needsMark && !/<meta\s[^>]*charset/i.test(text) ? [markup("\ufeff"), ...flat] : flat;
}

/** The five included files that gave most of the output. */
function heaviest(whole: Part, source: string): [string, number][] {
  const sizes = new Map<string, number>();
  function measure(piece: Piece): number {
    const own = piece.kind === "prose" ? piece.bytes.length : "text" in piece ? piece.text.length : 0;
    const size = piece.kind === "part" ? piece.pieces.reduce((sum, each) => sum + measure(each), 0) : own;
    const path = "path" in piece && piece !== whole ? piece.path : undefined;
    if (path && path !== source) sizes.set(path, (sizes.get(path) ?? 0) + size);
    return size;
  }
  measure(whole);
  return [...sizes].sort((a, b) => b[1] - a[1] || byText(a[0], b[0])).slice(0, 5);
}
