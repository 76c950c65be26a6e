import type { Settings } from "../config/settings.ts";
import type { FileType, Language } from "../formats/index.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import { isUrl, type Part, type Piece, type Url } from "../macros/pieces.ts";
import type { Scope, Variables } from "../macros/scope.ts";
import type { Node } from "../macros/tree.ts";
import type { Lookup, Value } from "../macros/values.ts";
import type { HeadingIds } from "../markup/heading-ids.ts";
import type { Spacing } from "../minify/types.ts";
import type { Location } from "../pages/location.ts";
import type { Page } from "../pages/page.ts";
import { diagnose, LimitReached, Mistake, type Source, type Span } from "../source/diagnostic.ts";
import type { Reader } from "../source/reader.ts";
import { flatten } from "./flatten.ts";
import { serialize } from "./links.ts";
import type { TextOptions } from "./minify.ts";
import type { Flat } from "./placeholders.ts";

/** What a file may ask about the rest of the site. `queries/services.ts` answers. */
export interface Services {
  /** The address of a source's output, if it has one. */
  route(source: string, context: RenderContext): Promise<string | undefined>;
  /** Where the output is that an author would expect at this address, if it is elsewhere. */
  moved(address: string, context: RenderContext): Promise<string | undefined>;
  /** Whether a page has moved to this address. */
  isPlaced(address: string, context: RenderContext): Promise<boolean>;
  /** What matters to white space in the stylesheet or script at an output path. */
  spacing(output: string, context: RenderContext): Promise<Spacing>;
  pages(pattern: string, context: RenderContext, withSelf: boolean): Promise<Value>;
  page(source: string, type: FileType, context: RenderContext): Promise<Value>;
  /** A page as a list would give it. */
  listed(page: Page): Lookup;
  tree(folder: string, context: RenderContext): Promise<Value>;
  alternates(context: RenderContext): Promise<Value>;
  files(pattern: string, context: RenderContext): Promise<Value>;
}

/** TypeScript and bundling. `scripts/index.ts` does these, and is loaded only for a site that needs it. */
export interface Scripts {
  includedScript(part: Part, before: Flat[], context: RenderContext): Promise<Part>;
  bundleFile(
    file: { path: string; flat: Flat[]; isImportable: boolean },
    context: RenderContext,
  ): Promise<{ flat: Flat[]; isModule?: boolean }>;
  bundleTogether(paths: string[], context: RenderContext): Promise<string>;
  bundleOutput(flat: Flat[], language: Language, context: RenderContext): Promise<Flat[]>;
}

/** What holds for all the files that go into one output. */
export interface RenderOptions {
  site: Site;
  settings: Settings;
  location: Location;
  /** Missing while a page's title and location are worked out, since other pages may be asking for those. */
  services?: Services;
  pageId?: string;
  /** The ids of the pages whose content is being rendered for another page, outermost first. */
  shownPages?: readonly string[];
  /** Only an excerpt is wanted. Other pages' content then reads as empty, so that posts may list each other. */
  isExcerpt?: boolean;
}

interface File {
  path: string;
  type: FileType;
  /** The calls that led here, nearest first. */
  chain: readonly Span[];
  /** The files being expanded, outermost first. */
  active: readonly { path: string; args?: Variables }[];
  headingIds?: HeadingIds;
  /** It is the body of the page itself. */
  isPage?: boolean;
}

type Fields = Pick<RenderContext, "options" | "trace" | "file" | "scope">;

/** One file being rendered for one output. `MacroContext` completes it with what macros can do. */
export abstract class RenderContext {
  readonly options: RenderOptions;
  readonly trace: Trace;
  readonly file: File;
  readonly scope: Scope;

  constructor({ options, trace, file, scope }: Fields) {
    this.options = options;
    this.trace = trace;
    this.file = file;
    this.scope = scope;
  }

  abstract with(changes: Partial<Fields>): RenderContext;
  abstract expand(nodes: readonly Node[]): Promise<Piece[]>;
  abstract pendingAsset(url: Url): Promise<Url>;
  abstract scripts(): Promise<Scripts>;

  get reader(): Reader {
    return this.trace.reader;
  }

  get path(): string {
    return this.file.path;
  }

  requireServices(): Services {
    if (!this.options.services) throw new Mistake("a page's output path cannot depend on other pages or assets");
    return this.options.services;
  }

  /** The options, for a result that depends on which page is being rendered, and so cannot serve another. */
  dependOnPage(): RenderOptions {
    this.trace.isPageDependent = true;
    return this.options;
  }

  spend(steps: number, characters?: number): void {
    this.trace.spend(steps, characters);
  }

  report(mistake: Mistake, at: Span): void {
    const { details } = mistake;
    if (details.at === undefined) Object.assign(details, { at, chain: this.file.chain });
    else if (!(mistake instanceof LimitReached)) {
      const isElsewhere = typeof details.at !== "object" || details.at.source.path !== this.path;
      details.chain = [...(details.chain ?? []), ...(isElsewhere ? [at] : []), ...this.file.chain];
    }
    if (mistake instanceof LimitReached) throw mistake;
    this.trace.report(diagnose("error", mistake.message, details));
    // A loop may meet the same mistake again and again, and wording one is slow.
    this.trace.steps += 100;
  }

  warn(message: string, at?: Span | string, hint?: string): void {
    this.trace.report(diagnose("warning", message, { at: at ?? this.path, hint, chain: this.file.chain }));
  }

  /** Reports what decoding the file found. */
  warnAbout({ warnings = [] }: Source): void {
    for (const { message, details } of warnings) this.warn(message, details.at, details.hint);
  }

  textOptions(more?: Partial<TextOptions>): TextOptions {
    const { site, settings } = this.options;
    const note: TextOptions["note"] = ({ severity, message }, at) =>
      this.trace.report(diagnose(severity, message, { at: at ?? this.path }));
    return {
      levels: settings.levels,
      browsers: settings.browsers,
      store: site.store,
      includedScript: async (part, before) => (await this.scripts()).includedScript(part, before, this),
      pendingAsset: (url) => this.pendingAsset(url),
      note,
      ...more,
    };
  }

  flatten(pieces: readonly Piece[], language: Language): Promise<Flat[]> {
    return flatten(pieces, language, this.textOptions());
  }

  async text(pieces: readonly Piece[], how?: "shown"): Promise<string> {
    const [only] = pieces;
    if (pieces.length === 1 && only?.kind === "markup") return only.text;
    const flat = await flatten(pieces, "text", this.textOptions({ isShown: how === "shown" }));
    const { location, site } = flat.some(isUrl) ? this.dependOnPage() : this.options;
    const text = serialize(flat, location, site.project);
    this.spend(flat.length / 16, text.length);
    return text;
  }
}
