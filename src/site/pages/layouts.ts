import { Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";
import { nameOf, resolvePath } from "../../base/paths.ts";
import type { Reader } from "../../base/reader.ts";
import type { Settings } from "../../config/settings.ts";
import type { Answer } from "../../engine/answers.ts";
import type { Job } from "../../engine/job.ts";
import { type Context, query } from "../../engine/query.ts";
import { languageOf } from "../../languages/formats.ts";
import type { Variables } from "../../template/scope.ts";
import { type Document, readableAt, readDocument } from "./document.ts";
import type { Block } from "./front-matter.ts";
import type { Page } from "./page.ts";

interface LayoutChoice {
  path: string;
  /** Where the layout was asked for. */
  at?: Span;
}

export type Layout = LayoutChoice & { document: Document };

/** What a `layout` key or argument asks for. Nothing if it leaves the choice to others. */
export function layoutChoice(value: unknown, at: Span): LayoutChoice | false | undefined {
  if (value === undefined || value === true) return undefined;
  if (value === false || value === null) return false;
  if (typeof value !== "string" || value === "") throw new Mistake("layout must be a path or false", { at });
  return { path: resolvePath(value, at.source.path), at };
}

/** The place of a key, which is looked for only if a message needs it. */
class KeySpan implements Span {
  constructor(
    readonly source: Source,
    private readonly block: Block,
    private readonly key: string,
  ) {}

  get offset(): number {
    return this.block.spanOf(this.key).offset;
  }
}

export const layoutOf = (block: Block, source: Source) =>
  layoutChoice(block.data.layout, new KeySpan(source, block, "layout"));

/** Jekyll and Eleventy take a bare name, and look for it in a folder of their own. */
function hintForBareName(path: string, reader: Reader): string | undefined {
  const names = ["_layouts", "_includes", "layouts"].map((folder) => `${folder}/${nameOf(path)}`);
  const found = names.flatMap((name) => [name, `${name}.html`]).find((each) => reader.exists(each, "file"));
  return found && `a layout is named by its path: write layout: /${found}`;
}

type LayoutKey = [path: string, encoding: string | null];

const keyOf = ({ path }: LayoutChoice, { encoding }: Settings): LayoutKey => [path, encoding ?? null];

/** A layout and those around it, innermost first. */
const chainQuery = query<LayoutKey, Layout[]>({
  name: "layouts",
  keep: "build",
  run([first, encoding], work) {
    const settings = { ...work.site.project.settings, encoding: encoding ?? undefined };
    const chain: Layout[] = [];
    for (let next: LayoutChoice | false | undefined = { path: first }; next; ) {
      const { path, at }: LayoutChoice = next;
      if (chain.some((layout) => layout.path === path)) {
        const circle = [...chain.map((layout) => layout.path), path].join(" → ");
        throw new Mistake(`these layouts form a cycle: ${circle}`, { at });
      }
      if (chain.length >= limits.nesting)
        throw new Mistake(`layouts are nested past the limit of ${limits.nesting}`, { at });
      try {
        const document = readDocument(readableAt(path, settings), work);
        chain.push({ path, at, document });
        next = layoutOf(document.blocks[0], document.source);
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        error.details.at ??= at;
        if (error.message.endsWith("does not exist"))
          error.details.hint = hintForBareName(path, work.reader) ?? error.details.hint;
        throw error;
      }
    }
    return chain;
  },
});

export function layoutChain(first: LayoutChoice | false | undefined, settings: Settings, work: Context): Layout[] {
  if (!first) return [];
  try {
    return work
      .askNow(chainQuery, keyOf(first, settings))
      .map((layout, index) => (index === 0 ? { ...layout, at: first.at } : layout));
  } catch (error) {
    if (error instanceof Mistake) error.details.at ??= first.at;
    throw error;
  }
}

export interface PageLayouts {
  chain: Layout[];
  /** The layouts came from the config, so they are not for a page that turns out to be a whole document. */
  areDefault: boolean;
  /** The page asked for no layout, or is itself the default one. */
  isBare: boolean;
}

const defaultLayoutOf = ({ type, settings }: Job) => (languageOf(type) === "html" ? settings.layout : undefined);

export function layoutsOf({ job, block, source }: Page, work: Context): PageLayouts {
  const own = layoutOf(block, source);
  const choice = own ?? defaultLayoutOf(job);
  const chain = layoutChain(choice, job.settings, work);
  const areDefault = own === undefined;
  if (areDefault && chain.some(({ path }) => path === job.source)) return { chain: [], areDefault, isBare: true };
  // A message from the layout should name this page, and not the config.
  if (areDefault && chain[0]) chain[0].at = { source, offset: 0 };
  return { chain, areDefault, isBare: choice === false };
}

/** The front matter of layouts gives variables their defaults. */
export const defaultsOf = (layouts: readonly Layout[]): Variables[] =>
  layouts.map(({ document }) => document.blocks[0].data as Variables);

/** The layouts' front matter is a query of its own, so that an edit below it renders no body again. */
const defaultsQuery = query<LayoutKey, { paths: string[]; defaults: Variables[] }>({
  name: "layout defaults",
  keep: "build",
  hash: (value) => JSON.stringify(value),
  run(key, work) {
    const chain = work.askNow(chainQuery, key);
    return { paths: chain.map(({ path }) => path), defaults: defaultsOf(chain) };
  },
});

/** The defaults that a page's layouts give, for work that does not render those layouts. */
export function defaultsFor(page: Page, work: Context): Variables[] {
  const first = layoutOf(page.block, page.source) ?? defaultLayoutOf(page.job);
  if (!first) return [];
  const answer = work.answer(defaultsQuery, keyOf(first, page.job.settings)) as Answer<{
    paths: string[];
    defaults: Variables[];
  }>;
  const isUsual = !answer.error && !answer.value.paths.includes(page.job.source);
  return isUsual ? work.take(answer).defaults : defaultsOf(layoutsOf(page, work).chain);
}
