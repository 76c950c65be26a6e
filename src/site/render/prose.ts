import { LimitReached, type Span } from "../../base/diagnostic.ts";
import { formatSize, isOver, limits } from "../../base/limits.ts";
import type { Reader } from "../../base/reader.ts";
import type { Settings } from "../../config/settings.ts";
import { query } from "../../engine/query.ts";
import { type FileType, type Format, formatOf, pluginPageEndings } from "../../languages/formats.ts";
import { itemIndent } from "../../markup/markdown-source.ts";
import { isBlank, isUrl, markup, opening, type Piece, partOf } from "../../template/pieces.ts";
import { locate, located, Placeholders, unusedPrefix } from "../../template/text/placeholders.ts";
import type { RenderContext } from "./context.ts";
import { type Hidden, runTranslator, type Setup } from "./hooks.ts";
import { withOwnFiles } from "./included.ts";

/** Text that a macro gave and the translator should read, unless it stands in code. */
const isSpliced = (piece: Piece) => piece.kind === "raw" || (piece.kind === "part" && piece.language === "text");

function* spliced(pieces: readonly Piece[], inCode: ReadonlyMap<Piece, string>): Generator<Piece> {
  for (const piece of pieces) {
    if (!isSpliced(piece) || inCode.has(piece)) yield piece;
    else if (piece.kind === "part") yield* spliced(piece.pieces, inCode);
    else yield { ...piece, kind: "markup" } as Piece;
  }
}

/** A URL between angle brackets is a link, in which Markdown reads nothing else. Its placeholder would be a tag. */
function withAutolinks(pieces: readonly Piece[]): Piece[] {
  return pieces.map((piece, index) => {
    const [before, after] = [pieces[index - 1], pieces[index + 1]];
    const isBracketed =
      before?.kind === "markup" && before.text.endsWith("<") && after?.kind === "markup" && after.text[0] === ">";
    const isLink =
      isBracketed && piece.kind === "value" && /^(?:https?:|mailto:|[\w.+-]+@)[\w.:/?#=&%@~+-]+$/i.test(piece.text);
    return isLink ? { kind: "raw", text: piece.text } : piece;
  });
}

function hiddenAs(piece: Piece, shown = ""): Hidden {
  if (piece.kind !== "part") return isUrl(piece) ? { shown } : { shown: piece.text, text: piece.text };
  return { shown, opening: opening(piece.pieces), isMarkup: piece.language === "html" || piece.language === "xml" };
}

function checkSize(text: string): void {
  if (text.length <= limits.prose && !isOver(limits.marks, /[\n*_`[<|]/g, text)) return;
  const limit = text.length > limits.prose ? formatSize(limits.prose) : `${limits.marks} lines and marks`;
  const hint = "split it into several files";
  throw new LimitReached(`this is too much to translate: it is over the limit of ${limit}`, { hint });
}

/** The spaces that keep a block in the list item that its call was indented under. */
const leadIn = (before: readonly string[], indent: number): string =>
  " ".repeat(itemIndent(before.slice(-200).join("").split("\n").slice(0, -1), indent));

interface Input {
  type: FileType;
  text: string;
  setup: Setup;
  path: string;
  settings: Settings;
}

/** With a `reader`, the translator may read other files, by paths that start from its own. */
async function run({ type, text, setup, path, settings: { markdown, encoding } }: Input, reader?: Reader) {
  const translator = await (formatOf(type).toHtml as NonNullable<Format["toHtml"]>)();
  return runTranslator(translator, text, setup, markdown, reader && { path, encoding, reader });
}

/** A plugin may be slow, so what it gives is stored even for an include, which no stored body may hold. */
const pluginQuery = query<Input, Awaited<ReturnType<typeof run>>>({
  name: "plugin's translation",
  keep: "store",
  id: ({ type, text, setup, path, settings }) =>
    JSON.stringify([type, formatOf(type).pluginHash, setup, path, settings.encoding, text]),
  run: (input, { reader }) => run(input, reader),
});

/** Translates the authored text, with a placeholder for each other piece. `shown` has the text of those in code. */
async function pass(type: FileType, pieces: readonly Piece[], shown: Map<Piece, string>, context: RenderContext) {
  const placeholders = new Placeholders<Piece>(unusedPrefix(pieces));
  const texts: string[] = [];
  for (const piece of pieces) {
    if (piece.kind === "markup") texts.push(piece.text);
    else if (piece.kind === "part" && isBlank(piece)) texts.push("");
    else {
      const endsLine = piece.kind === "part" ? piece.tookLines : piece.kind === "finished" && piece.text.endsWith("\n");
      const lead = type === "markdown" && "indent" in piece && piece.indent ? leadIn(texts, piece.indent) : "";
      texts.push(lead + placeholders.add(piece) + (endsLine ? "\n" : ""));
    }
  }
  const text = texts.join("");
  checkSize(text);
  const { settings } = context.options;
  const setup = {
    prefix: placeholders.prefix,
    hidden: placeholders.held.map((piece) => hiddenAs(piece, shown.get(piece))),
    headingIds: context.file.headingIds && [...context.file.headingIds.taken],
    markdown: type === "markdown" ? settings.markdown : undefined,
    isPage: context.file.isPage,
    moreEndings: pluginPageEndings(),
  };
  const input = { type, text, setup, path: context.path, settings };
  const isPlugin = formatOf(type).pluginHash !== undefined;
  const translating = async () => (isPlugin ? context.work.ask(pluginQuery, input) : run(input));
  const result = await translating().catch((error) => Promise.reject(located(error, pieces, texts)));
  const inCode = result.inCode.flatMap((index) => placeholders.held[index] ?? []);
  return { ...result, inCode, placeholders, spanAt: (offset: number) => locate(pieces, texts, offset) };
}

/** Pieces through a translator that writes HTML. What macros gave is hidden from it, or shown as text inside code. */
export async function translateProse(
  type: FileType,
  given: readonly Piece[],
  context: RenderContext,
): Promise<Piece[]> {
  const shown = new Map<Piece, string>();
  // A plugin does not say what stands in code, so one pass is enough.
  const isPlugin = formatOf(type).pluginHash !== undefined;
  const pieces = isPlugin ? [...spliced(given, shown)] : type === "markdown" ? withAutolinks(given) : given;
  let result = await pass(type, pieces, shown, context);
  // Only a first pass tells what stands in code.
  if (pieces.some(isSpliced) || result.inCode.some((piece) => !("text" in piece))) {
    for (const piece of result.inCode) shown.set(piece, await context.text([piece], "shown"));
    result = await pass(type, [...spliced(pieces, shown)], shown, context);
  }

  const { chunks, placeholders, links, warnings, headingIds = [] } = result;
  const { headingIds: ids, chain } = context.file;
  const newIds = chain.length > 0 ? headingIds.slice(ids?.taken.size).map(([id]) => id) : [];
  if (ids) ids.taken = new Map(headingIds);
  for (const { message, offset, hint } of warnings) context.warn(message, result.spanAt(offset), hint);
  const at =
    links.length > 0
      ? (result.spanAt(0) ?? chain[0] ?? { source: { path: context.path, text: "" }, offset: 0 })
      : undefined;
  for (const path of links)
    placeholders.add({ kind: "url", address: "", pending: { path, at: at as Span, linkFrom: context.path } });

  const translated: Piece[] = [];
  for (const { html, isPlain } of chunks) {
    const flat = chain.length > 0 ? await withOwnFiles(html, context) : [markup(html)];
    if (isPlain && flat.length === 1) translated.push({ kind: "block", text: html });
    else {
      for (const piece of flat) {
        const isWhole = piece.kind !== "markup" || placeholders.held.length === 0;
        for (const each of isWhole ? [piece] : placeholders.split(piece.text)) translated.push(each);
      }
    }
  }
  return newIds.length > 0 ? [partOf("html", translated, { headingIds: newIds })] : translated;
}
