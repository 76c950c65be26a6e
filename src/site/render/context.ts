import { diagnose, LimitReached, Mistake, type Source, type Span } from "../../base/diagnostic.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import type { Reader } from "../../base/reader.ts";
import type { Settings } from "../../config/settings.ts";
import type { Job } from "../../engine/job.ts";
import type { Context, Query } from "../../engine/query.ts";
import type { Site } from "../../engine/site.ts";
import type { FileType, Language } from "../../languages/formats.ts";
import { isTranslated } from "../../languages/formats.ts";
import { HeadingIds } from "../../markup/heading-ids.ts";
import type { MacroContext } from "../../template/context.ts";
import { expand } from "../../template/expand.ts";
import { isUrl, type Part, type Piece } from "../../template/pieces.ts";
import type { Scope, Variables } from "../../template/scope.ts";
import { flatten } from "../../template/text/flatten.ts";
import type { TextOptions } from "../../template/text/minify.ts";
import type { Flat } from "../../template/text/placeholders.ts";
import { readable } from "../../template/text/placeholders.ts";
import type { Call, Node } from "../../template/tree.ts";
import type { Value } from "../../template/values.ts";
import { publishPending } from "../assets/assets.ts";
import { loadBundler } from "../feature.ts";
import { serialize } from "../links/links.ts";
import { followLink } from "../links/urls.ts";
import type { Location } from "../pages/location.ts";
import { locationAt } from "../pages/location.ts";
import type { Page } from "../pages/page.ts";
import { pageScope, siteScope } from "../pages/variables.ts";
import { originOf } from "./blame.ts";
import { translateCapture } from "./body.ts";
import { reuse } from "./reuse.ts";

/** What holds for all the files that go into one output. */
export interface RenderOptions {
  settings: Settings;
  location: Location;
  page?: Page;
  /** The page's title and location are being worked out, and other pages may be waiting for those. */
  isDescribing?: boolean;
  /** Given this, other pages' content reads as empty, so that posts may show each other's excerpts. */
  alone?: { showsOthers: boolean };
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

/** One file being rendered for one output. Macros and functions that need the site are given this. */
export class RenderContext implements MacroContext {
  readonly site: Site;
  readonly reader: Reader;

  constructor(
    /** The query or job that this is a part of. */
    readonly work: Context,
    readonly options: RenderOptions,
    readonly file: File,
    readonly scope: Scope,
  ) {
    this.site = work.site;
    this.reader = work.reader;
  }

  get path(): string {
    return this.file.path;
  }

  get timezone(): string | undefined {
    return this.site.project.timezone;
  }

  with(changes: Partial<Pick<RenderContext, "work" | "options" | "file" | "scope">>): RenderContext {
    const { work = this.work, options = this.options, file = this.file, scope = this.scope } = changes;
    return new RenderContext(work, options, file, scope);
  }

  within(scope: Scope): RenderContext {
    return new RenderContext(this.work, this.options, this.file, scope);
  }

  /** Asks about other pages or assets, which a page's own title and location cannot depend on. */
  ask<Key, Value>(query: Query<Key, Value>, key: Key): Maybe<Value> {
    this.requireSite();
    return this.work.ask(query, key);
  }

  requireSite(): void {
    if (this.options.isDescribing) throw new Mistake("a page's output path cannot depend on other pages or assets");
  }

  /** The options, for a result that depends on which page is being rendered, and so cannot serve another. */
  dependOnPage(): RenderOptions {
    this.scope.dependOnPage();
    return this.options;
  }

  expand(nodes: readonly Node[]): Maybe<Piece[]> {
    return expand(nodes, this);
  }

  loop(call: Call, items: readonly Value[], render: (context: MacroContext) => Maybe<Piece[]>): Maybe<Piece[]> {
    // A page's own loop runs once. One in Markdown may give ids to headings, which the next must not have.
    return this.file.isPage || isTranslated(this.file.type) ? render(this) : reuse(call, items, this, render);
  }

  translate(pieces: readonly Piece[], call?: Call, type?: FileType): Maybe<Part> {
    return translateCapture(pieces, call, type, this);
  }

  spend(steps: number, characters?: number): void {
    this.work.spend(steps, characters);
  }

  report(mistake: Mistake, at: Span): void {
    const { details } = mistake;
    if (details.at === undefined) {
      const origin = originOf(mistake, at, this);
      Object.assign(details, origin ? { at: origin } : { at, chain: this.file.chain });
    } else if (!(mistake instanceof LimitReached)) {
      const isElsewhere = typeof details.at !== "object" || details.at.source.path !== this.path;
      details.chain = [...(details.chain ?? []), ...(isElsewhere ? [at] : []), ...this.file.chain];
    }
    if (mistake instanceof LimitReached) throw mistake;
    this.work.report(diagnose("error", mistake.message, details));
    // A loop may meet the same mistake again and again, and wording one is slow.
    this.work.steps += 100;
  }

  warn(message: string, at?: Span | string, hint?: string): void {
    this.work.report(diagnose("warning", message, { at: at ?? this.path, hint, chain: this.file.chain }));
  }

  /** Reports what decoding the file found. */
  warnAbout({ warnings = [] }: Source): void {
    for (const { message, details } of warnings) this.warn(message, details.at, details.hint);
  }

  textOptions(more?: Partial<TextOptions>): TextOptions {
    const { levels, browsers } = this.options.settings;
    return {
      levels,
      browsers,
      work: this.work,
      includedScript: async (part, before) => (await loadBundler()).includedScript(part, before, this),
      pendingUrl: (url) => (url.pending?.linkFrom === undefined ? publishPending(url, this) : followLink(url, this)),
      note: ({ severity, message }, at) => this.work.report(diagnose(severity, message, { at: at ?? this.path })),
      ...more,
    };
  }

  flatten(pieces: readonly Piece[], language: Language): Maybe<Flat[]> {
    return andThen(flatten(pieces, language, this.textOptions()), readable);
  }

  text(pieces: readonly Piece[], how?: "shown"): Maybe<string> {
    const only = pieces[0];
    if (pieces.length === 1 && only?.kind === "markup") return only.text;
    return andThen(flatten(pieces, "text", this.textOptions({ isShown: how === "shown" })), (flat) => {
      const { location } = flat.some(isUrl) ? this.dependOnPage() : this.options;
      const text = serialize(flat, location, this.site.project);
      this.spend(flat.length / 16, text.length);
      return text;
    });
  }
}

/** The context of a page's own file. Its layouts are read only if a variable is looked for in their front matter. */
export function contextOf(page: Page, work: Context, more?: Partial<RenderOptions>): RenderContext {
  const { source: path, type, settings } = page.job;
  const headingIds = settings.markdown.heading_ids ? new HeadingIds() : undefined;
  const file = { path, type, chain: [], active: [{ path }], headingIds, isPage: true };
  return new RenderContext(work, { settings, location: page.location, page, ...more }, file, pageScope(page, work));
}

/** The context of an output that is no page, such as a feed or an asset. */
export function contextAt(output: string, { source: path, settings }: Pick<Job, "source" | "settings">, work: Context) {
  const file: File = { path, type: "text", chain: [], active: [] };
  return new RenderContext(work, { settings, location: locationAt(output) }, file, siteScope(work.site, settings));
}
