import { type FileType, languageOfPath, typeOfPath } from "../formats/index.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import type { Context } from "../macros/context.ts";
import { expand } from "../macros/expand.ts";
import type { Authored, Part, Piece, Url } from "../macros/pieces.ts";
import type { Scope, Variables } from "../macros/scope.ts";
import type { Call, Node } from "../macros/tree.ts";
import type { Value } from "../macros/values.ts";
import { HeadingIds } from "../markup/heading-ids.ts";
import { isData, loadData } from "../pages/data.ts";
import { type Layout, layoutsOf } from "../pages/layouts.ts";
import type { Page } from "../pages/page.ts";
import { pageScope } from "../pages/variables.ts";
import { Mistake, type Span } from "../source/diagnostic.ts";
import { assetUrl, publishPending } from "./assets.ts";
import { translateCapture } from "./body.ts";
import { comments } from "./comments.ts";
import { RenderContext, type RenderOptions, type Scripts } from "./context.ts";
import { imageValue } from "./image.ts";
import { include } from "./include.ts";
import { absoluteUrl } from "./urls.ts";

/** All that macros can do. Each method hands over to the file that has that job. */
export class MacroContext extends RenderContext implements Context {
  with(changes: Parameters<RenderContext["with"]>[0]): MacroContext {
    const { options = this.options, trace = this.trace, file = this.file, scope = this.scope } = changes;
    return new MacroContext({ options, trace, file, scope });
  }

  get timezone(): string | undefined {
    return this.options.site.project.timezone;
  }

  within(scope: Scope): MacroContext {
    return this.with({ scope });
  }

  expand(nodes: readonly Node[]): Promise<Piece[]> {
    return expand(nodes, this);
  }

  scripts(): Promise<Scripts> {
    return import("./scripts/index.ts");
  }

  translate(pieces: readonly Piece[], call?: Call, type?: FileType): Promise<Part> {
    return translateCapture(pieces, call, type, this);
  }

  include(path: string, args: Variables, at: Span): Promise<Part> {
    return include(path, args, at, this);
  }

  readText(path: string): Authored {
    const { site, settings } = this.options;
    const options = { type: typeOfPath(path), encoding: settings.encoding };
    const source = site.share(`text ${settings.encoding} ${path}`, this.reader, (own) => own.text(path, options));
    this.warnAbout(source);
    return { kind: "raw", text: source.text, source, offset: 0 };
  }

  load(path: string): Promise<Value> {
    const { site, settings } = this.options;
    const type = typeOfPath(path);
    if (type && !isData(path)) return this.requireServices().page(path, type, this);
    return loadData(path, site, settings, this.reader, (source) => this.warnAbout(source));
  }

  pages(pattern: string, withSelf = false): Promise<Value> {
    return this.requireServices().pages(pattern, this, withSelf);
  }

  tree(folder: string): Promise<Value> {
    return this.requireServices().tree(folder, this);
  }

  files(pattern: string): Promise<Value> {
    return this.requireServices().files(pattern, this);
  }

  alternates(): Promise<Value> {
    return this.requireServices().alternates(this);
  }

  absolute(url: Value): Promise<string> {
    return absoluteUrl(url, this);
  }

  async link(path: string): Promise<Url> {
    const address = await this.options.services?.route(path, this);
    if (address !== undefined) return { kind: "url", address };
    if (!this.reader.exists(path)) this.reader.disk.require(path);
    const hint = "no target publishes it, or it is a draft; to publish a file from here, use #!ASSET";
    throw new Mistake(`${path} has no output to link to`, { hint });
  }

  asset(path: string, at: Span): Promise<Url> {
    return assetUrl(path, at, this);
  }

  pendingAsset(url: Url): Promise<Url> {
    return publishPending(url, this);
  }

  image(path: string, options: Value): Promise<Value> {
    return imageValue(path, options, this);
  }

  use(path: string, at: Span): void {
    const language = languageOfPath(path);
    if (language !== "css" && language !== "js") throw new Mistake(`${path} is neither a stylesheet nor a script`);
    if (!this.trace.uses.has(path)) this.trace.uses.set(path, at);
  }

  comments(what: "data" | "list" | "form"): Promise<Value> {
    return comments(what, this);
  }
}

/** The context of a page's own body. Its layouts are read only if a variable is looked for in their front matter. */
export function contextOf(
  page: Page,
  trace: Trace,
  more: Partial<RenderOptions> & { site: Site },
  layouts: () => readonly Layout[] = () => layoutsOf(page, more.site, trace.reader).chain,
): MacroContext {
  const { source: path, type, settings } = page.job;
  const headingIds = settings.markdown.heading_ids ? new HeadingIds() : undefined;
  return new MacroContext({
    options: { settings, location: page.location, pageId: page.id, ...more },
    trace,
    file: { path, type, chain: [], active: [{ path }], headingIds, isPage: true },
    scope: pageScope(page, layouts, more.site),
  });
}
