import { type FileType, isTranslated, languageOf } from "../formats/index.ts";
import { isBlank, type Part, type Piece, partOf } from "../macros/pieces.ts";
import { WatchedScope } from "../macros/scope.ts";
import type { Call } from "../macros/tree.ts";
import { Markup } from "../macros/values.ts";
import { type Document, firstTranslator, languageAfter, translatorsOf } from "../pages/document.ts";
import type { Block } from "../pages/front-matter.ts";
import type { Layout } from "../pages/layouts.ts";
import { diagnose, Mistake } from "../source/diagnostic.ts";
import { asSource, dedent, unwrapParagraph } from "./captures.ts";
import type { RenderContext } from "./context.ts";
import { markEditable } from "./editable.ts";
import { withFreeIds } from "./included.ts";
import { withOutline, withToc } from "./outline.ts";
import { translate } from "./translate.ts";

/** What starting a translator counts for, against the limit on steps. */
const costOf = (type: FileType): number => (languageOf(type) === "css" ? 2000 : 8);

/** A file's body, expanded and translated. A `<toc />` in a fragment, such as an include, is left for its page. */
export async function renderBody(
  document: Document,
  block: Block,
  given: RenderContext,
  kind: "whole" | "fragment" = "whole",
): Promise<Part> {
  const isWhole = kind === "whole";
  const { nodes, errors, warnings } = document.parsed();
  const { file, trace } = given;
  const { chain } = file;
  for (const { message, details } of errors) trace.report(diagnose("error", message, { ...details, chain }));
  for (const { message, details } of warnings) trace.report(diagnose("warning", message, { ...details, chain }));
  const translators = translatorsOf(document, block);
  const language = languageAfter(translators, document.type);
  // Captured markup is translated as the rest of the body will be.
  const type = firstTranslator(translators) ?? language;
  const context = type === file.type ? given : given.with({ file: { ...file, type } });

  let pieces: readonly Piece[] = await context.expand(nodes);
  if (translators.length > 0) context.spend(costOf(type), document.source.text.length);
  const pageIds = file.isPage ? file.headingIds : undefined;
  for (const each of translators) {
    pieces = await (each === "outline"
      ? withOutline(withFreeIds(pieces, pageIds), context)
      : translate(each, pieces, context));
  }
  pieces = withFreeIds(pieces, pageIds);
  if (isWhole && language === "html" && !translators.includes("outline")) pieces = await withToc(pieces, context);
  if (type === "markdown" && context.options.site.project.editable) {
    pieces = markEditable(pieces, document.source, [document.start, document.source.text.length]);
  }
  return partOf(language, pieces, { path: file.path, isWhole });
}

/** The body of a call, dedented and translated: as the `given` type, or else as the file that holds it. */
export async function translateCapture(
  pieces: readonly Piece[],
  call: Call | undefined,
  given: FileType | undefined,
  context: RenderContext,
): Promise<Part> {
  const { file } = context;
  const type = given ?? file.type;
  if (!isTranslated(type) || pieces.length === 0) return partOf(languageOf(type), pieces, { isUntranslated: true });
  const inner = context.with({ file: { ...file, isPage: false, headingIds: given ? undefined : file.headingIds } });
  context.spend(costOf(type), partOf("text", pieces).size * 4);
  let result = await translate(type, dedent(given ? asSource(pieces) : pieces, call?.tookLines === true), inner);
  if (!given && !pieces.some((piece) => piece.kind === "markup" && piece.text.includes("\n"))) {
    result = unwrapParagraph(result);
  } else if (given === "markdown" && context.options.site.project.editable && call?.range) {
    result = markEditable(result, call.source, call.range);
  }
  return partOf(languageOf(type), result);
}

/** Wraps a body in its layouts, each of which sees what the ones inside it set. */
export async function applyLayouts(body: Part, layouts: readonly Layout[], context: RenderContext): Promise<Part> {
  let [content, inner] = [body, context];
  let active = context.file.active.slice(0, -1);
  for (const { document, at } of layouts) {
    const { path } = document.source;
    const chain = at ? [at, ...inner.file.chain] : inner.file.chain;
    active = [...active, { path }];
    context.trace.included.add(path);
    const scope = new WatchedScope({ content: new Markup(content) }, inner.scope);
    inner = context.with({ file: { path, type: document.type, chain, active }, scope });
    const wrapped = await renderBody(document, document.blocks[0], inner).catch((error) => {
      if (error instanceof Mistake && at) error.details.chain ??= [at];
      throw error;
    });
    if (!scope.seen.has("content") && !isBlank(content) && !context.trace.hasFailed) {
      inner.warn("this layout leaves out what it wraps", path, "put #!SLOT() where that should go");
    }
    content = wrapped.language === "text" ? { ...wrapped, language: content.language } : wrapped;
  }
  return context.file.isPage ? (withFreeIds([content], context.file.headingIds)[0] as Part) : content;
}
