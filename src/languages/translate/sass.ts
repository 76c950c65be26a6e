import { SourceMap, type SourceMapPayload } from "node:module";
import { runInNewContext } from "node:vm";
import type { Deprecation, Importer, SourceSpan, Syntax } from "sass";
import { limits } from "../../base/limits.ts";
import { lazy, remember } from "../../base/memo.ts";
import { isInPackage } from "../../base/paths.ts";
import { FileError, type FileOffset } from "../../base/text-error.ts";
import { untuned } from "../../base/v8-flags.ts";
import { cssEscape } from "../../markup/escape.ts";
import { seeded } from "./sass-random.ts";
import { resolve } from "./sass-resolve.ts";
import { withFileUrls } from "./sass-urls.ts";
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

  const importer: Importer<"sync"> = {
    canonicalize(url, context) {
      // Sass first offers a URL that it has resolved itself. Declined, it offers the one that was written.
      if (url.startsWith(scheme)) return null;
      const from = context.containingUrl ? toPath(context.containingUrl) : options.file;
      return toUrl(noting(() => resolve(url, from, context.fromImport, options)));
    },
    load(url) {
      const path = toPath(url);
      const contents = noting(() => remember(texts, path, () => options.read(path)));
      return { contents, syntax: syntaxOf(path), sourceMapUrl: url };
    },
  };

  const placesOf = placeFinder(texts);
  const locate = (span: SourceSpan | undefined, frames: FileOffset[]): FileOffset =>
    span?.url
      ? { file: toPath(span.url), offset: span.start.offset }
      : (frames[0] ?? { file: options.file, offset: 0 });

  const withSlash = new Set<string>();
  function warn(message: string, { span, stack, deprecationType }: Warning): void {
    const isSlash = deprecationType?.id === "slash-div";
    // Most stylesheets in use are full of deprecated features, which work. These two drop a rule, or divide by surprise.
    if (deprecationType && !isSlash && deprecationType.id !== "bogus-combinators") return;
    const { file, offset } = locate(span, placesOf(stack));
    if (isSlash && (isInPackage(file) || withSlash.has(file))) return;
    if (isSlash) withSlash.add(file);
    options.warn(isSlash ? message.replace(/\s*More info[\s\S]*/, "").replace(/\n+/g, " ") : message, file, offset);
  }

  const run = (sourceMap: boolean) =>
    sass.compileString(text, {
      url: toUrl(options.file),
      syntax: syntaxOf(options.file),
      style: "expanded",
      charset: false,
      importer,
      importers: [importer],
      sourceMap,
      // Otherwise only the first five divisions are reported, which may all be in one file.
      verbose: true,
      logger: sourceMap ? sass.Logger.silent : { warn, debug: warn },
    });

  const sourceMap = lazy(() => new SourceMap(run(true).sourceMap as unknown as SourceMapPayload));
  function sourceAt(line: number, column: number): string | undefined {
    const entry = sourceMap().findEntry(line, column);
    return "originalSource" in entry ? toPath(entry.originalSource) : undefined;
  }

  // Sass can loop for ever, and only a clock can stop it. A framework that the file loads needs longer.
  const seconds = /@(?:use|import|forward)\s+(?!["']sass:)/.test(text) ? limits.sassSeconds * 10 : limits.sassSeconds;
  try {
    const compile = () => untuned(() => run(false)).css;
    const css = seeded(sass, options.file, texts, () =>
      runInNewContext("compile()", { compile }, { timeout: seconds * 1000 }),
    );
    return asAscii(withFileUrls(css, [...texts.keys()], sourceAt, options));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      const hint = "look for a loop that never ends";
      throw new FileError(`this stylesheet runs past the limit of ${seconds} seconds`, options.file, 0, [], hint);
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
    text.replace(/\\\p{ASCII}|\\?(\P{ASCII})/gu, (found, sign?: string) => (sign ? cssEscape(sign) : found));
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
