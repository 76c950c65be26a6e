import type { Settings } from "../config/settings.ts";
import { type Authored, isUrl, type Piece } from "../macros/pieces.ts";
import type { Scope } from "../macros/scope.ts";
import type { HeadingIds } from "../markup/heading-ids.ts";
import { diagnose, LimitReached, Mistake, type Source, type Span } from "../source/diagnostic.ts";
import { type FileType, type Language, languageOf, typeOfPath } from "../source/file-types.ts";
import type { Reader } from "../source/reader.ts";
import { absoluteUrl, type Place, speller } from "./place.ts";
import { spell } from "./rework.ts";
import { settle } from "./settle.ts";
import type { Flat, Manner } from "./shrink.ts";
import type { Site } from "./site.ts";
import type { Trace } from "./trace.ts";

/** The output being built. */
export interface Destination {
  site: Site;
  settings: Settings;
  place: Place;
}

interface File {
  path: string;
  type: FileType;
  /** The calls that led here, nearest first. */
  chain: readonly Span[];
  /** The files being expanded, outermost first. */
  active: readonly string[];
  headingIds?: HeadingIds;
  /** It is the body of the page itself. */
  isPage?: boolean;
}

/** A variable that differs for every output. Reading it keeps an include's result from serving another page. */
export const PERSONAL = "\0";

/** What a file that is being compiled can do without compiling another: report, read, and turn pieces into text. */
export class OpenFile<Task extends Destination> {
  constructor(
    readonly task: Task,
    readonly trace: Trace,
    readonly file: File,
    readonly scope: Scope,
  ) {}

  get reader(): Reader {
    return this.trace.reader;
  }

  get path(): string {
    return this.file.path;
  }

  get settings(): Settings {
    return this.task.settings;
  }

  get headingIds(): HeadingIds | undefined {
    return this.file.headingIds;
  }

  /** The task, for anything whose result depends on which output is being built. */
  get personal(): Task {
    this.scope.get(PERSONAL);
    return this.task;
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
    this.trace.tell(diagnose("error", mistake.message, details));
    // A loop may meet the same mistake again and again, and wording one is slow.
    this.trace.steps += 100;
  }

  warn(message: string, at?: Span | string, hint?: string): void {
    this.trace.tell(diagnose("warning", message, { at: at ?? this.path, hint, chain: this.file.chain }));
  }

  warnAbout({ warnings = [] }: Source): void {
    for (const { message, details } of warnings) this.warn(message, details.at, details.hint);
  }

  manner(more?: Partial<Manner>): Manner {
    const { levels, browsers } = this.settings;
    const note: Manner["note"] = ({ severity, message }, at) =>
      this.trace.tell(diagnose(severity, message, { at: at ?? this.path }));
    return { levels, browsers, note, ...more };
  }

  settle(pieces: readonly Piece[], language: Language): Promise<Flat[]> {
    return settle(pieces, language, this.manner());
  }

  async text(pieces: readonly Piece[], how?: "shown"): Promise<string> {
    const [only] = pieces;
    if (pieces.length === 1 && only?.kind === "markup") return only.text;
    const flat = await settle(pieces, "text", this.manner({ isShown: how === "shown" }));
    const { place, site } = flat.some(isUrl) ? this.personal : this.task;
    const text = spell(flat, speller(place, site.project));
    this.spend(flat.length / 16, text.length);
    return text;
  }

  shown(piece: Piece): Promise<string> {
    return this.text([piece], "shown");
  }

  absolute(url: string): string {
    return absoluteUrl(url, this.personal.place, this.task.site.project);
  }

  readText(path: string): Authored {
    const { site, settings } = this.task;
    const options = { type: typeOfPath(path), encoding: settings.encoding };
    const source = site.share(`text ${settings.encoding} ${path}`, this.reader, (own) => own.text(path, options));
    this.warnAbout(source);
    return { kind: "raw", text: source.text, source, offset: 0 };
  }

  use(path: string, at: Span): void {
    const language = languageOf(typeOfPath(path) ?? "text");
    if (language !== "css" && language !== "js") throw new Mistake(`${path} is neither a stylesheet nor a script`);
    if (!this.trace.uses.has(path)) this.trace.uses.set(path, at);
  }
}
