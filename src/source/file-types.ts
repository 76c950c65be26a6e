import { endingOf } from "./paths.ts";

/** What a browser gets. Every file type is one of these or is translated to one. */
export type Language = "html" | "css" | "js" | "xml" | "json" | "text";

const table = {
  html: { endings: ["html", "htm"], language: "html" },
  css: { endings: ["css"], language: "css" },
  js: { endings: ["js", "mjs", "cjs"], language: "js" },
  xml: { endings: ["svg", "xml", "xhtml", "rss", "atom"], language: "xml" },
  json: { endings: ["json", "webmanifest"], language: "json" },
  markdown: { endings: ["md", "markdown"], language: "html" },
  gemtext: { endings: ["gmi", "gemtext"], language: "html" },
  textile: { endings: ["textile"], language: "html" },
  scss: { endings: ["scss"], language: "css" },
  sass: { endings: ["sass"], language: "css" },
  txtweb: { endings: [], language: "html" },
  text: { endings: [], language: "text" },
} satisfies Record<string, { endings: string[]; language: Language }>;

export type FileType = keyof typeof table;

const types = Object.keys(table) as FileType[];
const byEnding = new Map(
  types.flatMap((type) => table[type].endings.map((ending) => [ending as string, type] as const)),
);
const byName = new Map<string, FileType>([
  ...types.map((type) => [type, type] as const),
  ["md", "markdown"],
  ["gmi", "gemtext"],
  ["svg", "xml"],
]);

export const typeNames = [...byName.keys()];

export const typeNamed = (name: string): FileType | undefined => byName.get(name);

/** Nothing for an ending that webby does not know. */
export const typeOfPath = (path: string): FileType | undefined => byEnding.get(endingOf(path));

export const languageOf = (type: FileType): Language => table[type].language;

export const isTranslated = (type: FileType): boolean => languageOf(type) !== type;

/** Whether a file is compiled when nothing says what to do with it. */
export const isCompiled = (path: string): boolean =>
  typeOfPath(path) !== undefined && !/\.min\.(?:js|css)$/i.test(path);
