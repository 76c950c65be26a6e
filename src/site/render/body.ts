import { diagnose, Mistake } from "../../base/diagnostic.ts";
import { andThen, inOrder, type Maybe, settle } from "../../base/promises.ts";
import { type FileType, isTranslated, languageOf } from "../../languages/formats.ts";
import { isBlank, type Part, type Piece, partOf } from "../../template/pieces.ts";
import { Scope, WatchedScope } from "../../template/scope.ts";
import { markEditable } from "../../template/text/editable.ts";
import type { Call } from "../../template/tree.ts";
import { Markup } from "../../template/values.ts";
import { type Document, firstTranslator, languageAfter, translatorsOf } from "../pages/document.ts";
import type { Block } from "../pages/front-matter.ts";
import type { Layout } from "../pages/layouts.ts";
import { asSource, dedent, unquote, unwrapParagraph } from "./captures.ts";
import type { RenderContext } from "./context.ts";
import { withFreeIds } from "./included.ts";
import { withOutline, withToc } from "./outline.ts";
import { translate } from "./translate.ts";

/** What starting a translator counts for, against the limit on steps. */
const costOf = (type: FileType): number => (languageOf(type) === "css" ? 2000 : 8);

/** A file's body, expanded and translated. A `<toc />` in a fragment, such as an include, is left for its page. */
export function renderBody(
  document: Document,
  block: Block,
  given: RenderContext,
  kind: "whole" | "fragment" = "whole",
): Maybe<Part> {
  const isWhole = kind === "whole";
  const { nodes, errors, warnings } = document.parsed();
  const { file, work } = given;
  const { chain } = file;
  for (const { message, details } of errors) work.report(diagnose("error", message, { ...details, chain }));
  for (const { message, details } of warnings) work.report(diagnose("warning", message, { ...details, chain }));
  const translators = translatorsOf(document.type, block);
  const language = languageAfter(translators, document.type);
  // Captured markup is translated as the rest of the body will be.
  const type = firstTranslator(translators) ?? language;
  const context = type === file.type ? given : given.with({ file: { ...file, type } });
  const pageIds = file.isPage ? file.headingIds : undefined;

  async function translated(expanded: readonly Piece[]): Promise<readonly Piece[]> {
    context.spend(costOf(type), document.source.text.length);
    let pieces = expanded;
    for (const each of translators)
      pieces = await (each === "outline"
        ? withOutline(withFreeIds(pieces, pageIds), context)
        : translate(each, pieces, context));
    return pieces;
  }
  function outlined(given: readonly Piece[]): Maybe<readonly Piece[]> {
    const pieces = withFreeIds(given, pageIds);
    return isWhole && language === "html" && !translators.includes("outline") ? withToc(pieces, context) : pieces;
  }
  const expanded = context.expand(nodes);
  return andThen(andThen(translators.length > 0 ? andThen(expanded, translated) : expanded, outlined), (pieces) => {
    const isEditable = type === "markdown" && context.site.project.editable;
    const marked = isEditable
      ? markEditable(pieces, document.source, [document.start, document.source.text.length])
      : pieces;
    return partOf(language, marked, { path: file.path, isWhole });
  });
}

/** The body of a call, dedented and translated: as the `given` type, or else as the file that holds it. */
export function translateCapture(
  pieces: readonly Piece[],
  call: Call | undefined,
  given: FileType | undefined,
  context: RenderContext,
): Maybe<Part> {
  const type = given ?? context.file.type;
  if (!isTranslated(type) || pieces.length === 0) return partOf(languageOf(type), pieces, { isUntranslated: true });
  return translateText(pieces, call, given, context);
}

async function translateText(
  pieces: readonly Piece[],
  call: Call | undefined,
  given: FileType | undefined,
  context: RenderContext,
) {
  const { file } = context;
  const type = given ?? file.type;
  const inner = context.with({ file: { ...file, isPage: false, headingIds: given ? undefined : file.headingIds } });
  context.spend(costOf(type), partOf("text", pieces).size * 4);
  const own = call && file.type === "markdown" ? unquote(pieces, call) : pieces;
  let result = await translate(type, dedent(given ? asSource(own) : own, call?.tookLines === true), inner);
  if (!given && !pieces.some((piece) => piece.kind === "markup" && piece.text.includes("\n"))) {
    result = unwrapParagraph(result);
  } else if (given === "markdown" && context.site.project.editable && call?.range) {
    result = markEditable(result, call.source, call.range);
  }
  return partOf(languageOf(type), result);
}

/** Wraps a body in its layouts, each of which sees what the ones inside it set. */
export function applyLayouts(body: Part, layouts: readonly Layout[], context: RenderContext): Maybe<Part> {
  let [content, inner] = [body, context];
  let active = context.file.active.slice(0, -1);
  const wrapped = inOrder(layouts, ({ document, at }) => {
    const { path } = document.source;
    const chain = at ? [at, ...inner.file.chain] : inner.file.chain;
    active = [...active, { path }];
    const scope = new WatchedScope(new Scope({ content: new Markup(content) }, inner.scope));
    inner = context.with({ file: { path, type: document.type, chain, active }, scope });
    function take(part: Part): void {
      if (!scope.seen.has("content") && !isBlank(content) && !context.work.hasFailed)
        inner.warn("this layout leaves out what it wraps", path, "put #!SLOT() where that should go");
      content = part.language === "text" ? { ...part, language: content.language } : part;
    }
    return settle(
      () => renderBody(document, document.blocks[0], inner),
      take,
      (error) => {
        if (error instanceof Mistake && at) error.details.chain ??= [at];
        throw error;
      },
    );
  });
  return andThen(wrapped, () =>
    context.file.isPage ? (withFreeIds([content], context.file.headingIds)[0] as Part) : content,
  );
}
