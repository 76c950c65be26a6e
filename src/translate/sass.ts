import { posix } from "node:path";
import { runInNewContext } from "node:vm";
import type { Importer, SourceSpan, Syntax } from "sass";
import { limits } from "../source/limits.ts";
import { lazy, remember } from "../source/memo.ts";
import { TextError } from "../source/text-error.ts";

const library = lazy(() => import("sass"));

/** Every path starts from the project's root and has forward slashes. */
export interface SassOptions {
  file: string;
  indented: boolean;
  exists(path: string): boolean;
  read(path: string): string;
  warn(message: string, file: string, offset: number): void;
}

interface Place {
  file: string;
  offset: number;
}

export class SassError extends TextError {
  constructor(
    message: string,
    /** The file at fault, which `offset` is in. */
    readonly file: string,
    offset: number,
    /** The loads and calls that led there, nearest first. */
    readonly chain: Place[],
    hint?: string,
  ) {
    super(message, offset, hint);
  }
}

// The whole path is one opaque word, because a URL's path cannot climb above its root with `../`.
const scheme = "project:";
const toUrl = (path: string) => new URL(scheme + encodeURIComponent(path));
const toPath = (url: URL | string) => decodeURIComponent(String(url).slice(scheme.length));

export async function sassToCss(text: string, options: SassOptions): Promise<string> {
  const sass = await library();
  const texts = new Map([[options.file, text]]);
  const syntaxOf = (path: string): Syntax => {
    if (path === options.file) return options.indented ? "indented" : "scss";
    return /\.sass$/i.test(path) ? "indented" : /\.css$/i.test(path) ? "css" : "scss";
  };

  // Sass keeps only the text of what an importer throws.
  let failure: (Error & { hint?: string }) | undefined;
  const noting = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (error instanceof Error) failure = error;
      throw error;
    }
  };

  const importer: Importer<"sync"> = {
    canonicalize(url, context) {
      // Sass first offers a URL that it has resolved itself. Declined, it offers the one that was written.
      if (url.startsWith(scheme)) return null;
      const from = context.containingUrl ? toPath(context.containingUrl) : options.file;
      return toUrl(noting(() => resolve(url, from, context.fromImport, options.exists)));
    },
    load(url) {
      const path = toPath(url);
      return { contents: noting(() => remember(texts, path, () => options.read(path))), syntax: syntaxOf(path) };
    },
  };

  const placesOf = placeFinder(texts);
  const locate = (span: SourceSpan | undefined, frames: Place[]): Place =>
    span?.url
      ? { file: toPath(span.url), offset: span.start.offset }
      : (frames[0] ?? { file: options.file, offset: 0 });
  const warn = (message: string, { span, stack }: { span?: SourceSpan; stack?: string }) => {
    const { file, offset } = locate(span, placesOf(stack));
    options.warn(message, file, offset);
  };

  const compile = () =>
    sass.compileString(text, {
      url: toUrl(options.file),
      syntax: syntaxOf(options.file),
      style: "expanded",
      // The result may land in the middle of a page or a bundle, where `@charset` is not allowed.
      charset: false,
      importer,
      importers: [importer],
      // Otherwise a count of the repeated warnings is itself a warning, with no place.
      verbose: true,
      logger: { warn, debug: warn },
    }).css;

  // Sass can loop for ever, and only a clock can stop it. A framework that the file loads needs longer.
  const seconds = /@(?:use|import|forward)\s+(?!["']sass:)/.test(text) ? limits.sassSeconds * 10 : limits.sassSeconds;
  try {
    return runInNewContext("compile()", { compile }, { timeout: seconds * 1000 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      throw new SassError(
        `this stylesheet runs past the limit of ${seconds} seconds`,
        options.file,
        0,
        [],
        "look for a loop that never ends",
      );
    }
    if (error instanceof RangeError) {
      const hint = "look for a mixin or function that calls itself without end";
      throw new SassError("this stylesheet nests too deeply", options.file, 0, [], hint);
    }
    if (!(error instanceof sass.Exception)) throw error;
    const frames = placesOf(error.sassStack);
    const { file, offset } = locate(error.span, frames);
    throw new SassError(failure?.message ?? error.sassMessage, file, offset, frames.slice(1), failure?.hint);
  }
}

/** The file that a load means. It never gives up quietly, as Sass would go on to search `SASS_PATH` on the disk. */
function resolve(url: string, from: string, isImport: boolean, exists: SassOptions["exists"]): string {
  if (/^[a-z][a-z\d+.-]*:|^\/\//i.test(url)) {
    throw new TextError(`cannot load "${url}"`, 0, "write a path from this file, or from the project's root with /");
  }
  const written = decodeURIComponent(url);
  const path = posix.join(written.startsWith("/") ? "." : posix.dirname(from), written);
  for (const names of candidates(path, isImport)) {
    const found = names.flatMap((name) => [name, partial(name)]).filter((name) => exists(name));
    if (found.length > 1) throw new TextError(`"${written}" could be ${found.join(" or ")}`, 0, "rename one of them");
    if (found[0]) return found[0];
  }
  throw new TextError(`cannot find the stylesheet "${written}"`, 0, `it would be at ${path}, as a file or a partial`);
}

const partial = (path: string) => posix.join(posix.dirname(path), `_${posix.basename(path)}`);

/** Groups of names, in the order Sass tries them. Two files in one group are a clash. */
function candidates(path: string, isImport: boolean): string[][] {
  const marks = isImport ? [".import", ""] : [""];
  const [ending] = /\.(?:sass|scss|css)$/i.exec(path) ?? [];
  if (ending) return marks.map((mark) => [path.slice(0, -ending.length) + mark + ending]);
  return [path, posix.join(path, "index")]
    .flatMap((stem) => marks.map((mark) => stem + mark))
    .flatMap((stem) => [[`${stem}.sass`, `${stem}.scss`], [`${stem}.css`]]);
}

/** Sass gives its stack only as text, with a line such as `URL 3:1  @use` for each frame. */
function placeFinder(texts: Map<string, string>): (stack?: string) => Place[] {
  const lineStarts = new Map<string, number[]>();
  const startsIn = (text = "") => [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (stack = "") =>
    Array.from(stack.matchAll(/^(project:\S+) (\d+):(\d+)/gm), ([, url = "", line, column]) => {
      const file = toPath(url);
      const starts = remember(lineStarts, file, () => startsIn(texts.get(file)));
      return { file, offset: (starts[Number(line) - 1] ?? 0) + Number(column) - 1 };
    });
}
