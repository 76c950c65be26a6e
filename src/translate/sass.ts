import { runInNewContext } from "node:vm";
import type { Deprecation, Importer, SourceSpan, Syntax } from "sass";
import { limits } from "../source/limits.ts";
import { lazy, remember } from "../source/memo.ts";
import { FileError, type FileOffset } from "../source/text-error.ts";
import { untuned } from "../source/v8-flags.ts";
import { resolve } from "./sass-resolve.ts";
import { type Compilation, type Division, withSeparators } from "./sass-slash.ts";
import type { CodeOptions } from "./types.ts";

const library = lazy(() => import("sass"));

export interface SassOptions extends CodeOptions {
  indented: boolean;
}

interface Warning {
  span?: SourceSpan;
  stack?: string;
  deprecationType?: Deprecation;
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

  const importerOf = (given: Compilation["texts"]): Importer<"sync"> => ({
    canonicalize(url, context) {
      // Sass first offers a URL that it has resolved itself. Declined, it offers the one that was written.
      if (url.startsWith(scheme)) return null;
      const from = context.containingUrl ? toPath(context.containingUrl) : options.file;
      return toUrl(noting(() => resolve(url, from, context.fromImport, options)));
    },
    load(url) {
      const path = toPath(url);
      const contents = given.get(path) ?? noting(() => remember(texts, path, () => options.read(path)));
      return { contents, syntax: syntaxOf(path) };
    },
  });

  const placesOf = placeFinder(texts);
  const locate = (span: SourceSpan | undefined, frames: FileOffset[]): FileOffset =>
    span?.url
      ? { file: toPath(span.url), offset: span.start.offset }
      : (frames[0] ?? { file: options.file, offset: 0 });

  const attempt = (given: Compilation["texts"]): Compilation => {
    const divisions: Division[] = [];
    const warn = (message: string, { span, stack, deprecationType }: Warning) => {
      if (deprecationType?.id === "slash-div" && span?.url) {
        const file = toPath(span.url);
        divisions.push({
          file,
          start: span.start.offset,
          end: span.end.offset,
          indented: syntaxOf(file) === "indented",
        });
      }
      // Most stylesheets in use are full of deprecated features, which work. This one drops a rule.
      if (given !== texts || (deprecationType && deprecationType.id !== "bogus-combinators")) return;
      const { file, offset } = locate(span, placesOf(stack));
      options.warn(message, file, offset);
    };
    const importer = importerOf(given);
    const outcome: Pick<Compilation, "css" | "error"> = {};
    try {
      outcome.css = untuned(() =>
        sass.compileString(given.get(options.file) as string, {
          url: toUrl(options.file),
          syntax: syntaxOf(options.file),
          style: "expanded",
          charset: false,
          importer,
          importers: [importer],
          // Otherwise only the first five divisions are reported.
          verbose: true,
          logger: { warn, debug: warn },
        }),
      ).css;
    } catch (error) {
      outcome.error = error;
    }
    return { ...outcome, divisions, texts: new Map([...texts, ...given]) };
  };

  const compile = () => {
    const first = attempt(texts);
    const firstFailure = failure;
    const css = withSeparators(first, attempt);
    if (css !== undefined) return asAscii(css);
    failure = firstFailure;
    throw first.error;
  };

  // Sass can loop for ever, and only a clock can stop it. A framework that the file loads needs longer.
  const seconds = /@(?:use|import|forward)\s+(?!["']sass:)/.test(text) ? limits.sassSeconds * 10 : limits.sassSeconds;
  try {
    return runInNewContext("compile()", { compile }, { timeout: seconds * 1000 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      throw new FileError(
        `this stylesheet runs past the limit of ${seconds} seconds`,
        options.file,
        0,
        [],
        "look for a loop that never ends",
      );
    }
    if (error instanceof RangeError) {
      const hint = "look for a mixin or function that calls itself without end";
      throw new FileError("this stylesheet nests too deeply", options.file, 0, [], hint);
    }
    if (!(error instanceof sass.Exception)) throw error;
    const frames = placesOf(error.sassStack);
    const { file, offset } = locate(error.span, frames);
    const hint = failure?.hint ?? hintForNamespace(texts.get(file) ?? "", offset);
    throw new FileError(failure?.message ?? error.sassMessage, file, offset, frames.slice(1), hint);
  }
}

/** Sass reads `red.$c` as a colour and a number, even after `@use "red"`, and says only that it expected a digit. */
function hintForNamespace(text: string, offset: number): string | undefined {
  const name = /([a-z]+)\.$/i.exec(text.slice(Math.max(0, offset - 30), offset))?.[1];
  const isUsed = name && new RegExp(`@use\\s[^;\\n]*\\b${name}\\b`).test(text);
  return isUsed ? `Sass reads ${name} as a value: give the module another namespace, with @use "…" as name` : undefined;
}

/**
 * Escapes hold in any encoding and at any place, whereas `@charset` counts only at the start of a file, and the result
 * may land in the middle of a page or a bundle. Comments stay readable.
 */
function asAscii(css: string): string {
  if (!/\P{ASCII}/u.test(css)) return css;
  const escaped = (text: string) =>
    text.replace(/\\\p{ASCII}|\\?(\P{ASCII})/gu, (found, sign?: string) =>
      sign ? `\\${sign.codePointAt(0)?.toString(16)} ` : found,
    );
  return css.replace(
    /(\/\*[\s\S]*?\*\/)|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|url\([^)"']*\)|\\.|\P{ASCII}/gsu,
    (found, comment?: string) => comment ?? escaped(found),
  );
}

/** Sass gives its stack only as text, with a line such as `URL 3:1  @use` for each frame. */
function placeFinder(texts: Map<string, string>): (stack?: string) => FileOffset[] {
  const lineStarts = new Map<string, number[]>();
  const startsIn = (text = "") => [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (stack = "") =>
    Array.from(stack.matchAll(/^(project:\S+) (\d+):(\d+)/gm), ([, url = "", line, column]) => {
      const file = toPath(url);
      const starts = remember(lineStarts, file, () => startsIn(texts.get(file)));
      return { file, offset: (starts[Number(line) - 1] ?? 0) + Number(column) - 1 };
    });
}
