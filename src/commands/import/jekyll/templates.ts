import type { Data, Table } from "../../../base/data/data.ts";
import type { Source, Span } from "../../../base/diagnostic.ts";
import { claim, spelled } from "../names.ts";
import { block, call, render, type Written } from "../syntax.ts";
import type { Context } from "./context.ts";
import { conditionOf, valueIn } from "./expressions.ts";
import { fromKramdown } from "./kramdown.ts";
import { parseLiquid } from "./liquid.ts";
import { isMarkdown, readFrontMatter } from "./site.ts";
import { Styles } from "./styles.ts";
import type { Survey } from "./survey.ts";
import { convert, placeOf } from "./tags.ts";
import { helper, standInFor } from "./theme.ts";

/** Converts Liquid files. A layout or an include is written when something first uses it. */
export class Templates {
  readonly styles: Styles;
  readonly #begun = new Set<string>();

  constructor(readonly survey: Survey) {
    this.styles = new Styles(survey.site);
  }

  body(
    source: Source,
    start: number,
    isKramdown = isMarkdown(source.path),
    isRaw = false,
    kinds: Context["kinds"] = new Map(),
  ): Written {
    const { survey } = this;
    const text = source.text.slice(start);
    const isInclude = survey.sources.has(source.path) && start === 0;
    const parse = () => (isInclude ? survey.nodesOf(source.path) : parseLiquid(source, start));
    const nodes = isRaw ? [{ text, trimmed: text }] : parse();
    const own = new Set<string>();
    const context: Context = {
      ...{ survey, nodes, at: { source, offset: start }, before: [], bound: {}, inlined: [source.path] },
      isMarkdown: isKramdown,
      isExact: !source.text.includes("</"),
      kinds,
      temporary: (stem) => claim(survey.taken.has(stem) ? `the_${stem}` : stem, own),
      // Another caller may give the include other kinds of values, but hardly in place of pages.
      include: (file, { at }) =>
        this.#include(file, at, new Map([...kinds].filter(([, kind]) => kind?.startsWith("page")))),
      read: (what, ...args) => (what === "value" ? valueIn : conditionOf)(...args),
    };
    const written = convert(nodes, context);
    return isKramdown ? fromKramdown(written, survey.hasMaths, (task) => survey.leave(task, source.path)) : written;
  }

  #include(file: string, at: Span | string, kinds?: Context["kinds"]): string | undefined {
    const { survey } = this;
    const path = placeOf(file, survey);
    if (!survey.site.conversion.isFile(file, typeof at === "string" ? undefined : at)) return this.#missing(path, at);
    return this.#write(path, "include", () =>
      this.styles.adapt(render(this.body(survey.sourceOf(file), 0, undefined, false, kinds)), file),
    );
  }

  /** The value of webby's `layout` for Jekyll's. */
  layout(name: Data | undefined, at: string): string | false {
    if (!name || /^(?:none|nil|null)$/.test(String(name))) return false;
    const file = this.survey.layouts.get(String(name));
    // Jekyll does not translate a layout, whatever its ending.
    const path = `_layouts/${name}${file?.endsWith(".xml") ? ".xml" : ".html"}`;
    if (!file) return this.#missing(path, at) ? `/${path}` : false;
    return `/${this.#write(path, "layout", () => this.#layoutText(file, name))}`;
  }

  #layoutText(file: string, name: Data): string {
    const { survey } = this;
    const { conversion, hasLineNumbers } = survey.site;
    const source = survey.sourceOf(file);
    // This well-known layout only minifies.
    if (source.text.includes("site.compress_html.clippings")) return "#!SLOT()\n";
    const { data, start } = readFrontMatter(source);
    const { layout: outer, ...others } = data;
    const keys = Object.entries(others).filter(([key]) => survey.mentions(new RegExp(`\\blayout\\.${spelled(key)}`)));
    const frontMatter: Table = Object.fromEntries(keys.map(([key, value]) => [`layout_${spelled(key)}`, value]));
    const layout = outer !== name && this.layout(outer, file);
    if (layout) frontMatter.layout = layout;
    const opening = hasLineNumbers
      ? [block("SET", ["content"], ["\n", call("INCLUDE", helper("line-numbers", conversion)), "\n"]), "\n"]
      : [];
    return this.styles.adapt(render([opening, this.body(source, start, false)], { frontMatter }), file);
  }

  #missing(path: string, at: Span | string): string | undefined {
    const { site } = this.survey;
    const text = site.theme && standInFor(path, this.survey);
    if (!text) return void site.conversion.leave(`${path} does not exist, so it is left out`, at);
    const task = `The theme ${site.theme} is not in the folder, so the blog starter's look stands in`;
    site.conversion.leave(task, "_config.yml");
    return this.#write(path, "stand-in template", () => {
      // A stand-in uses the site's own parts, where it has them.
      if (text.includes("/_layouts/default.html")) this.layout("default", path);
      for (const [, name] of text.matchAll(/INCLUDE\(\/_includes\/(\w+\.html)/g))
        this.#include(`${site.folder("includes")}/${name}`, at);
      return text;
    });
  }

  #write(path: string, noun: string, make: () => string): string {
    if (this.#begun.has(path)) return path;
    this.#begun.add(path);
    return this.survey.site.conversion.write(path, make(), noun);
  }
}
