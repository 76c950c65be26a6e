import type { Table } from "../../../base/data/data.ts";
import { folderOf } from "../../../base/paths.ts";
import type { Config } from "../../../config/schema.ts";
import { urlName } from "../../../template/slug.ts";
import type { Conversion } from "../conversion.ts";
import { toText, toTexts, valueAt } from "../data.ts";
import { code, literal, member, render, type Written } from "../syntax.ts";
import { asFolder, folderOfAddress, outputOf, patternOf, suffixOf, urlize } from "./addresses.ts";
import { hasKind, type Language } from "./config.ts";
import type { Placed } from "./places.ts";

export const LIST_LAYOUT = `---
layout: base.html
---
<h1>#!VAR(title or site.title)</h1>
<div class="prose">#!SLOT()</div>
#!EACH(post in item.items)
<article class="summary">
  #!IF(post.date)<p class="byline">#!VAR(post.date | date("D MMMM YYYY"))</p>#!END
  <h2><a href="#!VAR(post.url)">#!VAR(post.title or "Untitled")</a></h2>
  <div class="excerpt">#!RAW((post.excerpt ?? "") | html)</div>
</article>
#!END
#!IF(item.count > 1)
<nav class="pager" aria-label="Pages">
  #!IF(item.number > 1)<a rel="prev" href="#!VAR(loop.previous)">← Newer</a>#!END
  <span>Page #!VAR(item.number) of #!VAR(item.count)</span>
  #!IF(item.number < item.count)<a rel="next" href="#!VAR(loop.next)">Older →</a>#!END
</nav>
#!END
`;

/** The path of a term's page from its taxonomy's folder. `term_names` has those that Hugo spells otherwise. */
const termName = (taxonomy: string, term: string): string => `${taxonomy}[${term} | url_name] ?? (${term} | url_name)`;

/** The URL of the term `name` in the taxonomy `kind`. */
export const termUrl = (language: Language): string =>
  `#!VAR(site.root)#!VAR(taxonomies[kind])#!VAR((${termName("term_names[kind]", "name")}) | url_encode | replace("%2F", "/"))${suffixOf(language, "")}`;

/** Writes the sections, taxonomies and terms of one language, and gathers their feeds. */
export class Lists {
  readonly feeds: NonNullable<Config["feed"]> = [];
  /** The folder of each taxonomy's terms. */
  readonly folders: Record<string, string> = {};
  readonly #size: number;
  readonly #pager: string;
  readonly #listed: Placed[];
  /** The terms that have an `_index.md`. */
  readonly #terms: Placed[];

  constructor(
    private readonly language: Language,
    pages: readonly Placed[],
    private readonly termNames: Record<string, Record<string, string>>,
    private readonly taken: Set<string>,
    private readonly conversion: Conversion,
  ) {
    const { config } = language;
    this.#size = Math.max(1, Math.floor(Number(valueAt(config, "pagination.pagersize") ?? config.paginate)) || 10);
    this.#pager = toText(valueAt(config, "pagination.path") ?? config.paginatepath) || "page";
    this.#terms = pages.filter(({ kind, isHeld }) => kind === "term" && !isHeld);
    this.#listed = pages.filter(({ kind, isUnlisted }) => kind === "page" && !isUnlisted);
  }

  get feedName(): string {
    return `${toText(valueAt(this.language.config, "outputformats.rss.basename")) || "index"}.xml`;
  }

  #feed(kind: string, pages: string, folder: string, title: string, each?: string): void {
    const { config } = this.language;
    const formats = toTexts(valueAt(config, `outputs.${kind}`) ?? "rss").map((format) => format.toLowerCase());
    const output = folder + this.feedName;
    // The layouts link to the home page's feed.
    if (this.taken.has(output) || (kind !== "home" && !(hasKind(config, "rss") && formats.includes("rss")))) return;
    const limit = Number(valueAt(config, "services.rss.limit") ?? config.rsslimit);
    this.taken.add(output);
    this.feeds.push({ pages, output, title, ...(each && { each }), ...(limit > 0 && { limit }) });
  }

  #numbered = (first: string, folder: string, ending = "/"): string =>
    first === folder
      ? `${folder}#!IF(item.number > 1)${this.#pager}/#!VAR(item.number)/#!END()index.html`
      : `#!IF(item.number > 1)${folder}${this.#pager}/#!VAR(item.number)${ending}#!ELSE()${first}#!END`;

  /** The keys and the text that make a list of a page, and the addresses that Hugo also led to it from. */
  listing(page: Placed, title: string): { keys: Table; after: Written; aliases: string[] } {
    const { kind, name, address, path } = page;
    const folder = folderOfAddress(address);
    const numbers = (count: number) => Array.from({ length: count }, (_, at) => `${folder}${this.#pager}/${at + 1}/`);
    if (!page.isHeld) this.#feed(kind, kind === "taxonomy" ? this.language.to : folderOf(path), folder, title);
    if (kind === "taxonomy") {
      const taxonomy = name.toLowerCase();
      const count = this.#writeTerms(taxonomy, folderOf(path));
      const labels = `\n<p class="labels">#!EACH(term in item)#!SET(kind = ${literal(taxonomy)}, name = term.key)<a class="label" href="${termUrl(this.language)}">#!VAR(name) <small>#!VAR(term.items | length)</small></a>#!END</p>\n`;
      const keys = { each: `[${this.#groups(taxonomy)}]`, output: address };
      return { keys, after: ["\n", code(labels)], aliases: numbers(Math.ceil(count / this.#size) || 1) };
    }
    const isWeighted =
      kind === "section" && this.#listed.some((each) => each.data.weight && each.name.startsWith(`${name}/`));
    const each = `pages(${literal(`/${folderOf(path)}`)})${isWeighted ? ' | sort("weight")' : ""} | paginate(${this.#size})`;
    return {
      keys: { each, output: this.#numbered(address, folder), layout: "/_layouts/list.html" },
      after: [],
      aliases: numbers(1),
    };
  }

  #groups = (taxonomy: string): string => `pages("/${this.language.to}") | group(${literal(taxonomy)}, "url_name")`;

  /** Gives the number of terms. */
  #writeTerms(taxonomy: string, into: string): number {
    const { language, taken, conversion } = this;
    const { config, prefix } = language;
    const pattern = patternOf(language, "term", taxonomy).replace(/:sections?\b/, taxonomy);
    const base = asFolder(prefix + urlize(pattern.replace(/:.*/, "") || taxonomy, config));
    const terms = new Set(this.#listed.flatMap(({ data, isHeld }) => (isHeld ? [] : toTexts(data[taxonomy]))));
    const spelled = (term: string) => asFolder(urlize(term.replaceAll(" ", "-"), config)).slice(0, -1);
    const moved = new Map<string, string>();
    for (const { name, address, data, source } of this.#terms) {
      if (!name.toLowerCase().startsWith(`${taxonomy}/`) || !(data.url || pattern)) continue;
      if (address.startsWith(base)) moved.set(spelled(name.slice(taxonomy.length + 1)), address.slice(base.length, -1));
      else conversion.leave("The pages of these terms are now in their taxonomy's folder", source.path);
    }
    const spellings = Array.from(terms, (term) => [urlName(term), moved.get(spelled(term)) ?? spelled(term)] as const);
    const names = this.termNames[taxonomy] ?? {};
    this.termNames[taxonomy] = names;
    const [seen, ending] = [new Set<string>(), suffixOf(language, taxonomy)];
    for (const [ours, theirs] of spellings.sort(([a, b], [c, d]) => Number(c === d) - Number(a === b))) {
      if (seen.has(ours)) {
        if (theirs !== (names[ours] ?? ours))
          conversion.leave("These terms now share the page of one with a like name", `${base}${theirs}`);
        continue;
      }
      seen.add(ours);
      const name =
        [theirs, ours, `${ours}-2`].find((each) => each && !taken.has(outputOf(base + each + ending))) ?? ours;
      if (name !== ours) names[ours] = name;
      for (const address of [ending, `/${this.feedName}`, `/${this.#pager}/1/`])
        taken.add(outputOf(base + name + address));
    }
    this.folders[taxonomy] = base;
    const folder = `${base}#!VAR(${termName(member("term_names", taxonomy), "item.key")})/`;
    const introduction = `#!SET(title = item.key, introduction = "_" + (item.key | url_name) + ".md")\n#!IF(exists(introduction))#!INCLUDE(#!VAR(introduction))#!END\n`;
    const each = this.#groups(taxonomy);
    const output = this.#numbered(folder.slice(0, -1) + ending, folder, ending);
    const frontMatter = { each: `${each} | paginate(${this.#size})`, output, layout: "/_layouts/list.html" };
    conversion.write(`${into}/term.html`, render(code(introduction), { frontMatter }));
    const first = `${folder}${this.#pager}/1${ending}`;
    const redirect = `#!SET(kind = ${literal(taxonomy)}, name = item.key)\n<!doctype html>\n<title>#!VAR(name)</title>\n<meta name="robots" content="noindex">\n<meta http-equiv="refresh" content="0; url=${termUrl(language)}">\n`;
    const firstKeys = { each, output: first, layout: false };
    conversion.write(`${into}/first-page.html`, render(code(redirect), { frontMatter: firstKeys }));
    this.#feed("term", language.to, folder, "#!VAR(item.key)", taxonomy);
    return seen.size;
  }
}
