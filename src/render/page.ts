import { formatOf, type Language, typeOfPath } from "../formats/index.ts";
import type { Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import { markup, opening, type Part, type Piece, partOf } from "../macros/pieces.ts";
import { textOf } from "../macros/values.ts";
import { startsDocument } from "../markup/html-tokens.ts";
import { hashesIn, policiesInHeaders } from "../markup/policy.ts";
import { firstTranslator, translatorsOf } from "../pages/document.ts";
import { isDraft } from "../pages/drafts.ts";
import { layoutsOf, type PageLayouts } from "../pages/layouts.ts";
import { fieldsOf, type Page } from "../pages/page.ts";
import { pageScope } from "../pages/variables.ts";
import { isHtml } from "../source/addresses.ts";
import { isHostRules } from "../source/host-files.ts";
import { byText, nameOf, withoutEnding } from "../source/paths.ts";
import { applyLayouts, renderBody } from "./body.ts";
import { linkBundles } from "./bundles.ts";
import type { RenderContext, Services } from "./context.ts";
import { flatten } from "./flatten.ts";
import { contextOf, type MacroContext } from "./macro-context.ts";
import { markBody, minifyPage } from "./minify-page.ts";
import type { Flat } from "./placeholders.ts";
import { spacedSelectors } from "./spacing.ts";
import { renderedTitle } from "./title.ts";
import { resolveUrls } from "./urls.ts";

/** A described page, from its source to its output. Nothing if it has a mistake, which is then in the trace. */
export async function renderPage(
  page: Page,
  site: Site,
  services: Services,
  trace: Trace,
): Promise<Output | undefined> {
  const layouts = layoutsOf(page, site, trace.reader);
  const context = contextOf(page, trace, { site, services }, () => layouts.chain);

  const body = await renderBody(page.document, page.block, context);
  const whole = await wrap(body, page, layouts, context);
  if (trace.hasFailed) return undefined;
  const options = textOptionsOf(whole, page, context);
  const flat = await flatten(whole.pieces, whole.language, options);
  const scripted = await bundleImports(flat, whole.language, context);
  const bundled = await linkBundles(scripted, context);
  const minified = await minifyPage(bundled, whole.language, options);
  const text = await resolveUrls(minified, whole.language, page, context);

  const { output: path, isStatusPage } = page.location;
  return {
    path,
    content: declareEncoding(text, page),
    sourceSize: trace.reader.size,
    isExecutable: site.disk.executables.has(page.job.source),
    page: {
      fields: fieldsOf(page, site.project),
      isDraft: site.project.drafts && (await isDraft(page, site, trace.reader)),
      isStatusPage,
    },
    heaviest: () => heaviest(whole, page.job.source),
  };
}

const BEFORE_TITLE = markup(
  '<!doctype html>\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width,initial-scale=1">\n<title>',
);
const AFTER_TITLE = markup("</title>\n");

/** The body in its layouts, or in a minimal document if it was translated and has none. */
async function wrap(body: Part, page: Page, layouts: PageLayouts, given: RenderContext): Promise<Part> {
  const isDocument = body.pieces[0]?.kind !== "block" && startsDocument(opening(body.pieces));
  const isFragment = body.language === "html" && isHtml(page.location.output) && !isDocument;
  const hasLayout = layouts.chain.length > 0 && (isFragment || !layouts.areDefault);
  const isMinimal = isFragment && !layouts.isBare && firstTranslator(translatorsOf(page.document, page.block));
  if (!hasLayout && !isMinimal) return body;

  const title = page.fields.title === undefined ? await renderedTitle(body, given) : undefined;
  const titled =
    title && pageScope({ ...page, fields: { ...page.fields, title } }, () => layouts.chain, given.options.site);
  const context = titled ? given.with({ scope: titled.withAssignmentsOf(given.scope) }) : given;
  if (hasLayout) return applyLayouts(markBody(body), layouts.chain, context);
  const text = await textOf(context.scope.get("title") ?? withoutEnding(nameOf(page.job.source)), context);
  return partOf("html", [BEFORE_TITLE, { kind: "value", text }, AFTER_TITLE, body]);
}

const bundleImports = async (flat: Flat[], language: Language, context: MacroContext): Promise<Flat[]> =>
  context.options.settings.bundle || formatOf(context.file.type).isTranspiled
    ? (await context.scripts()).bundleOutput(flat, language, context)
    : flat;

const textOptionsOf = ({ language, pieces }: Part, page: Page, context: RenderContext) =>
  context.textOptions({
    isXml: language === "xml" || typeOfPath(context.options.location.output) === "xml",
    isRules: isHostRules(context.options.location.output),
    isAllXml: language === "xml" && !pieces.some(({ kind }) => kind === "part" || kind === "raw"),
    headerHashes: language === "html" ? headerHashes(context) : undefined,
    spacedSelectors: (urls) => spacedSelectors(urls, page, context),
  });

/** The hashes in the security policies of the site's header files. Code that has one must keep its bytes. */
const headerHashes = ({ options: { site }, reader }: RenderContext): string[] =>
  site.share("header hashes", reader, (own) =>
    ["_headers", ".htaccess"]
      .flatMap((name) => site.find("jobs to", name, own))
      .flatMap(({ source }) => policiesInHeaders(String(own.bytes(source))).flatMap(hashesIn)),
  );

/** If only a byte-order mark or the config told how to read a page, the browser needs a mark too. */
function declareEncoding(text: string, { document, location }: Page): string {
  const needsMark = document.source.undeclared && isHtml(location.output) && /[^\0-\x7f]/.test(text);
  return needsMark && !/<meta\s[^>]*charset/i.test(text) ? `\ufeff${text}` : text;
}

/** The five included files that gave most of the output. */
function heaviest(whole: Part, source: string): [string, number][] {
  const sizes = new Map<string, number>();
  function measure(piece: Piece): number {
    const own = "text" in piece ? piece.text.length : 0;
    const size = piece.kind === "part" ? piece.pieces.reduce((sum, each) => sum + measure(each), 0) : own;
    const path = "path" in piece && piece !== whole ? piece.path : undefined;
    if (path && path !== source) sizes.set(path, (sizes.get(path) ?? 0) + size);
    return size;
  }
  measure(whole);
  return [...sizes].sort((a, b) => b[1] - a[1] || byText(a[0], b[0])).slice(0, 5);
}
