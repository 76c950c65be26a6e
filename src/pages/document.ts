import type { Settings } from "../config/settings.ts";
import {
  type FileType,
  formatOf,
  isTranslated,
  languageOf,
  translatorNames,
  typeNamed,
  typeOfPath,
} from "../formats/index.ts";
import type { Job } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import { type Parsed, parse } from "../macros/parse.ts";
import { Mistake, type Source } from "../source/diagnostic.ts";
import { lazy } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import { oneOf, suggest } from "../source/suggest.ts";
import { type Block, type Divided, divide, withoutFrontMatter } from "./front-matter.ts";

/** A source, split into front matter and body. Its body is parsed when first needed. */
export interface Document extends Divided {
  type: FileType;
  parsed(): Parsed;
}

export type Translator = FileType | "outline";

export function documentOf(site: Site, source: Source, type: FileType): Document {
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

export const readDocument = (
  site: Site,
  reader: Reader,
  { source, type, settings }: Pick<Job, "source" | "type" | "settings">,
) => documentOf(site, reader.text(source, { type, encoding: settings.encoding }), type);

/** An include or a layout, which is read and parsed once for all who use it. */
export const sharedDocument = (site: Site, reader: Reader, path: string, settings: Settings): Document =>
  site.share(`document ${settings.encoding} ${path}`, reader, (own) =>
    readDocument(site, own, { source: path, type: typeOfPath(path) ?? "text", settings }),
  );

/** What to run on the body, in order. */
export function translatorsOf({ type }: Document, { data, spanOf }: Block): Translator[] {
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

export const firstTranslator = (translators: readonly (FileType | "outline")[]): FileType | undefined =>
  translators.find((each) => each !== "outline");
