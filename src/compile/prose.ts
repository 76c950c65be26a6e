import { isBlank, isUrl, markup, opening, type Part, type Piece } from "../macros/pieces.ts";
import type { HeadingIds } from "../markup/heading-ids.ts";
import { plainText } from "../markup/text.ts";
import { pathOfAddress, splitUrl } from "../source/addresses.ts";
import { LimitReached, type Span } from "../source/diagnostic.ts";
import { formatSize, isOver, limits } from "../source/limits.ts";
import { remember } from "../source/memo.ts";
import type { Chunk, MarkdownHooks } from "../translate/markdown/index.ts";
import { placed } from "./rework.ts";
import { locate, StandIns } from "./stand-ins.ts";

export type ProseTranslator = (text: string, hooks: MarkdownHooks) => Promise<Chunk[]>;

export interface ProseHost {
  /** Gives headings their ids, if they get any. */
  headingIds?: HeadingIds;
  shown(piece: Piece): Promise<string>;
  /** The address of the source at this path, as a link spells it, if that is published. */
  follow(path: string): Promise<string | undefined>;
  warn(message: string, at?: Span, hint?: string): void;
}

const BLOCK_START =
  /^\s*<(?:[!?]|\/?(?:address|article|aside|blockquote|body|details|dialog|div|dl|fieldset|figure|footer|form|h[1-6r]|head|header|hgroup|html|li|link|main|menu|meta|nav|ol|p|pre|script|search|section|style|table|template|title|tr|ul)[\s/>])/i;

const isMarkupPart = (piece?: Piece): piece is Part =>
  piece?.kind === "part" && (piece.language === "html" || piece.language === "xml");

/** Text that a macro gave and the translator should read, unless it stands in code. */
const isSpliced = (piece: Piece) => piece.kind === "raw" || (piece.kind === "part" && piece.language === "text");

function* unfolded(pieces: readonly Piece[], inCode: ReadonlyMap<Piece, string>): Generator<Piece> {
  for (const piece of pieces) {
    if (!isSpliced(piece) || inCode.has(piece)) yield piece;
    else if (piece.kind === "part") yield* unfolded(piece.pieces, inCode);
    else yield { ...piece, kind: "markup" } as Piece;
  }
}

/** A URL between angle brackets is a link, in which Markdown reads nothing else. Its stand-in would be a tag. */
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

/** Makes a block of each line that holds only included HTML, where a paragraph around it would be wrong. */
function markBlocks(text: string, standIns: StandIns, isBlock: (line: string, isAlone: boolean) => boolean): string {
  const line = new RegExp(
    `^([ \\t>]*(?:(?:[-*+]|\\d+[.)]) +)?)(${standIns.prefix}\\d+z)((?:[ \\t]*${standIns.prefix}\\d+z)*)[ \\t]*$`,
    "gm",
  );
  return text.replace(line, (whole, lead: string, first: string, rest: string, at: number) => {
    const before = at === 0 || /(?:^|\n)[ \t]*\n$/.test(text.slice(Math.max(0, at - 80), at));
    const after = /^(?:\n[ \t]*)?(?:\n|$)/.test(text.slice(at + whole.length + 1, at + whole.length + 80));
    return isBlock(first + rest, before && after) ? lead + standIns.asBlock(first) + rest : whole;
  });
}

async function render(
  pieces: readonly Piece[],
  translator: ProseTranslator,
  host: ProseHost,
  shown: Map<Piece, string>,
  isMarkdown: boolean,
) {
  const standIns = new StandIns(pieces);
  const texts = pieces.map((piece) => {
    if (piece.kind === "markup") return piece.text;
    if (piece.kind === "part" && isBlank(piece)) return "";
    const endsLine = piece.kind === "part" ? piece.tookLines : piece.kind === "finished" && piece.text.endsWith("\n");
    return standIns.add(piece) + (endsLine ? "\n" : "");
  });
  const isBlock = (line: string, isAlone = true) => {
    if (!line.startsWith(standIns.prefix)) return false;
    const found = standIns.split(line).filter((piece) => piece.kind !== "markup" || !isBlank(piece));
    const start = (part: Part) => opening(part.pieces, 200);
    return found.every(isMarkupPart) && found.some((part) => (isAlone ? /^\s*</ : BLOCK_START).test(start(part)));
  };
  const wanted = new Set<Piece>();
  const links = new Map<string, string>();
  const warnings: Parameters<ProseHost["warn"]>[] = [];
  const hooks: MarkdownHooks = {
    isBlock,
    warn(message, snippet, hint) {
      if (warnings.length >= limits.errors) return;
      warnings.push([message, locate(pieces, texts, Math.max(0, text.indexOf(snippet))), hint]);
    },
    code: (text) =>
      standIns.replace(text, (piece) => {
        wanted.add(piece);
        return "text" in piece ? piece.text : (shown.get(piece) ?? "");
      }),
    link(url) {
      const [path = "", suffix] = /\.(?:md|markdown|gmi|gemtext|textile)(?:[?#]|$)/i.test(url)
        ? (splitUrl(url) ?? [])
        : [];
      if (!path) return url;
      const text = standIns.replace(path, (piece) => ("text" in piece ? piece.text : ""));
      return remember(links, text, () => standIns.add({ kind: "value", text })) + suffix;
    },
    headingId(html) {
      const words = (piece: Piece) =>
        piece.kind === "part" ? plainText(opening(piece.pieces)) : isUrl(piece) ? "" : piece.text;
      return host.headingIds?.add(standIns.replace(/[<&]/.test(html) ? plainText(html) : html, words));
    },
  };
  const text = texts.join("");
  if (text.length > limits.prose || isOver(limits.marks, /[\n*_`[<|]/g, text)) {
    const limit = text.length > limits.prose ? formatSize(limits.prose) : `${limits.marks} lines and marks`;
    throw new LimitReached(`this is too much to translate: it is over the limit of ${limit}`, {
      hint: "split it into several files",
    });
  }
  const input = isMarkdown && pieces.some(isMarkupPart) ? markBlocks(text, standIns, isBlock) : text;
  const chunks = await translator(input, hooks).catch((error) => Promise.reject(placed(error, pieces, texts)));
  for (const [path, word] of links) {
    const address = await host.follow(pathOfAddress(path));
    if (address !== undefined) standIns.held[standIns.cut(word)[0] as number] = { kind: "url", address };
  }
  return { chunks, standIns, wanted, warnings };
}

/** Pieces through a translator that writes HTML. What macros gave is hidden from it, or shown as text inside code. */
export async function translateProse(
  given: readonly Piece[],
  translator: ProseTranslator,
  host: ProseHost,
  isMarkdown = false,
): Promise<Piece[]> {
  const pieces = isMarkdown ? withAutolinks(given) : given;
  const shown = new Map<Piece, string>();
  const { headingIds } = host;
  const taken = pieces.every(({ kind }) => kind === "markup") ? undefined : new Map(headingIds?.taken);
  let result = await render(pieces, translator, host, shown, isMarkdown);
  // Only the first reading tells what stands in code.
  if (pieces.some(isSpliced) || [...result.wanted].some((piece) => !("text" in piece))) {
    for (const piece of result.wanted) shown.set(piece, await host.shown(piece));
    if (headingIds && taken) headingIds.taken = taken;
    result = await render([...unfolded(pieces, shown)], translator, host, shown, isMarkdown);
  }

  const { chunks, standIns, warnings } = result;
  for (const warning of warnings) host.warn(...warning);
  const translated: Piece[] = [];
  for (const { html, isPlain } of chunks) {
    const last = translated.at(-1);
    if (standIns.held.length > 0 && html.includes(standIns.prefix)) {
      for (const piece of standIns.split(html)) translated.push(piece);
    } else if (!isPlain) translated.push(markup(html));
    else if (last?.kind === "block") last.text += html;
    else translated.push({ kind: "block", text: html });
  }
  return translated;
}
