import type { Settings } from "../config/settings.ts";
import type { Piece } from "../macros/pieces.ts";
import { Mistake, type Source } from "../source/diagnostic.ts";
import { type Language, typeOfPath } from "../source/file-types.ts";
import { lazy, remember } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import type { Hooks } from "../translate/types.ts";
import type { Step } from "./document.ts";
import { type ProseHost, translateProse } from "./prose.ts";
import { rework } from "./rework.ts";
import type { Flat } from "./shrink.ts";
import { locate } from "./stand-ins.ts";

/** What a translator needs of the file that it works for. */
export interface Host extends ProseHost {
  path: string;
  file: { isPage?: boolean };
  settings: Settings;
  reader: Reader;
  warnAbout(source: Source): void;
  settle(pieces: readonly Piece[], language: Language): Promise<Flat[]>;
}

type Translator = (pieces: readonly Piece[], host: Host) => Promise<readonly Piece[]>;

function prose(load: () => Promise<(text: string, hooks: Hooks) => string | Promise<string>>): Translator {
  return (pieces, host) =>
    translateProse(pieces, async (text, hooks) => [{ html: await (await load())(text, hooks), isPlain: false }], host);
}

function sass(indented: boolean): Translator {
  return async (pieces, host) => {
    const { SassError, sassToCss } = await import("../translate/sass.ts");
    const { path: file, reader, settings } = host;
    const flat = await host.settle(pieces, "css");
    const sources = new Map<string, Source>();
    const read = (path: string) =>
      remember(sources, path, () => {
        const source = reader.text(path, { type: "scss", encoding: settings.encoding });
        host.warnAbout(source);
        return source;
      });
    return rework(flat, async (text, _, texts) => {
      const spanAt = (path: string, offset: number) =>
        path === file ? locate(flat, texts, offset) : { source: read(path), offset };
      try {
        return await sassToCss(text, {
          file,
          indented,
          exists: (path) => reader.exists(path, "file"),
          read: (path) => read(path).text,
          warn: (message, path, offset) => host.warn(message, spanAt(path, offset)),
        });
      } catch (error) {
        if (!(error instanceof SassError)) throw error;
        const chain = error.chain.flatMap((place) => spanAt(place.file, place.offset) ?? []);
        throw new Mistake(error.message, { hint: error.hint, at: spanAt(error.file, error.offset), chain });
      }
    });
  };
}

const loadMarkdown = lazy(() => import("../translate/markdown/index.ts"));

const translators: Partial<Record<Step, Translator>> = {
  async markdown(pieces, host) {
    const { markdownToHtml } = await loadMarkdown();
    return translateProse(
      pieces,
      (text, hooks) => markdownToHtml(text, hooks, host.settings.markdown, host.file.isPage),
      host,
      true,
    );
  },
  gemtext: prose(async () => (await import("../translate/gemtext.ts")).gemtextToHtml),
  textile: prose(async () => (await import("../translate/textile.ts")).textileToHtml),
  txtweb: prose(async () => (await import("../translate/txtweb.ts")).txtwebToHtml),
  scss: sass(false),
  sass: sass(true),
  outline: (pieces, host) => outlined(pieces, host, false),
};

export const translate = async (step: Step, pieces: readonly Piece[], host: Host): Promise<readonly Piece[]> =>
  translators[step]?.(pieces, host) ?? pieces;

const mentionsToc = (piece: Piece): boolean =>
  piece.kind === "part"
    ? !piece.isWhole && piece.pieces.some(mentionsToc)
    : (piece.kind === "markup" || piece.kind === "raw") && /<toc[\s/>]/i.test(piece.text);

/** A `<toc />` turns the outline on. One in a comment or a script does not. */
export async function withToc(pieces: readonly Piece[], host: Host): Promise<readonly Piece[]> {
  return pieces.some(mentionsToc) ? outlined(pieces, host, true) : pieces;
}

/** The files that gave these pieces, innermost first. */
const pathsIn = (pieces: readonly Piece[]): string[] =>
  pieces.flatMap((piece) =>
    piece.kind === "part" ? [...pathsIn(piece.pieces), ...(piece.path ? [piece.path] : [])] : [],
  );

async function outlined(pieces: readonly Piece[], host: Host, needsToc: boolean): Promise<readonly Piece[]> {
  const { findHeading, hasToc, outline } = await import("../translate/outline.ts");
  // Translated text has lost its offsets, so a heading is looked up in the sources.
  const warn = (message: string, heading: string, hint: string) => {
    const sources = [...new Set([...pathsIn(pieces), host.path])]
      .filter((path) => host.reader.exists(path, "file"))
      .map((path) => host.reader.text(path, { type: typeOfPath(path), encoding: host.settings.encoding }));
    const spans = sources.map((source) => ({ source, offset: findHeading(source.text, heading) }));
    host.warn(
      message,
      spans.find(({ offset }) => offset >= 0),
      hint,
    );
  };
  return rework(await host.settle(pieces, "html"), (html) => (!needsToc || hasToc(html) ? outline(html, warn) : html));
}
