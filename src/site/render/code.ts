import { Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { isInPackage } from "../../base/paths.ts";
import { FileError, type FileOffset } from "../../base/text-error.ts";
import { query } from "../../engine/query.ts";
import { type FileType, type Format, formatOf } from "../../languages/formats.ts";
import type { Piece, Url } from "../../template/pieces.ts";
import {
  type Flat,
  locate,
  located,
  Placeholders,
  unusedPrefix,
  withPlaceholders,
} from "../../template/text/placeholders.ts";
import { publishOrReport } from "../assets/assets.ts";
import { addressOfSource } from "../links/routes.ts";
import { readableAt, readDocument } from "../pages/document.ts";
import type { RenderContext } from "./context.ts";

interface Translation {
  text: string;
  warnings: [message: string, at: FileOffset][];
  /** The files whose URLs it holds, as placeholders that follow those which it was given. */
  files: string[];
  /** It stopped at this file, whose macros must be expanded first. */
  wanted?: string;
  error?: unknown;
}

/** A file that a stylesheet loads, with its macros expanded. It sees the stylesheet's variables. */
async function expandLoaded(path: string, at: Span, caller: RenderContext): Promise<Flat[]> {
  const { settings } = caller.options;
  const document = readDocument(readableAt(path, settings), caller.work);
  const { chain, active } = caller.file;
  const context = caller.with({
    file: { path, type: document.type, chain: [at, ...chain], active: [...active, { path }] },
  });
  const { nodes, errors } = document.parsed();
  if (errors[0]) throw errors[0];
  return context.flatten(await context.expand(nodes), formatOf(document.type).language);
}

async function urlOfFile(path: string, at: Span, context: RenderContext): Promise<Url> {
  const address = await addressOfSource(path, context);
  return address === undefined ? publishOrReport(path, at, context) : { kind: "url", address };
}

interface Input {
  type: FileType;
  encoding?: string;
  /** The file's own text, and then those of the files whose macros have been expanded. */
  texts: [path: string, text: string][];
  placeholders: Placeholders<Flat>;
}

const translationQuery = query<Input, Translation>({
  name: "translated code",
  keep: "store",
  id: ({ type, encoding, texts }) => JSON.stringify([type, encoding, texts]),
  async run({ type, encoding, texts, placeholders }, work) {
    const [given, [file, text]] = [new Map(texts), texts[0] as Input["texts"][number]];
    const made: Translation = { text, warnings: [], files: [] };
    function read(path: string): string {
      const source = work.reader.text(path, { type, encoding });
      for (const { message, details } of source.warnings ?? [])
        made.warnings.push([message, { file: path, offset: (details.at as Span).offset }]);
      if (given.has(path) || isInPackage(path) || !/#![A-Z]/.test(source.text)) return given.get(path) ?? source.text;
      made.wanted = path;
      throw new Error("the file has macros");
    }
    try {
      const translator = await (formatOf(type).toCode as NonNullable<Format["toCode"]>)();
      made.text = await translator(text, {
        file,
        exists: (path) => work.reader.exists(path, "file"),
        read,
        urlOf: (path) => placeholders.wordFor(placeholders.held.length + made.files.push(path) - 1, "..."),
        warn: (message, file, offset) => made.warnings.push([message, { file, offset }]),
      });
    } catch (error) {
      if (made.wanted) return made;
      work.keepOnly("never");
      made.error = error;
    }
    return made;
  },
});

/**
 * Runs a translator that loads other files. What their macros give is a part of the query's key, but only translating
 * tells which they are. So a pass stops at a file with macros, and the next pass is given it.
 */
export async function translateCode(
  type: FileType,
  pieces: readonly Piece[],
  context: RenderContext,
): Promise<Piece[]> {
  const { path: file, reader } = context;
  const { encoding } = context.options.settings;
  const sources = new Map<string, Source>();
  const flat = await context.flatten(pieces, formatOf(type).language);
  const expanded = new Map([[file, flat]]);

  for (;;) {
    const placeholders = new Placeholders<Flat>(unusedPrefix([...expanded.values()].flat()));
    const given = new Map([...expanded].map(([path, each]) => [path, withPlaceholders(each, placeholders)]));
    const { text, texts } = given.get(file) as ReturnType<typeof withPlaceholders>;
    function spanOf({ file: path, offset }: FileOffset): Span | undefined {
      const [own, made] = [expanded.get(path), given.get(path)];
      return own && made
        ? locate(own, made.texts, offset)
        : { source: remember(sources, path, () => reader.text(path, { type, encoding })), offset };
    }
    const all = Array.from(given, ([path, each]): [string, string] => [path, each.text]);
    const result = await context.work.ask(translationQuery, { type, encoding, texts: all, placeholders });
    const at = spanOf({ file, offset: 0 }) ?? { source: { path: file, text }, offset: 0 };
    if (result.wanted) {
      expanded.set(result.wanted, await expandLoaded(result.wanted, at, context));
      // Macros that failed have left holes, which the translator would report again.
      if (context.work.hasFailed) return [];
      continue;
    }
    for (const [message, place] of result.warnings) context.warn(message, spanOf(place));
    const { error } = result;
    if (error instanceof FileError) {
      const chain = error.chain.flatMap((place) => spanOf(place) ?? []);
      throw new Mistake(error.message, { hint: error.hint, at: spanOf(error), chain });
    }
    if (error) throw located(error, flat, texts);
    for (const path of result.files) placeholders.add(await urlOfFile(path, at, context));
    return placeholders.split(result.text);
  }
}
