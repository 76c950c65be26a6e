import { posix } from "node:path";
import { passwordVariable } from "../config/comments.ts";
import type { Settings } from "../config/settings.ts";
import { parse } from "../macros/parse.ts";
import { Scope, type Variables } from "../macros/scope.ts";
import { Lookup, type ReadContext, type Value } from "../macros/values.ts";
import { HeadingIds } from "../markup/heading-ids.ts";
import { isHtml } from "../source/addresses.ts";
import { isTable } from "../source/data.ts";
import { isError, Mistake } from "../source/diagnostic.ts";
import { languageOf } from "../source/file-types.ts";
import { perOwner } from "../source/memo.ts";
import { climbs, folderOf, nameOf, tidyPath, withoutEnding } from "../source/paths.ts";
import { isData, loadData } from "./data.ts";
import { type Document, firstTranslator, type Layout, layoutChain, layoutOf, stepsOf } from "./document.ts";
import { defaultsOf, Frame, type Services, type Task } from "./frame.ts";
import type { Block } from "./front-matter.ts";
import type { Job } from "./job.ts";
import { PERSONAL } from "./open-file.ts";
import { type Place, placeAt, urlOf } from "./place.ts";
import type { Site } from "./site.ts";
import { ownTitle } from "./title.ts";
import type { Trace } from "./trace.ts";

class Environment extends Lookup {
  constructor(private readonly secret: string) {
    super();
  }

  // Windows ignores the case of these names.
  get = (name: string, { reader }: ReadContext) => (name.toUpperCase() === this.secret ? undefined : reader.env(name));
  keys = () => [];
}

const globals = perOwner(({ project }: Site) =>
  perOwner(({ vars }: Settings): Variables => {
    const known = { root: project.base, ...(project.url !== undefined && { url: project.url }) };
    const site = vars.site === undefined || isTable(vars.site) ? { ...known, ...vars.site } : vars.site;
    return { env: new Environment(passwordVariable(project.comments).toUpperCase()), ...vars, site };
  }),
);

/** The variables that every file of a task starts from. */
export function rootScope(task: Task, page?: Value, defaults?: Variables[]): Scope {
  return new Scope(globals(task.site)(task.settings), new Scope({ page, [PERSONAL]: [] }, undefined, defaults));
}

const refuse = async (): Promise<never> => {
  throw new Mistake("a page's output path cannot depend on other pages or assets");
};

/** A page's title and place are known without asking about other pages, which may be asking about it. */
const isolated: Services = {
  route: async () => undefined,
  moved: refuse,
  pages: refuse,
  load: (path, frame) => (isData(path) ? loadData(path, frame) : refuse()),
  asset: refuse,
  comments: refuse,
};

/** One front-matter block of a compiled source, or one item of its `each`. */
export class Page {
  readonly block: Block;
  /** Its front matter, over what is derived. */
  readonly fields: Variables;
  readonly layouts: Layout[];
  /** The layout came from the config, so it is not for a page that turns out to be a whole document. */
  readonly hasDefaultLayout: boolean;
  readonly isBare: boolean;
  place: Place;

  constructor(
    readonly site: Site,
    readonly job: Job,
    readonly document: Document,
    readonly index: number,
    readonly trace: Trace,
    private readonly services = isolated,
    private readonly given: Variables = {},
  ) {
    const { settings, source } = job;
    this.block = document.blocks[index] as Block;
    const { data } = this.block;
    const date = data.created_at ?? /^\d{4}-\d\d-\d\d(?=[-.])/.exec(nameOf(source))?.[0];
    this.fields = date === undefined ? { ...data } : { date, ...data };
    this.place = placeAt(job.output, settings.cleanUrls, job.isExact);

    const own = layoutOf(this.block);
    const choice = own ?? (languageOf(job.type) === "html" ? settings.layout : undefined);
    const chain = layoutChain(site, trace.reader, choice, settings);
    this.hasDefaultLayout = own === undefined;
    const isLayout = this.hasDefaultLayout && chain.some(({ path }) => path === source);
    this.layouts = isLayout ? [] : chain;
    // A message from the layout should name this page, and not the config.
    if (this.hasDefaultLayout && chain[0]) chain[0].at = { source: document.source, offset: 0 };
    this.isBare = choice === false || isLayout;
  }

  get id(): string {
    return `${this.job.source}\0${this.index}`;
  }

  get isDraft(): boolean {
    return Boolean(this.block.data.draft);
  }

  /** `page` is the value of the variable of that name. */
  frame(page?: Value, more?: Partial<Task>, trace = this.trace): Frame {
    const { site, job, services, place, id } = this;
    const task = { site, settings: job.settings, services, place, id, ...more };
    const headingIds = job.settings.markdown.heading_ids ? new HeadingIds() : undefined;
    const file = { path: job.source, type: job.type, chain: [], active: [job.source], headingIds, isPage: true };
    const scope = new Scope(this.fields, rootScope(task, page, defaultsOf(this.layouts)));
    return new Frame(task, trace, file, new Scope(this.given, scope));
  }

  /** The keys of the `page` variable, and of this page in a listing. */
  summary(): Variables {
    return { ...this.fields, url: urlOf(this.place, this.site.project), path: `/${this.job.source}` };
  }

  /** Works out the title and the place. */
  async describe(): Promise<void> {
    const { job, block, document } = this;
    if (languageOf(job.type) === "html" && block.data.title === undefined) {
      const type = firstTranslator(stepsOf(document, block)) ?? "html";
      const title = await this.#aside((frame) => ownTitle(document.parsed().nodes, type, frame));
      if (title !== undefined) this.fields.title = title;
    }
    const { output, filename, directory, extension } = block.data;
    if (output !== undefined) this.#moveTo(await this.#expandOutput(), "output", true);
    else if (filename !== undefined || directory !== undefined || extension !== undefined) {
      const [
        folder = folderOf(job.output),
        stem = withoutEnding(nameOf(job.output)),
        ending = posix.extname(job.output),
      ] = ["directory", "filename", "extension"].map((key) => this.#part(key));
      const key = directory === undefined ? "filename" : "directory";
      this.#moveTo(`${folder}/${stem}${ending.replace(/^\.?(?=.)/, ".")}`, key, false);
    }
  }

  #part(key: string): string | undefined {
    const value = this.block.data[key];
    if (value === undefined || typeof value === "string" || typeof value === "number") return value?.toString();
    if (value === null) return "";
    throw new Mistake(`${key} must be text`, { at: this.block.spanOf(key) });
  }

  /** Only what it reads counts. Its mistakes are met again, in their place, when the body is compiled. */
  async #aside<T>(work: (frame: Frame) => Promise<T>): Promise<T | undefined> {
    const trace = this.trace.branch();
    const frame = this.frame(this.summary(), { services: isolated }, trace);
    const result = await trace.attempt(this.job.source, () => work(frame));
    for (const fact of trace.reader.facts) this.trace.reader.facts.add(fact);
    return result;
  }

  async #expandOutput(): Promise<string> {
    const text = this.#part("output") ?? "";
    if (!text.includes("#!")) return text;
    const { nodes, errors } = parse({ path: this.job.source, text });
    let failure: { message: string; hint?: string } | undefined = errors[0] && {
      ...errors[0].details,
      message: errors[0].message,
    };
    let trace: Trace | undefined;
    const path = await this.#aside(async (frame) => {
      trace = frame.trace;
      return frame.text(await frame.expand(nodes), "shown");
    });
    failure ??= trace?.diagnostics.find(isError);
    if (failure) throw new Mistake(failure.message, { hint: failure.hint, at: this.block.spanOf("output") });
    return path ?? "";
  }

  #moveTo(written: string, key: string, isExact: boolean): void {
    const path = tidyPath(`./${written}${/[/\\]$/.test(written) ? "index.html" : ""}`).normalize();
    const at = () => ({ at: this.block.spanOf(key) });
    if (climbs(path)) throw new Mistake(`the output ${written} is outside the output folder`, at());
    if (written === "" || /^\.(?:html)?$/.test(nameOf(path)) || /\p{Cc}/u.test(path)) {
      throw new Mistake(`${JSON.stringify(written)} is not a name for an output`, at());
    }
    this.place = placeAt(path, this.job.settings.cleanUrls, isExact);
  }

  get isHtml(): boolean {
    return isHtml(this.place.output);
  }
}
