import { addressOf } from "../../../base/addresses.ts";
import { isTable, type Table } from "../../../base/data/data.ts";
import type { Config, TargetConfig } from "../../../config/schema.ts";
import type { Conversion } from "../conversion.ts";
import { toTable, toTables, toText, toTexts, valueAt } from "../data.ts";
import { blogStarter } from "../starter.ts";
import { isUgly, placingOf } from "./addresses.ts";
import type { Language } from "./config.ts";
import { numbering } from "./line-numbers.ts";
import { LIST_LAYOUT, type Lists, termUrl } from "./lists.ts";
import { type Placed, unlistedFolderOf, visible } from "./places.ts";
import type { Shortcodes } from "./shortcodes.ts";

const MENU = `<nav aria-label="Site">
      #!EACH(link in menu)
      <a href="#!IF(link.url lacks ':')#!VAR(site.root)#!END#!VAR(link.url)">#!VAR(link.name)</a>
      #!END
    </nav>`;

/** The starter's samples and pages, and its layout for lists. */
const REPLACED = /^(?:posts|pages)\/|^site\/.*\.html$|^_layouts\/list\.html$/;

const sitemapOf = ({ to }: Language) => `<?xml version="1.0" encoding="utf-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
#!EACH(other in pages("/${to}"))<url><loc>#!VAR(other.url | absolute)</loc></url>#!END
</urlset>
`;

/** The main menu, from the config and from front matter. A site with none gets its top-level pages. */
function menuOf(language: Language, pages: readonly Placed[], shortcodes: Shortcodes): Table[] {
  const menus = toTable(language.config.menus ?? language.config.menu);
  const entries = toTables(menus.main ?? Object.values(menus)[0]).map((entry): Table => {
    const page = entry.pageref ? shortcodes.find(toText(entry.pageref), pages[0] as Placed) : undefined;
    return { name: page?.data.title ?? "", ...entry, ...(page && { url: addressOf(page.address) }) };
  });
  const shown = pages.filter(({ isHeld, isUnlisted }) => !isHeld && !isUnlisted);
  const entryOf = ({ data, name, address }: Placed) => ({
    name: data.linktitle ?? data.title ?? name,
    weight: data.weight ?? 0,
    url: addressOf(address),
  });
  for (const page of shown) {
    const own = page.data.menus ?? page.data.menu;
    if (isTable(own) ? "main" in own : toTexts(own).includes("main"))
      entries.push({ ...entryOf(page), ...toTable(toTable(own).main) });
  }
  const topLevel = shown.filter(({ name }) => /^[^./]+$/.test(name));
  if (entries.length === 0) entries.push(...topLevel.slice(0, 8).map(entryOf));
  return entries
    .filter(({ name, url, parent }) => name && url !== undefined && !parent)
    .sort((a, b) => Number(a.weight ?? 0) - Number(b.weight ?? 0))
    .map(({ name, url }) => ({ name: toText(name), url: toText(url).replace(/^\/(?!\/)/, "") }));
}

/** A language's folder, and within it each section, which has the post layout and Hugo's pattern of addresses. */
export function targetsOf(language: Language, pages: readonly Placed[], lists: Lists, shortcodes: Shortcodes) {
  const { config, code, to, prefix } = language;
  const description = toText(valueAt(config, "params.description"));
  const site = {
    title: toText(config.title) || "Home",
    ...(description && { description }),
    language: toText(config.locale ?? config.languagecode) || code,
  };
  const vars = { site, taxonomies: lists.folders, menu: menuOf(language, pages, shortcodes) };
  const sections = pages.filter(({ kind, name }) => kind === "section" && !name.includes("/"));
  const targets: TargetConfig[] = sections.map(({ name }) => ({
    path: `${to}/${visible(name)}`,
    ...placingOf(language, name),
    layout: "_layouts/post.html",
    ...(isUgly(language, name) && { clean_urls: false }),
    vars: { section: `/${to}/${visible(name)}` },
  }));
  const root = {
    ...placingOf(language, ""),
    ...(isUgly(language, "") && { clean_urls: false }),
    ...(prefix && { vars }),
  };
  const folders = pages.some(({ isUnlisted }) => isUnlisted) ? [to, unlistedFolderOf(language)] : [to];
  return { vars, targets: [...folders.map((path) => ({ path, ...root })), ...targets] };
}

/** Writes the blog starter without its samples and its lists, and gives its settings and its targets. */
export function writeStarter(
  languages: readonly Language[],
  feed: string,
  taken: Set<string>,
  conversion: Conversion,
): Config {
  const main = languages[0] as Language;
  const { config, files } = blogStarter();
  const numbered = numbering(main.config, conversion);
  const adapt = (path: string, text: string) =>
    (/Label\.html$/.test(path) ? text.replace(/href="[^"]*"/, () => `href="${termUrl(main)}"`) : text)
      .replace(/<nav aria-label="Site">.*?<\/nav>/s, () => MENU)
      .replace("#!SLOT()", numbered && /\/(?:post|page)\.html$/.test(path) ? `${numbered}$&#!END` : "$&")
      .replaceAll('pages("/posts")', "pages(section)")
      .replaceAll("feed.xml", feed);
  const prefixes = languages.map(({ prefix }) => prefix);
  for (const [path, content] of files)
    if (!REPLACED.test(path))
      conversion.write(path, path.endsWith(".html") ? adapt(path, content.toString()) : content);
  for (const prefix of new Set(["", ...prefixes]))
    if (!taken.has(`${prefix}404.html`))
      conversion.write(`site/${prefix}404.html`, files.get("site/404.html") as Buffer);
  conversion.write("_layouts/list.html", LIST_LAYOUT);
  if (prefixes.some(Boolean))
    for (const language of languages) conversion.write(`site/${language.code}/sitemap.xml`, sitemapOf(language));
  // The site's own files keep their names, and the starter's give way.
  const free = (name: string) => (taken.has(name) ? `starter/${name}` : name);
  const target = config.target.filter(({ path }) => !/^(?:posts|pages|site\/.*\.html)$/.test(path));
  const moved = taken.has("icon.svg") ? [{ path: "site/icon.svg", output: free("icon.svg") }] : [];
  return {
    ...config,
    target: [...target.map((each) => ({ ...each, output: each.output && free(each.output) })), ...moved],
  };
}
