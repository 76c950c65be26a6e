import { isBinary } from "../base/decode.ts";
import { endingOf } from "../base/paths.ts";
import { addedTo, rowOf } from "../base/tables.ts";
import type { Language } from "../markup/escape-context.ts";
import type { Minifier } from "./minify/types.ts";
import type { ProseTranslator } from "./translate/markdown/types.ts";
import type { CodeTranslator } from "./translate/types.ts";

export type { Language };

/** Translators and minifiers are loaded when first needed. */
export interface Format {
  endings: string[];
  /** Other names for it in the config and in macros. */
  aliases?: string[];
  /** What a browser gets. */
  language: Language;
  /** A translator to HTML. What macros gave passes through it as placeholders, and so stays as it is. */
  toHtml?(): Promise<ProseTranslator>;
  /** A translator that reads what macros gave, escaped for `language`, and may read other files. */
  toCode?(): Promise<CodeTranslator>;
  /** Capitalised tags in it are components. */
  hasComponents?: boolean;
  /** esbuild makes JavaScript of it, together with what it imports, once its macros are expanded. */
  isTranspiled?: boolean;
  /** Only for a plugin's format: a hash of the code, on which its stored results depend. */
  pluginHash?: string;
  /** A translated format has none: what it becomes is minified. */
  minifier?(): Promise<Minifier>;
}

const sass = (indented: boolean) => async (): Promise<CodeTranslator> => {
  const { sassToCss } = await import("./translate/sass.ts");
  return (text, options) => sassToCss(text, { ...options, indented });
};

export const formats = {
  html: {
    endings: ["html", "htm"],
    language: "html",
    hasComponents: true,
    minifier: async () => (await import("./minify/html.ts")).minifyHtml,
  },
  css: { endings: ["css"], language: "css", minifier: async () => (await import("./minify/css.ts")).minifyCss },
  js: {
    endings: ["js", "mjs", "cjs"],
    language: "js",
    minifier: async () => (await import("./minify/js.ts")).minifyJs,
  },
  xml: {
    endings: ["svg", "xml", "xhtml", "rss", "atom"],
    aliases: ["svg"],
    language: "xml",
    minifier: async () => (await import("./minify/xml.ts")).minifyXml,
  },
  json: {
    endings: ["json", "webmanifest"],
    language: "json",
    minifier: async () => (await import("./minify/json.ts")).minifyJson,
  },
  markdown: {
    endings: ["md", "markdown"],
    aliases: ["md"],
    language: "html",
    hasComponents: true,
    toHtml: async () => (await import("./translate/markdown/index.ts")).markdownToHtml,
  },
  gemtext: {
    endings: ["gmi", "gemtext"],
    aliases: ["gmi"],
    language: "html",
    toHtml: async () => (await import("./translate/gemtext.ts")).gemtextToHtml,
  },
  textile: {
    endings: ["textile"],
    language: "html",
    hasComponents: true,
    toHtml: async () => (await import("./translate/textile.ts")).textileToHtml,
  },
  scss: { endings: ["scss"], language: "css", toCode: sass(false) },
  sass: { endings: ["sass"], language: "css", toCode: sass(true) },
  typescript: { endings: ["ts", "mts", "cts", "tsx"], aliases: ["ts"], language: "js", isTranspiled: true },
  jsx: { endings: ["jsx"], language: "js", isTranspiled: true },
  txtweb: { endings: [], language: "html", toHtml: async () => (await import("./translate/txtweb.ts")).txtwebToHtml },
  text: { endings: [], language: "text" },
} satisfies Record<string, Format>;

/** A format's name, as the config's `filetype` gives it. The names of plugins' formats are cast to this type. */
export type FileType = keyof typeof formats;

export const formatOf = (type: FileType): Format => rowOf<Format>(formats, type) as Format;

const types = Object.keys(formats) as FileType[];
const indexBy = (keysOf: (format: Format) => string[] | undefined) =>
  types.flatMap((type) => keysOf(formats[type])?.map((key) => [key, type] as const) ?? []);
const byEnding = new Map(indexBy(({ endings }) => endings));
const byName = new Map([
  ...types.map((type): [string, FileType] => [type, type]),
  ...indexBy(({ aliases }) => aliases),
]);

const addedFormats = () => addedTo<Format>(formats) as ReadonlyMap<FileType, Format>;

/** The names and aliases of the built-in formats. */
export const typeNames = [...byName.keys()];

export const allTypeNames = (): string[] => [...new Set([...typeNames, ...addedFormats().keys()])];

/** The endings of the files that plugins make pages of. */
export const pluginPageEndings = (): string[] =>
  [...addedFormats().values()].flatMap(({ endings, language }) => (language === "html" ? endings : []));

export const translatorNames = (): string[] =>
  allTypeNames().filter((name) => {
    const { toHtml, toCode } = formatOf(typeNamed(name) as FileType);
    return toHtml ?? toCode;
  });

export const typeNamed = (name: string): FileType | undefined =>
  addedFormats().has(name as FileType) ? (name as FileType) : byName.get(name);

/** Nothing for an ending that webby does not know. */
export function typeOfPath(path: string): FileType | undefined {
  const ending = endingOf(path);
  for (const [type, { endings }] of addedFormats()) if (endings.includes(ending)) return type;
  // A file of declarations has no code to compile.
  return ending.endsWith("ts") && /\.d\.[cm]?ts$/i.test(path) ? undefined : byEnding.get(ending);
}

export const languageOf = (type: FileType): Language => formatOf(type).language;

export const languageOfPath = (path: string): Language => languageOf(typeOfPath(path) ?? "text");

export const isTranslated = (type: FileType): boolean => languageOf(type) !== type;

/** Whether a file is compiled when nothing says what to do with it. */
export const isCompiled = (path: string): boolean =>
  typeOfPath(path) !== undefined && !/\.min\.(?:js|css)$/i.test(path);

export const isTranspiled = (path: string): boolean => formatOf(typeOfPath(path) ?? "text").isTranspiled === true;

/** Video segments, Qt's translations and Tiled's tile sets share TypeScript's endings. Their first bytes tell them apart. */
export const startsAsScript = (start: Buffer): boolean =>
  !isBinary(start) && !/^\s*<(?:\?xml|!DOCTYPE)/.test(start.toString("utf8", 0, 100));

/** The endings of scripts and stylesheets that are published under another. */
export const SOURCE_ENDING = /\.(?:[cm]?ts|[jt]sx|s[ac]ss)\b/i;
