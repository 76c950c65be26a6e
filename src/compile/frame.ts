import { posix } from "node:path";
import { placeOf } from "../config/project.ts";
import type { Context } from "../macros/context.ts";
import { expand } from "../macros/expand.ts";
import { isBlank, type Part, type Piece, partOf, type Reference } from "../macros/pieces.ts";
import { Scope, type Variables, WatchedScope } from "../macros/scope.ts";
import type { Call, Node } from "../macros/tree.ts";
import { Markup, type Value } from "../macros/values.ts";
import { diagnose, LimitReached, Mistake, type Span } from "../source/diagnostic.ts";
import { type FileType, isTranslated, languageOf } from "../source/file-types.ts";
import { limits } from "../source/limits.ts";
import { isWithin, resolvePath } from "../source/paths.ts";
import { dedent, unwrapParagraph } from "./captures.ts";
import {
  type Document,
  firstTranslator,
  type Layout,
  languageAfter,
  layoutChain,
  layoutChoice,
  layoutOf,
  sharedDocument,
  stepsOf,
} from "./document.ts";
import { markEditable } from "./editable.ts";
import type { Block } from "./front-matter.ts";
import { type Destination, OpenFile } from "./open-file.ts";
import { recall, retain } from "./recall.ts";
import { type Host, translate, withToc } from "./translate.ts";

/** What a file may ask about the rest of the site. */
export interface Services {
  /** The address of a source's output, if it has one. */
  route(source: string, frame: Frame): Promise<string | undefined>;
  /** Where `clean_urls` has moved the page that would be at this address, if it has. */
  moved(address: string, frame: Frame): Promise<string | undefined>;
  pages(pattern: string, frame: Frame, withSelf: boolean): Promise<Value>;
  load(path: string, frame: Frame): Promise<Value>;
  asset(path: string, at: Span, frame: Frame): Promise<Reference>;
  comments(what: "data" | "list" | "form", frame: Frame): Promise<Value>;
}

export interface Task extends Destination {
  services: Services;
  /** Tells the page from the others in a listing. */
  id?: string;
  /** Its content is being shown by these pages. */
  hosts?: readonly string[];
}

/** One file being compiled for one output. To what the file can do alone, this adds other files and the site. */
export class Frame extends OpenFile<Task> implements Context, Host {
  within(scope: Scope): Frame {
    return new Frame(this.task, this.trace, this.file, scope);
  }

  expand(nodes: readonly Node[]): Promise<Piece[]> {
    return expand(nodes, this);
  }

  /** A link that starts with a slash may name a source from the project root, or from the site's. */
  async follow(path: string): Promise<string | undefined> {
    const { services, site } = this.task;
    const source = resolvePath(path, this.path);
    const targets = path.startsWith("/") ? site.project.targets.filter((each) => isWithin(source, placeOf(each))) : [];
    for (const each of [
      source,
      ...targets.map((target) => posix.join(target.path, posix.relative(placeOf(target), source))),
    ]) {
      const address = await services.route(each, this);
      if (address !== undefined) return address;
    }
    return undefined;
  }

  async translate(pieces: readonly Piece[], call: Call, given?: FileType): Promise<Part> {
    const type = given ?? this.file.type;
    if (!isTranslated(type) || pieces.length === 0) return partOf(languageOf(type), pieces);
    const file = { ...this.file, isPage: false, headingIds: given ? undefined : this.headingIds };
    const host = new Frame(this.task, this.trace, file, this.scope);
    this.spend(costOf(type), partOf("text", pieces).size * 4);
    let result = await translate(type, dedent(pieces, call.tookLines === true), host);
    if (!given && !pieces.some((piece) => piece.kind === "markup" && piece.text.includes("\n"))) {
      result = unwrapParagraph(result);
    } else if (given === "markdown" && this.task.site.project.editable && call.range) {
      result = markEditable(result, call.source, call.range);
    }
    return partOf(languageOf(type), result);
  }

  /** This file's body, expanded and translated. Only a whole page or layout can hold a table of contents. */
  async body(document: Document, block: Block, isWhole: boolean): Promise<Part> {
    const { nodes, errors, warnings } = document.parsed();
    const { chain } = this.file;
    for (const { message, details } of errors) this.trace.tell(diagnose("error", message, { ...details, chain }));
    for (const { message, details } of warnings) this.trace.tell(diagnose("warning", message, { ...details, chain }));
    const steps = stepsOf(document, block);
    const language = languageAfter(steps, document.type);
    // Captured markup is translated as the rest of the body will be.
    const type = firstTranslator(steps) ?? language;
    const frame = type === this.file.type ? this : new Frame(this.task, this.trace, { ...this.file, type }, this.scope);
    let pieces: readonly Piece[] = await frame.expand(nodes);
    if (steps.length > 0) this.spend(costOf(type), document.source.text.length);
    for (const step of steps) pieces = await translate(step, pieces, frame);
    if (isWhole && language === "html" && !steps.includes("outline")) pieces = await withToc(pieces, frame);
    if (type === "markdown" && this.task.site.project.editable) {
      pieces = markEditable(pieces, document.source, [document.start, document.source.text.length]);
    }
    return partOf(language, pieces, { path: this.path, isWhole });
  }

  /** Wraps this file's body in its layouts, each of which sees what the ones inside it set. */
  async dress(body: Part, layouts: readonly Layout[]): Promise<Part> {
    let [content, inner] = [body, this as Frame];
    let active = this.file.active.slice(0, -1);
    for (const { document, at } of layouts) {
      const { path } = document.source;
      const chain = at ? [at, ...inner.file.chain] : inner.file.chain;
      active = [...active, path];
      this.trace.included.add(path);
      const scope = new WatchedScope({ content: new Markup(content) }, inner.scope);
      inner = new Frame(this.task, this.trace, { path, type: document.type, chain, active }, scope);
      const dressed = await inner.body(document, document.blocks[0], true).catch((error) => {
        if (error instanceof Mistake && at) error.details.chain ??= [at];
        throw error;
      });
      if (!scope.seen.has("content") && !isBlank(content) && !this.trace.hasFailed) {
        inner.warn("this layout leaves out what it wraps", path, "put #!SLOT() where that should go");
      }
      content = dressed.language === "text" ? { ...dressed, language: content.language } : dressed;
    }
    return content;
  }

  async include(path: string, { layout, ...args }: Variables, at: Span): Promise<Part> {
    const { site, settings } = this.task;
    const active = [...this.file.active, path];
    if (this.file.active.includes(path)) {
      throw new Mistake(`these includes form a cycle: ${active.slice(active.indexOf(path)).join(" → ")}`);
    }
    if (this.file.chain.length >= limits.nesting)
      throw new LimitReached(`this is nested past the limit of ${limits.nesting}`);
    const document = sharedDocument(site, this.reader, path, settings);
    const [block] = document.blocks;
    const layouts = layoutChain(site, this.reader, layoutChoice(layout, () => at) ?? layoutOf(block), settings);
    const given = new WatchedScope({ ...(block.data as Variables), ...args }, this.scope, defaultsOf(layouts));
    const key = `${path}\0${layouts[0]?.path}`;
    const known = recall(this.task, key, given, active, this.file.chain.length);
    if (known) {
      this.trace.absorb(known.trace);
      this.spend(1, known.trace.reader.facts.size * 8);
      return known.part;
    }
    const trace = this.trace.branch();
    const file = { path, type: document.type, chain: [at, ...this.file.chain], active };
    const frame = new Frame(this.task, trace, file, new Scope({}, given));
    trace.included.add(path);
    try {
      const part = await frame.dress(await frame.body(document, block, false), layouts);
      retain(this.task, key, { part, trace, seen: given.seen, depth: this.file.chain.length });
      return part;
    } finally {
      this.trace.absorb(trace);
    }
  }

  load(path: string): Promise<Value> {
    return this.task.services.load(path, this);
  }

  pages(pattern: string, withSelf = false): Promise<Value> {
    return this.task.services.pages(pattern, this, withSelf);
  }

  async link(path: string): Promise<Reference> {
    const address = await this.task.services.route(path, this);
    if (address !== undefined) return { kind: "url", address };
    if (!this.reader.exists(path)) this.reader.disk.require(path);
    const hint = "no target publishes it, or it is a draft; to publish a file from here, use #!ASSET";
    throw new Mistake(`${path} has no output to link to`, { hint });
  }

  asset(path: string, at: Span): Promise<Reference> {
    return this.task.services.asset(path, at, this);
  }

  comments(what: "data" | "list" | "form"): Promise<Value> {
    return this.task.services.comments(what, this);
  }
}

/** In steps, of starting a translator. */
const costOf = (type: FileType): number => (languageOf(type) === "css" ? 2000 : 8);

export const defaultsOf = (layouts: readonly Layout[]): Variables[] =>
  layouts.map(({ document }) => document.blocks[0].data as Variables);
