import type { Settings } from "../config/settings.ts";
import { type Parsed, parse } from "../macros/parse.ts";
import { Mistake, type Source, type Span } from "../source/diagnostic.ts";
import { type FileType, isTranslated, languageOf, typeNamed, typeNames, typeOfPath } from "../source/file-types.ts";
import { limits } from "../source/limits.ts";
import { lazy } from "../source/memo.ts";
import { resolvePath } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { oneOf, suggest } from "../source/suggest.ts";
import { type Block, type Divided, divide, frontMatterWarnings, withoutFrontMatter } from "./front-matter.ts";
import type { Site } from "./site.ts";

/** A source, read and divided. Its body is parsed when first needed. */
export interface Document extends Divided {
  type: FileType;
  parsed(): Parsed;
}

export type Step = FileType | "outline";

export function documentOf(site: Site, source: Source, type: FileType): Document {
  const divided = type === "text" ? withoutFrontMatter(source) : divide(source);
  const parsed = lazy(() => {
    const isMarkdown = type === "markdown" || /markdown|\bmd\b/.test(String(divided.blocks[0].data.filter));
    const takesTags = type === "html" || type === "markdown" || type === "textile";
    const result = parse(divided.source, divided.start, takesTags ? site.plan.components : undefined, isMarkdown);
    result.warnings.push(...(source.warnings ?? []), ...frontMatterWarnings(divided, type));
    return result;
  });
  return Object.assign(divided, { type, parsed });
}

export const readDocument = (site: Site, reader: Reader, path: string, type: FileType, { encoding }: Settings) =>
  documentOf(site, reader.text(path, { type, encoding }), type);

/** An include or a layout, which is read and parsed once for all who use it. */
export const sharedDocument = (site: Site, reader: Reader, path: string, settings: Settings): Document =>
  site.share(`document ${settings.encoding} ${path}`, reader, (own) =>
    readDocument(site, own, path, typeOfPath(path) ?? "text", settings),
  );

const filterNames = [...typeNames.filter((name) => isTranslated(typeNamed(name) as FileType)), "outline"];

/** What to run on the body, in order. */
export function stepsOf({ type }: Document, { data, spanOf }: Block): Step[] {
  const { filter = isTranslated(type) ? type : null } = data;
  const steps = (filter === null || filter === false || filter === "none" ? [] : [filter].flat()).map((name): Step => {
    if (typeof name === "string" && filterNames.includes(name)) return typeNamed(name) ?? "outline";
    const hint = suggest(String(name), filterNames) ?? `try ${oneOf(filterNames)}`;
    throw new Mistake(`no translator is named ${name}`, { at: spanOf("filter"), hint });
  });
  return data.outline && !steps.includes("outline") ? [...steps, "outline"] : steps;
}

export const languageAfter = (steps: Step[], type: FileType) =>
  languageOf(steps.findLast((step): step is FileType => step !== "outline") ?? type);

export interface LayoutChoice {
  path: string;
  at?: Span;
}

/** What a `layout` key or argument at that place asks for. Nothing if it leaves the choice to others. */
export function layoutChoice(value: unknown, at: () => Span): LayoutChoice | false | undefined {
  if (value === undefined || value === true) return undefined;
  if (value === false || value === null) return false;
  const span = at();
  if (typeof value !== "string" || value === "") throw new Mistake("layout must be a path or false", { at: span });
  return { path: resolvePath(value, span.source.path), at: span };
}

export const layoutOf = (block: Block) => layoutChoice(block.data.layout, () => block.spanOf("layout"));

export type Layout = LayoutChoice & { document: Document };

/** A layout and those around it, innermost first. */
export function layoutChain(site: Site, reader: Reader, first: LayoutChoice | false | undefined, settings: Settings) {
  const chain: Layout[] = [];
  for (let next = first; next; ) {
    const { path, at } = next;
    if (chain.some((layout) => layout.path === path)) {
      const circle = [...chain.map((layout) => layout.path), path].join(" → ");
      throw new Mistake(`these layouts form a cycle: ${circle}`, { at });
    }
    if (chain.length >= limits.nesting)
      throw new Mistake(`layouts are nested past the limit of ${limits.nesting}`, { at });
    try {
      const document = sharedDocument(site, reader, path, settings);
      chain.push({ path, at, document });
      next = layoutOf(document.blocks[0]);
    } catch (error) {
      if (error instanceof Mistake) error.details.at ??= at;
      throw error;
    }
  }
  return chain;
}

export const firstTranslator = (steps: readonly (FileType | "outline")[]): FileType | undefined =>
  steps.find((step) => step !== "outline");
