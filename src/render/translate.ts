import { type FileType, formatOf } from "../formats/index.ts";
import type { Piece } from "../macros/pieces.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { remember } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import { FileError, type FileOffset } from "../source/text-error.ts";
import type { RenderContext } from "./context.ts";
import { locate, transform } from "./placeholders.ts";
import { translateProse } from "./prose.ts";

/** Runs a format's translator, if it has one, through the store. */
export async function translate(
  type: FileType,
  pieces: readonly Piece[],
  context: RenderContext,
): Promise<readonly Piece[]> {
  const { toHtml, toCode } = formatOf(type);
  return toHtml ? translateProse(type, pieces, context) : toCode ? translateCode(type, pieces, context) : pieces;
}

async function translateCode(type: FileType, pieces: readonly Piece[], context: RenderContext): Promise<Piece[]> {
  const { path: file, reader } = context;
  const { site, settings } = context.options;
  const { language, toCode } = formatOf(type);
  const sources = new Map<string, ReturnType<Reader["text"]>>();
  const read = (path: string, from = reader) =>
    remember(sources, path, () => from.text(path, { type, encoding: settings.encoding }));
  const flat = await context.flatten(pieces, language);

  return transform(flat, async (text, _, texts) => {
    const spanOf = ({ file: path, offset }: FileOffset) =>
      path === file ? locate(flat, texts, offset) : { source: read(path), offset };
    const warnings: [message: string, at: FileOffset][] = [];
    async function make(own: Reader) {
      const result = await (await toCode?.())?.(text, {
        file,
        exists: (path) => own.exists(path, "file"),
        read(path) {
          const source = read(path, own);
          for (const { message, details } of source.warnings ?? []) {
            warnings.push([message, { file: path, offset: (details.at as Span).offset }]);
          }
          return source.text;
        },
        warn: (message, file, offset) => warnings.push([message, { file, offset }]),
      });
      return { result, warnings: warnings.splice(0) };
    }
    try {
      const made = await site.store.derive(type, [file, settings.encoding, text], make, reader);
      for (const warning of made.warnings) warnings.push(warning);
      return made.result ?? text;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      const chain = error.chain.flatMap((place) => spanOf(place) ?? []);
      throw new Mistake(error.message, { hint: error.hint, at: spanOf(error), chain });
    } finally {
      for (const [message, at] of warnings) context.warn(message, spanOf(at));
    }
  });
}
