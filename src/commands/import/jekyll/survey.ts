import { type Data, isTable } from "../../../base/data/data.ts";
import type { Source, Span } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { endingOf, isWithin, nameOf, withoutEnding } from "../../../base/paths.ts";
import { timeOf } from "../../../template/dates.ts";
import { readOldYaml, toTable } from "../data.ts";
import { BUILT_IN, renamer, STEERING } from "../names.ts";
import { type Node, parseLiquid } from "./liquid.ts";
import { type JekyllEntry, type JekyllSite, readFrontMatter } from "./site.ts";

const SETS = /(?<=\{%-?\s*(?:assign|capture|for|increment|decrement)\s+["']?)[\w-]+/g;
const DATE_FORMAT = /(?<!date: *["'])(?<=["'])[^"'{}\n]*%-?[YyBbmde][^"'{}\n]*(?=["'])/g;
/** The keys that mean something to webby, which reads them in any letter case, and those that mean the same to Jekyll. */
const TAKEN = [...STEERING, ...BUILT_IN, "title", "date", "created_at", "url", "path", "loop"];
const SHARED = /^(?:layout|title|date|slug|tags|categories|redirect_from|redirect_to)$/;

/** `blank` is a value that is true to Liquid and false to webby, and `undated` a scalar that is not a date. */
type Shape = "list" | "table" | "scalar" | "boolean" | "blank" | "undated";

/** What the site's templates and data, taken together, tell about each name in them. */
export class Survey {
  /** The config's keys that a template reads. */
  readonly settings = new Set(["title", "description", "url"]);
  /** The variables that Liquid sets anywhere. Any other is nil. */
  readonly assigned: Set<string>;
  /** What each key of the site's data holds, at any depth. */
  readonly shapes = new Map<string, Set<Shape>>();
  /** The formats of dates that a variable may hold. */
  readonly dateFormats: Set<string>;
  /** The new names of front-matter keys. */
  readonly renamed = new Map<string, string>();
  /** The new name of a variable. */
  readonly local: (name: string) => string;
  readonly dataFiles: string[];
  /** The layouts by name, and the text of each layout and include by path. */
  readonly layouts = new Map<string, string>();
  readonly sources = new Map<string, Source>();
  /** The published entries, by what `link` and `post_url` call them. */
  readonly links = new Map<string, JekyllEntry>();
  /** The names that the site has a use for. */
  readonly taken: Set<string>;
  /** A post may have a formula for a script to draw. */
  readonly hasMaths: boolean;
  readonly hasTies: boolean;
  /** A collection has documents, and no pages for them. */
  readonly hasUnpublished: boolean;
  readonly #liquid: string;
  readonly #trees = new Map<string, Node[]>();

  constructor(readonly site: JekyllSite) {
    const { conversion, config, entries, files } = site;
    const [layouts, includes, data] = ["layouts", "includes", "data"].map((name) =>
      files.filter((file) => isWithin(file, site.folder(name)) && !nameOf(file).startsWith(".")),
    ) as [string[], string[], string[]];
    for (const file of layouts) this.layouts.set(withoutEnding(file.slice(site.folder("layouts").length + 1)), file);
    for (const file of [...layouts, ...includes])
      if (/^(?:html?|md|markdown|liquid|xml|)$/.test(endingOf(file))) this.sourceOf(file);
    const texts = [...this.sources.values(), ...entries.map(({ source }) => source)].map(({ text }) => text);
    this.#liquid = [...new Set(texts.flatMap((text) => text.match(/\{[{%][^}]*\}/g) ?? []))].join("\n");
    this.hasMaths = texts.some((text) => /mathjax|katex|^\$\$/im.test(text));
    this.assigned = new Set(this.#liquid.match(SETS));
    this.dateFormats = new Set((this.#liquid + JSON.stringify(config)).match(DATE_FORMAT));

    this.dataFiles = data.filter((file) => /^(?:ya?ml|json|[ct]sv)$/.test(endingOf(file)));
    const fronts = [...entries, ...layouts.map((file) => readFrontMatter(this.sourceOf(file)))].map(({ data }) => data);
    const tables = this.dataFiles.map((file) => (file.endsWith("sv") ? null : readOldYaml(conversion.read(file))));
    this.#note([config, ...fronts, ...tables]);
    for (const name of this.#liquid.match(/[\w-]+(?==(?:""|''|0\b))/g) ?? []) this.#note({ [name]: "" });
    const keys = new Set(fronts.flatMap(Object.keys));
    for (const key of keys)
      if (TAKEN.includes(key.toLowerCase()) && !SHARED.test(key)) this.renamed.set(key, `my_${key}`);
    // In webby, each key of a page's front matter is a variable too.
    const reserved = [...keys, ...STEERING, "title", "date", "env", "loop"].filter(
      (key) => !/^(?:page|content|site)$/.test(key),
    );
    this.local = renamer(this.assigned, reserved);
    this.taken = new Set([...this.assigned, ...reserved, "include"]);

    const published = entries.filter(({ isDraft }) => !isDraft);
    for (const entry of published)
      this.links.set(entry.source.path, entry).set(withoutEnding(nameOf(entry.source.path)), entry);
    const dates = published.filter(({ collection }) => collection === "posts").map(({ data }) => data.date);
    this.hasUnpublished = entries.some(({ collection }) => !site.publishes(collection));
    this.hasTies = new Set(dates).size < dates.length;
  }

  #note(value: Data): void {
    if (Array.isArray(value)) for (const item of value) this.#note(item);
    for (const [key, item] of Object.entries(toTable(value))) {
      const found = remember(this.shapes, key, () => new Set());
      if (item !== null) found.add(Array.isArray(item) ? "list" : isTable(item) ? "table" : "scalar");
      if (typeof item === "boolean") found.add("boolean");
      if (item === "" || item === 0 || (Array.isArray(item) && item.length === 0)) found.add("blank");
      if (item && typeof item !== "object" && !found.has("undated") && timeOf(String(item)) === undefined)
        found.add("undated");
      this.#note(item);
    }
  }

  leave(task: string, at: Span | string): void {
    this.site.conversion.leave(task, at);
  }

  /** Whether any Liquid in the site matches. */
  mentions(pattern: RegExp): boolean {
    return pattern.test(this.#liquid);
  }

  sourceOf(file: string): Source {
    return remember(this.sources, file, () => this.site.conversion.read(file));
  }

  nodesOf(include: string): Node[] {
    return remember(this.#trees, include, () => parseLiquid(this.sourceOf(include), 0));
  }
}
