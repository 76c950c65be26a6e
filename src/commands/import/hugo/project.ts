import { parse } from "smol-toml";
import { addressOf as escaped } from "../../../base/addresses.ts";
import { isTable, type Table } from "../../../base/data/data.ts";
import type { Config, TargetConfig } from "../../../config/schema.ts";
import { copyStarter } from "../../new/starters.ts";
import type { Conversion } from "../conversion.ts";
import { isUgly, placingOf } from "./addresses.ts";
import { type Language, listOf, tableOf, textOf, textsOf, valueAt } from "./config.ts";
import { numbering } from "./line-numbers.ts";
import { LIST_LAYOUT, type Lists, termUrl } from "./lists.ts";
import { type Placed, visible } from "./places.ts";
import type { Shortcodes } from "./shortcodes.ts";

const MENU = `<nav aria-label="Site">
      #!EACH(link in menu)
      <a href="#!IF(link.url lacks ':')#!VAR(site.root)#!END#!VAR(link.url)">#!VAR(link.name)</a>
      #!END
    </nav>`;

const sitemapOf = ({ to }: Language) => `<?xml version="1.0" encoding="utf-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
#!EACH(other in pages("/${to}"))<url><loc>#!VAR(other.url | absolute)</loc></url>#!END
</urlset>
`;

/** The main menu, from the config and from front matter. A site with none gets its top-level pages. */
function menuOf(language: Language, pages: readonly Placed[], shortcodes: Shortcodes): Table[] {
  const menus = tableOf(language.config.menus ?? language.config.menu);
  const entries = listOf(menus.main ?? Object.values(menus)[0])
    .map(tableOf)
    .map((entry): Table => {
      const page = entry.pageref ? shortcodes.find(textOf(entry.pageref), pages[0] as Placed) : undefined;
      return { name: page?.data.title ?? "", ...entry, ...(page && { url: escaped(page.address) }) };
    });
  const shown = pages.filter(({ isHeld, isUnlisted }) => !isHeld && !isUnlisted);
  const entryOf = ({ data, name, address }: Placed) => ({
    name: data.linktitle ?? data.title ?? name,
    weight: data.weight ?? 0,
    url: escaped(address),
  });
  for (const page of shown) {
    const own = page.data.menus ?? page.data.menu;
    if (isTable(own) ? "main" in own : textsOf(own).includes("main"))
      entries.push({ ...entryOf(page), ...tableOf(tableOf(own).main) });
  }
  if (entries.length === 0)
    entries.push(
      ...shown
        .filter(({ name }) => /^[^./]+$/.test(name))
        .slice(0, 8)
        .map(entryOf),
    );
  return entries
    .filter(({ name, url, parent }) => name && url !== undefined && !parent)
    .sort((a, b) => Number(a.weight ?? 0) - Number(b.weight ?? 0))
    .map(({ name, url }) => ({ name: textOf(name), url: textOf(url).replace(/^\/(?!\/)/, "") }));
}

/** A language's folder, and within it each section, which has the post layout and Hugo's pattern of addresses. */
export function targetsOf(language: Language, pages: readonly Placed[], lists: Lists, shortcodes: Shortcodes) {
  const { config, code, to, prefix } = language;
  const description = textOf(valueAt(config, "params.description"));
  const site = {
    title: textOf(config.title) || "Home",
    ...(description && { description }),
    language: textOf(config.locale ?? config.languagecode) || code,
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
  const root = { path: to, ...placingOf(language, ""), ...(isUgly(language, "") && { clean_urls: false }) };
  const unlisted = pages.some(({ isUnlisted }) => isUnlisted)
    ? [{ ...root, path: to.replace("content", "unlisted") }]
    : [];
  return {
    vars,
    targets: [root, ...unlisted].map((target) => (prefix ? { ...target, vars } : target)).concat(targets),
  };
}

/** Writes the blog starter without its samples and its lists, and gives its settings and its targets. */
export function writeStarter(
  languages: readonly Language[],
  feed: string,
  taken: Set<string>,
  conversion: Conversion,
): Config {
  const main = languages[0] as Language;
  let config = {} as Config;
  const numbered = numbering(main.config, conversion);
  const adapt = (path: string, text: string) =>
    (/Label\.html$/.test(path) ? text.replace(/href="[^"]*"/, () => `href="${termUrl(main)}"`) : text)
      .replace(/<nav aria-label="Site">.*?<\/nav>/s, () => MENU)
      .replace("#!SLOT()", numbered && /\/(?:post|page)\.html$/.test(path) ? `${numbered}$&#!END` : "$&")
      .replaceAll('pages("/posts")', "pages(section)")
      .replaceAll("feed.xml", feed);
  const prefixes = languages.length > 1 ? languages.map(({ prefix }) => prefix) : [main.prefix];
  copyStarter(
    "blog",
    (path, content) => {
      if (path === "site.toml") config = parse(content.toString()) as unknown as Config;
      else if (path !== "site/404.html")
        conversion.write(path, path.endsWith(".html") ? adapt(path, content.toString()) : content);
      else
        for (const prefix of new Set(["", ...prefixes]))
          if (!taken.has(`${prefix}404.html`)) conversion.write(`site/${prefix}404.html`, content);
    },
    (path) => !/^(?:posts|pages)\/|^site\/(?!404).*\.html$|^_layouts\/list\.html$/.test(path),
  );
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
