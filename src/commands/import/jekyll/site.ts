import { posix } from "node:path";
import picomatch from "picomatch";
import { type Data, mergeTables, type Table } from "../../../base/data/data.ts";
import { parseToml } from "../../../base/data/toml.ts";
import { Mistake, type Source } from "../../../base/diagnostic.ts";
import { remember } from "../../../base/memo.ts";
import { endingOf, folderOf, nameOf, tidyPath, withoutEnding } from "../../../base/paths.ts";
import type { Conversion } from "../conversion.ts";
import { flatTexts, readOldYaml, toTable, toTables } from "../data.ts";
import { stepsTo } from "../places.ts";
import { localDate, outputOf, patternOf, prettySlugOf, slugOf, suffixOf } from "./addresses.ts";

/** A file that Jekyll renders. */
export interface JekyllEntry {
  source: Source;
  /** Where its body starts. */
  start: number;
  /** Its front matter, with the config's defaults and what Jekyll derives. */
  data: Table;
  /** `pages`, `posts`, or the name of another collection. It is also the entry's folder in the new project. */
  collection: string;
  /** Its path in the new project. */
  path: string;
  output: string;
  isDraft: boolean;
}

const EXCLUDED =
  ".sass-cache .jekyll-cache gemfiles Gemfile node_modules vendor/bundle/ vendor/cache/ vendor/gems/ vendor/ruby/";
/** The folder in `posts` for those that say `hidden: true`, which numbered pages leave out. */
export const UNLISTED = "unlisted";
const FRONT_MATTER = /^(---[ \t]*\n)((?:.*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n\s*\n|\n|$)/;
const DATED = /^(\d{2,4})-(\d\d?-\d\d?)-(.*)\.[^.]+$/;

export const isMarkdown = (path: string): boolean => /\.(?:markdown|mkdown|mkdn|mkd|md)$/i.test(path);

export const isSass = (path: string): boolean => /\.s[ac]ss$/.test(path);

export const outputEnding = (path: string): string =>
  isMarkdown(path) || path.endsWith(".textile") ? ".html" : posix.extname(path).replace(/^\.s[ac]ss$/, ".css");

/** A file's front matter, and the offset of its body. */
export function readFrontMatter(source: Source): { data: Table; start: number } {
  const [whole = "", opening = "", inside = ""] = FRONT_MATTER.exec(source.text) ?? [];
  return { data: toTable(readOldYaml(source, opening.length, opening.length + inside.length)), start: whole.length };
}

/** Jekyll's lists of paths hold globs, and prefixes. */
function matcher(patterns: string[]): (path: string) => boolean {
  const tidy = patterns.map((each) => each.replace(/^\//, "")).filter(Boolean);
  const matches = picomatch(tidy, { bash: true, dot: true });
  return (path) => matches(path) || tidy.some((each) => `${path}/`.startsWith(each));
}

/** The value of `tags` or `categories`. Unlike that of `tag` or `category`, it is split at spaces. */
const termsOf = (value: Data | undefined) =>
  typeof value === "string" ? (value.match(/\S+/g) ?? []) : flatTexts(value);

/** Gives a document its title, categories and tags. Returns the placeholders of its address that come of them. */
function derive(data: Table, slug: string, inherited: string[]): Record<string, string> {
  const categories = [...new Set([...inherited, ...termsOf(data.categories), ...flatTexts(data.category)])];
  if (flatTexts(data.category).length === 1) data.category = String(data.category);
  data.title ??= slug
    .replace(/(?:^|-)([^-]?)([^-]*)/g, (_, first, rest) => ` ${first.toUpperCase()}${rest.toLowerCase()}`)
    .trim();
  data.categories = categories;
  data.tags = [...flatTexts(data.tag), ...(data.tag ? [] : termsOf(data.tags))];
  const lower = [...new Set(categories.map((each) => each.toLowerCase()))];
  const slugified = lower.map(slugOf).join("/");
  return {
    title: prettySlugOf(slug),
    slug: slugOf(slug),
    categories: lower.join("/"),
    slugified_categories: slugified,
  };
}

/** The old site, as Jekyll reads it. */
export class JekyllSite {
  readonly config: Table;
  readonly files: string[];
  readonly entries: JekyllEntry[] = [];
  /** The collections that have entries. */
  readonly filled = new Set<string>();
  /** Each file that is copied as it is, by its output. */
  readonly statics = new Map<string, string>();
  readonly collections: Record<string, Table>;
  readonly timezone: string;
  /** The site's address, and its path. */
  readonly url: string;
  readonly root: string;
  readonly feed: string;
  readonly plugins: string[];
  readonly theme: Data | undefined;
  readonly #scopes = new Map<string, (path: string) => boolean>();

  constructor(readonly conversion: Conversion) {
    const file = conversion.firstFile(["_config.yml", "_config.yaml", "_config.toml"]);
    const source = file && conversion.read(file);
    this.config = toTable(source && (file.endsWith("toml") ? parseToml(source).data : readOldYaml(source)));
    const { collections, timezone, source: folder } = this.config;
    if (typeof folder === "string" && conversion.isFolder(folder)) conversion.moveRoot(folder);
    const named = Array.isArray(collections)
      ? flatTexts(collections).map((name) => [name, {}] as const)
      : Object.entries(toTable(collections));
    this.collections = Object.fromEntries(named.map(([name, keys]) => [name, toTable(keys)]));
    this.timezone = localDate("2000-01-01T00:00Z", String(timezone)) ? String(timezone) : "UTC";
    this.url = this.#address();
    this.root = new URL(this.url).pathname;
    this.feed = String(toTable(this.config.feed).path ?? "feed.xml").replace(/^\//, "");
    this.theme = this.config.remote_theme ?? this.config.theme;
    this.plugins = flatTexts([this.config.plugins ?? [], this.config.gems ?? []]);
    this.files = conversion.files();
    this.#readAll();
    if (!file && this.entries.length === 0)
      throw new Mistake("this is not a Jekyll site", { hint: "name the folder that holds _config.yml or _posts" });
  }

  setting(key: string, fallback = ""): string {
    return String(this.config[key] || fallback);
  }

  /** Where the site keeps its `layouts`, `includes` or `data`. */
  folder(name: string): string {
    return tidyPath(this.setting(`${name}_dir`, `_${name}`));
  }

  /** The site's address, with its path. */
  #address(): string {
    const { conversion } = this;
    const host = this.setting("url", conversion.isFile("CNAME") ? conversion.read("CNAME").text.trim() : "");
    const base = this.setting("baseurl");
    const url = /^https?:/.test(base) ? base : `${host.replace(/^(?:\/\/)?(?!\w+:)/, "https://")}/${base}/`;
    if (/^https?:\/\/\w/.test(url) && URL.canParse(url)) return new URL(`${url}/`).href.replace(/(?<!:)\/+/g, "/");
    conversion.leave("Set url in site.toml to the site's address", "_config.yml");
    return `https://example.org${`/${base}/`.replace(/\/+/g, "/")}`;
  }

  /** The theme minima turns the plugin on. */
  get hasFeed(): boolean {
    return this.hasPlugin("jekyll-feed") || this.theme === "minima";
  }

  get hasLineNumbers(): boolean {
    const rouge = toTable(toTable(this.config.kramdown).syntax_highlighter_opts);
    return (toTable(rouge.block).line_numbers ?? rouge.line_numbers) === true;
  }

  publishes(collection: string): boolean {
    return collection === "pages" || collection === "posts" || Boolean(this.collections[collection]?.output);
  }

  hasPlugin(name: string): boolean {
    return this.plugins.includes(name) || this.#gems().includes(name);
  }

  #gems(): string {
    return this.conversion.isFile("Gemfile") ? this.conversion.read("Gemfile").text.replace(/#.*/g, "") : "";
  }

  /** The pattern for the addresses of a collection. */
  pattern(collection: string): string {
    const style = this.setting("permalink", "date");
    const own = this.defaults(`_${collection}/`, collection).permalink ?? this.collections[collection]?.permalink;
    return patternOf(String(own ?? (collection === "posts" ? style : `/:collection/:path${suffixOf(style)}`)));
  }

  /** The config's `defaults` for a file. A longer path wins, and then a scope with a type. */
  defaults(path: string, type: string): Table {
    const sets = toTables(this.config.defaults).map(({ scope, values }) => {
      const { path, type } = toTable(scope);
      return { start: String(path ?? "").replace(/^\.?\/|^\.$/, ""), type, values: toTable(values) };
    });
    return sets
      .filter(({ start }) => !start || remember(this.#scopes, start, () => matcher([start]))(path))
      .filter((set) => set.type === undefined || set.type === type)
      .sort((a, b) => a.start.length - b.start.length || Number(!b.type) - Number(!a.type))
      .reduce((all, { values }) => mergeTables(all, values), {});
  }

  #readAll(): void {
    const { conversion, config } = this;
    const isIncluded = matcher(flatTexts(config.include ?? ".htaccess"));
    const destination = this.setting("destination", "_site/");
    const isExcluded = matcher([...flatTexts(config.exclude), ...EXCLUDED.split(" "), destination]);
    const isShown = (path: string, from = 0) =>
      stepsTo(path).every((step, index) => {
        const isSpecial = index >= from && /^[._#~]|~$/.test(nameOf(step));
        return isIncluded(nameOf(step)) || isIncluded(step) || !(isExcluded(step) || isSpecial);
      });
    // GitHub Pages renders Markdown that has no front matter, and a site with no other index must rely on that.
    const hasIndex = this.files.some(
      (path) => /^index\.html?$/.test(path) || (/^index\.\w+$/.test(path) && this.#hasFrontMatter(path)),
    );
    const isOptional = this.hasPlugin("jekyll-optional-front-matter") || (!hasIndex && !conversion.isFolder("_posts"));
    const home = this.setting("collections_dir")
      .replace(/\/?$/, "/")
      .replace(/^\.?\//, "");

    for (const file of this.files) {
      const path = file.startsWith(`${home}_`) ? file.slice(home.length) : file;
      const [, above = "", name = "", below = ""] = /^((?:[^/]+\/)*?)_([^/]+)\/(.*)$/.exec(path) ?? [];
      if (name === "posts" || (name === "drafts" && !this.collections.drafts)) {
        if (!isShown(path, 999) || (above && !isShown(above.slice(0, -1))) || !isShown(below)) continue;
        const isText = isMarkdown(path) || /^(?:html?|textile)$/.test(endingOf(path));
        if (isText && (name === "drafts" || DATED.test(nameOf(path))))
          this.#add(file, path, "posts", above + below, name === "drafts");
        else conversion.leave("Jekyll did not take these for posts, so they are left out", file);
      } else if (!above && Object.hasOwn(this.collections, name) && name !== "data") {
        if (!isShown(path, 1)) continue;
        if (this.#hasFrontMatter(file)) this.#add(file, path, name, below);
        else if (this.collections[name]?.output) this.statics.set(`${name}/${below}`, file);
      }
      // With `_posts` in `include`, Jekyll also takes each post for a page.
      if (!Object.hasOwn(this.collections, name) && isShown(file)) {
        const hasFrontMatter = this.#hasFrontMatter(file);
        const isHome = /^readme\.md$/i.test(file) && !hasIndex && !conversion.isFile("index.md");
        if (hasFrontMatter || (isOptional && isMarkdown(file)))
          this.#add(file, file, "pages", isHome ? "index.md" : file);
        if (!hasFrontMatter) this.statics.set(file, file);
      }
    }
  }

  #hasFrontMatter(path: string): boolean {
    return /^(?:\ufeff)?---\s*\n/.test(this.conversion.opening(path));
  }

  /** `path` leaves out `collections_dir`, and `inner` the collection's own folder. */
  #add(file: string, path: string, collection: string, inner: string, isDraft = false): void {
    const source = this.conversion.read(file);
    const { data: own, start } = readFrontMatter(source);
    const defaults = this.defaults(path, isDraft ? "drafts" : collection);
    const data = { ...own, ...mergeTables(defaults, own) };
    const [, year, day, dateless] = DATED.exec(nameOf(path)) ?? [];
    const name = withoutEnding(nameOf(inner));
    const written = data.date ? localDate(String(data.date), this.timezone) : undefined;
    if (data.date && !written) {
      this.conversion.leave("webby cannot read the date of these, so it is kept as date_text", file);
      data.date_text = data.date;
    }
    const named = isDraft && !year ? new Date().toISOString().slice(0, 10) : `${year?.padStart(4, "20")}-${day}`;
    const date = written ?? (collection === "pages" ? undefined : localDate(named, "UTC"));
    delete data.date;
    if (date) data.date = date;

    const ending = outputEnding(path);
    const parts = { output_ext: ending, basename: name, path: folderOf(inner).replace(/^\.$/, "") };
    // A collection may be named `pages` too.
    const isDocument = collection !== "pages" || (path.startsWith("_pages/") && !inner.startsWith("_pages/"));
    if (isDocument) {
      const slug = String(data.slug ?? dateless ?? name).replace(/\.+$/, "");
      const above = (collection === "posts" && /^(.*?)_(?:posts|drafts)\//.exec(path)?.[1]) || "";
      const inherited = [...above.split("/").filter(Boolean), ...termsOf(defaults.categories)];
      Object.assign(
        parts,
        { collection, path: withoutEnding(inner), name: slugOf(name) },
        derive(data, slug, inherited),
      );
    }
    const pattern = isDocument ? this.pattern(collection) : this.#pagePattern(name, ending);
    const output = outputOf(data.permalink ? patternOf(String(data.permalink)) : pattern, parts, date);
    isDraft = (isDraft && !this.config.show_drafts) || (data.published === false && !this.config.unpublished);
    const folder = collection === "posts" && data.hidden && this.config.paginate ? `posts/${UNLISTED}` : collection;
    const place = `${folder}/${inner.replace(/\.mk(?:down|dn|d)$/i, ".md")}`;
    this.filled.add(collection);
    this.entries.push({ source, start, data, collection, path: place, output, isDraft });
  }

  #pagePattern(name: string, ending: string): string {
    if (ending !== ".html" && ending !== ".htm") return "/:path/:basename";
    return name === "index" ? "/:path/" : `/:path/:basename${suffixOf(this.setting("permalink", "date"))}`;
  }
}
