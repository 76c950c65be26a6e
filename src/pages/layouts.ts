import type { Settings } from "../config/settings.ts";
import { languageOf } from "../formats/index.ts";
import type { Site } from "../graph/site.ts";
import type { Variables } from "../macros/scope.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { limits } from "../source/limits.ts";
import { nameOf, resolvePath } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { type Document, sharedDocument } from "./document.ts";
import type { Block } from "./front-matter.ts";
import type { Page } from "./page.ts";

interface LayoutChoice {
  path: string;
  at?: Span;
}

export type Layout = LayoutChoice & { document: Document };

/** What a `layout` key or argument asks for. Nothing if it leaves the choice to others. */
export function layoutChoice(value: unknown, at: () => Span): LayoutChoice | false | undefined {
  if (value === undefined || value === true) return undefined;
  if (value === false || value === null) return false;
  const span = at();
  if (typeof value !== "string" || value === "") throw new Mistake("layout must be a path or false", { at: span });
  return { path: resolvePath(value, span.source.path), at: span };
}

export const layoutOf = (block: Block) => layoutChoice(block.data.layout, () => block.spanOf("layout"));

/** Jekyll and Eleventy take a bare name, and look for it in a folder of their own. */
function hintForBareName(path: string, reader: Reader): string | undefined {
  const names = ["_layouts", "_includes", "layouts"].map((folder) => `${folder}/${nameOf(path)}`);
  const found = names.flatMap((name) => [name, `${name}.html`]).find((each) => reader.exists(each, "file"));
  return found && `a layout is named by its path: write layout: /${found}`;
}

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
      if (!(error instanceof Mistake)) throw error;
      error.details.at ??= at;
      if (error.message.endsWith("does not exist"))
        error.details.hint = hintForBareName(path, reader) ?? error.details.hint;
      throw error;
    }
  }
  return chain;
}

export interface PageLayouts {
  chain: Layout[];
  /** They came from the config, so they are not for a page that turns out to be a whole document. */
  areDefault: boolean;
  /** The page asked for no layout, or is itself the default one. */
  isBare: boolean;
}

export function layoutsOf({ job, block, document }: Page, site: Site, reader: Reader): PageLayouts {
  const own = layoutOf(block);
  const choice = own ?? (languageOf(job.type) === "html" ? job.settings.layout : undefined);
  const chain = layoutChain(site, reader, choice, job.settings);
  const areDefault = own === undefined;
  if (areDefault && chain.some(({ path }) => path === job.source)) return { chain: [], areDefault, isBare: true };
  // A message from the layout should name this page, and not the config.
  if (areDefault && chain[0]) chain[0].at = { source: document.source, offset: 0 };
  return { chain, areDefault, isBare: choice === false };
}

/** The front matter of layouts gives variables their defaults. */
export const defaultsOf = (layouts: readonly Layout[]): Variables[] =>
  layouts.map(({ document }) => document.blocks[0].data as Variables);
