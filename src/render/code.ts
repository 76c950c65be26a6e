import { type FileType, formatOf } from "../formats/index.ts";
import type { Piece, Url } from "../macros/pieces.ts";
import { sharedDocument } from "../pages/document.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { remember } from "../source/memo.ts";
import { isInPackage } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { FileError, type FileOffset } from "../source/text-error.ts";
import type { RenderContext } from "./context.ts";
import { type Flat, locate, located, Placeholders, unusedPrefix, withPlaceholders } from "./placeholders.ts";

interface Translation {
  text: string;
  warnings: [message: string, at: FileOffset][];
  /** The files whose URLs it holds, as placeholders that follow those which it was given. */
  files: string[];
  /** It stopped at this file, whose macros must be expanded first. */
  wanted?: string;
}

/** A file that a stylesheet loads, with its macros expanded. It sees the stylesheet's variables. */
async function expandLoaded(path: string, at: Span, caller: RenderContext): Promise<Flat[]> {
  const { site, settings } = caller.options;
  const document = sharedDocument(site, caller.reader, path, settings);
  const { chain, active } = caller.file;
  const context = caller.with({
    file: { path, type: document.type, chain: [at, ...chain], active: [...active, { path }] },
  });
  const { nodes, errors } = document.parsed();
  if (errors[0]) throw errors[0];
  return context.flatten(await context.expand(nodes), formatOf(document.type).language);
}

async function urlOfFile(path: string, at: Span, context: RenderContext): Promise<Url> {
  const address = await context.options.services?.route(path, context);
  return address === undefined
    ? context.pendingAsset({ kind: "url", address: "", pending: { path, at } })
    : { kind: "url", address };
}

/**
 * Runs a translator that loads other files, through the store. What their macros give is a part of the store's key, but
 * only translating tells which they are. So a pass stops at a file with macros, and the next pass is given it.
 */
export async function translateCode(
  type: FileType,
  pieces: readonly Piece[],
  context: RenderContext,
): Promise<Piece[]> {
  const { path: file, reader } = context;
  const { site, settings } = context.options;
  const { language, toCode } = formatOf(type);
  const sources = new Map<string, ReturnType<Reader["text"]>>();
  const read = (path: string, from = reader) => from.text(path, { type, encoding: settings.encoding });
  const flat = await context.flatten(pieces, language);
  const expanded = new Map([[file, flat]]);

  for (;;) {
    const placeholders = new Placeholders<Flat>(unusedPrefix([...expanded.values()].flat()));
    const given = new Map([...expanded].map(([path, each]) => [path, withPlaceholders(each, placeholders)]));
    const { text, texts } = given.get(file) as ReturnType<typeof withPlaceholders>;
    function spanOf({ file: path, offset }: FileOffset): Span | undefined {
      const [own, made] = [expanded.get(path), given.get(path)];
      return own && made
        ? locate(own, made.texts, offset)
        : { source: remember(sources, path, () => read(path)), offset };
    }
    const made: Translation = { text, warnings: [], files: [] };

    async function make(own: Reader): Promise<Translation> {
      function load(path: string): string {
        const source = read(path, own);
        for (const { message, details } of source.warnings ?? [])
          made.warnings.push([message, { file: path, offset: (details.at as Span).offset }]);
        if (given.has(path) || isInPackage(path) || !/#![A-Z]/.test(source.text))
          return given.get(path)?.text ?? source.text;
        made.wanted = path;
        throw new Error("the file has macros");
      }
      try {
        const translator = await (toCode as NonNullable<typeof toCode>)();
        made.text = await translator(text, {
          file,
          exists: (path) => own.exists(path, "file"),
          read: load,
          urlOf: (path) => placeholders.wordFor(placeholders.held.length + made.files.push(path) - 1, "..."),
          warn: (message, file, offset) => made.warnings.push([message, { file, offset }]),
        });
      } catch (error) {
        if (!made.wanted) throw error;
      }
      return made;
    }

    const tell = ({ warnings }: Translation) => {
      for (const [message, at] of warnings) context.warn(message, spanOf(at));
    };
    const inputs = [settings.encoding, [...given].map(([path, each]) => [path, each.text])];
    const result = await site.store.derive(type, inputs, make, reader).catch((error) => {
      tell(made);
      if (!(error instanceof FileError)) throw located(error, flat, texts);
      const chain = error.chain.flatMap((place) => spanOf(place) ?? []);
      throw new Mistake(error.message, { hint: error.hint, at: spanOf(error), chain });
    });
    const at = spanOf({ file, offset: 0 }) ?? { source: { path: file, text }, offset: 0 };
    if (result.wanted) {
      expanded.set(result.wanted, await expandLoaded(result.wanted, at, context));
      // Macros that failed have left holes, which the translator would report again.
      if (context.trace.hasFailed) return [];
      continue;
    }
    tell(result);
    for (const path of result.files) placeholders.add(await urlOfFile(path, at, context));
    return placeholders.split(result.text);
  }
}
