import { decode } from "../../base/decode.ts";
import { Mistake, type Source } from "../../base/diagnostic.ts";
import { lazy } from "../../base/memo.ts";
import { oneOf, suggest } from "../../base/suggest.ts";
import type { Settings } from "../../config/settings.ts";
import type { Job } from "../../engine/job.ts";
import { Context, query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import {
  type FileType,
  formatOf,
  isTranslated,
  languageOf,
  translatorNames,
  typeNamed,
  typeOfPath,
} from "../../languages/formats.ts";
import { type Parsed, parse } from "../../template/parse.ts";
import { type Block, type Divided, divide, withoutFrontMatter } from "./front-matter.ts";

/** A source, split into front matter and body. Its body is parsed when first needed. */
export interface Document extends Divided {
  type: FileType;
  parsed(): Parsed;
}

type Translator = FileType | "outline";

function documentOf(site: Site, source: Source, type: FileType): Document {
  const divided = type === "text" ? withoutFrontMatter(source) : divide(source, languageOf(type) === "html");
  const parsed = lazy(() => {
    const isMarkdown = type === "markdown" || /markdown|\bmd\b/.test(String(divided.blocks[0].data.filter));
    const takesTags = formatOf(type).hasComponents;
    const result = parse(divided.source, divided.start, takesTags ? site.plan.components : undefined, isMarkdown);
    result.warnings.push(...(source.warnings ?? []));
    return result;
  });
  return Object.assign(divided, { type, parsed });
}

/** A file, and how to read it. */
type Readable = Pick<Job, "source" | "type" | "settings">;

export const readableAt = (source: string, settings: Settings): Readable => ({
  source,
  type: typeOfPath(source) ?? "text",
  settings,
});

const documentQuery = query<Readable, Document>({
  name: "document",
  keep: "build",
  id: ({ source, type, settings }) => `${type} ${settings.encoding} ${source}`,
  size: ({ source }) => source.text.length,
  run({ source, type, settings }, { site, reader }) {
    const given = site.unsaved.get(source);
    const options = { type, encoding: settings.encoding };
    return documentOf(site, given ? decode(given, source, options) : reader.text(source, options), type);
  },
});

export const readDocument = (file: Readable, work: Context): Document => work.askNow(documentQuery, file);

/** A source that is read only if a message needs its text. Whoever holds it must depend on the file in another way. */
export class UnreadSource implements Source {
  readonly path: string;

  constructor(
    private readonly file: Readable,
    private readonly site: Site,
  ) {
    this.path = file.source;
  }

  get document(): Document {
    return readDocument(this.file, new Context(this.site));
  }

  get text(): string {
    return this.document.source.text;
  }
}

/** What to run on the body, in order. */
export function translatorsOf(type: FileType, { data, spanOf }: Block): Translator[] {
  const { filter = isTranslated(type) ? type : null } = data;
  const translators = (filter === null || filter === false || filter === "none" ? [] : [filter].flat()).map(
    (name): Translator => {
      if (name === type && isTranslated(type)) return type;
      const filterNames = [...translatorNames(), "outline"];
      if (typeof name === "string" && filterNames.includes(name)) return typeNamed(name) ?? "outline";
      const hint = suggest(String(name), filterNames) ?? `try ${oneOf(filterNames)}`;
      throw new Mistake(`no translator is named ${name}`, { at: spanOf("filter"), hint });
    },
  );
  return data.outline && !translators.includes("outline") ? [...translators, "outline"] : translators;
}

export const languageAfter = (translators: Translator[], type: FileType) =>
  languageOf(translators.findLast((each): each is FileType => each !== "outline") ?? type);

export const firstTranslator = (translators: readonly Translator[]): FileType | undefined =>
  translators.find((each) => each !== "outline");

export const hasCalls = (document: Document): boolean => document.parsed().nodes.some(({ kind }) => kind === "call");
