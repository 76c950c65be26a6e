import type { Table } from "../../../base/data/data.ts";
import { nameOf, tidyPath } from "../../../base/paths.ts";
import type { Config } from "../../../config/schema.ts";
import { urlName } from "../../../template/slug.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { toTables, toText, toTexts, valueAt } from "../data.ts";
import { copyStatic } from "../publishing.ts";
import { render } from "../syntax.ts";
import { hasKind, isSmart, type Language, languagesOf, readConfig } from "./config.ts";
import { readPages } from "./content.ts";
import { Lists } from "./lists.ts";
import { adapted } from "./markdown.ts";
import { aliasesOf, copyBundle, freeOf, frontMatterOf, placingKeys } from "./pages.ts";
import { type Placed, place } from "./places.ts";
import { targetsOf, writeStarter } from "./project.ts";
import { Shortcodes } from "./shortcodes.ts";

/** The folders of the themes and modules that the project holds, each with a slash. */
function themesOf(config: Table, conversion: Conversion): string[] {
  const modules = toTables(valueAt(config, "module.imports")).map(({ path }) => toText(path));
  return [...toTexts(config.theme), ...modules]
    .flatMap((name) => [`${toText(config.themesdir) || "themes"}/${name}`, `_vendor/${name}`].map(tidyPath))
    .filter((folder) => !/^\.\.|^\//.test(folder) && conversion.isFolder(folder))
    .map((folder) => `${folder}/`);
}

/** The files that Hugo copied, by their outputs. A theme's styles and scripts were for its layouts. */
function staticsOf(config: Table, themes: readonly string[], conversion: Conversion): Map<string, string> {
  const statics = new Map<string, string>();
  function mount(source: string, target = "static", leftOut?: RegExp): void {
    const folder = tidyPath(source);
    for (const file of conversion.files(folder).filter((each) => !leftOut?.test(each)))
      statics.set(tidyPath(`${target}/${file.slice(folder.length)}`).slice("static/".length), file);
  }
  for (const theme of themes) mount(`${theme}static`, "static", /\.(?:css|js|map)$/);
  for (const folder of toTexts(config.staticdir ?? "static")) mount(folder);
  for (const { source, target } of toTables(valueAt(config, "module.mounts")))
    if (/^static\b/.test(toText(target))) mount(toText(source), toText(target));
  return statics;
}

function writePage(page: Placed, lists: Lists, shortcodes: Shortcodes, taken: Set<string>, conversion: Conversion) {
  const { kind, name, language, path, data } = page;
  const { config } = language;
  const body = adapted(shortcodes.bodyOf(page), page, conversion);
  if (config.enableemoji && /(?<![\w:`]):[a-z][a-z_+-]+:(?![\w:])/.test(page.source.text.slice(page.start)))
    conversion.leave("Emoji codes such as :smile: stay as typed", page.source.path);
  if (kind === "term") {
    const [taxonomy, ...term] = name.split("/");
    if (!page.isHeld) conversion.writeOnce(`${language.to}/${taxonomy}/_${urlName(term.join("/"))}.md`, render(body));
    return;
  }
  const front = frontMatterOf(page);
  if (kind !== "page" && kind !== "home") front.title ??= nameOf(name).replace(/^./, (letter) => letter.toUpperCase());
  const listing = kind === "page" ? undefined : lists.listing(page, toText(front.title ?? config.title) || "Home");
  const formerHomes = kind === "home" && config.languages && !language.prefix ? [`${language.code}/`] : [];
  const isMain = kind === "home" && config.defaultcontentlanguageinsubdir && !taken.has("index.html");
  const wanted = [...aliasesOf(page), ...(listing?.aliases ?? []), ...formerHomes, ...(isMain ? [""] : [])];
  const aliases = freeOf(wanted, taken);
  // webby writes no alias that differs from its page only in letter case, though the old host told them apart.
  const twin = aliases.findIndex((alias) => alias.toLowerCase() === `/${page.address.toLowerCase()}`);
  const [output] = twin < 0 || listing || page.isHeld ? [] : aliases.splice(twin, 1);
  const redirect = { output: output?.slice(1) ?? "", redirect_to: `/${path}` };
  if (output) conversion.write(`site/redirects/${path}`, render("", { frontMatter: redirect }));
  Object.assign(front, listing?.keys ?? placingKeys(page), aliases.length > 0 && { aliases });
  conversion.write(path, render([body, listing?.after ?? []], { frontMatter: front }));
  conversion.count(data.draft ? "draft" : listing ? "list" : "page");
}

function urlOf(config: Table, file: string, conversion: Conversion): string {
  const url = toText(config.baseurl).replace(/^\/\//, "https://").replace(/\/*$/, "/");
  if (/^https?:\/\//.test(url) && URL.canParse(url)) return url;
  conversion.leave("The site has no full baseURL: set url in site.toml", file);
  return `https://example.org${url.startsWith("/") ? url : "/"}`;
}

function writeRobots(conversion: Conversion): void {
  const file = "layouts/robots.txt";
  const own = conversion.isFile(file) ? conversion.read(file).text : "";
  if (own.includes("{{")) conversion.leave("The lines of robots.txt that hold Go templates are left out", file);
  const kept = own.replace(/\{\{-?\s*(?:range|if|with)[\s\S]*end\s*-?\}\}|.*\{\{.*\n?/g, "");
  conversion.write("site/robots.txt", render(kept || "User-agent: *\n"));
}

function convert(conversion: Conversion): void {
  const { config, file } = readConfig(conversion);
  const languages = languagesOf(config);
  const themes = themesOf(config, conversion);
  const statics = staticsOf(config, themes, conversion);
  const url = urlOf(config, file, conversion);
  const hasSitemap = hasKind(config, "sitemap") || !statics.has("sitemap.xml");
  const taken = new Set(hasSitemap ? ["sitemap.xml"] : []);
  const read = languages.flatMap((language) => readPages(language, languages, conversion));
  const pages = place(read, taken, conversion);
  const shortcodes = new Shortcodes(conversion, ["", ...themes], pages);
  const task = "Go layouts are not converted: the site now has the blog starter's, in _layouts/ and _styles/";
  conversion.leave(task, conversion.isFolder("layouts") ? "layouts" : file);

  const termNames = {};
  const parts = languages.map((language: Language) => {
    const own = pages.filter((page) => page.language === language);
    const lists = new Lists(language, own, termNames, taken, conversion);
    // The lists go first, so that no alias takes a term's address.
    for (const isPage of [false, true])
      for (const page of own)
        if ((page.kind === "page") === isPage) writePage(page, lists, shortcodes, taken, conversion);
    for (const page of own) copyBundle(page, statics, taken, conversion);
    return { lists, ...targetsOf(language, own, lists, shortcodes) };
  });
  const [main] = parts as [(typeof parts)[0]];

  if (config.enablerobotstxt && !statics.has("robots.txt")) writeRobots(conversion);
  for (const format of toTexts(valueAt(config, "outputs.home")).filter((name) => !/^(?:html|rss)$/i.test(name)))
    conversion.leave(`The output format ${format} is not converted`, file);
  for (const folder of ["assets", "data", "layouts/_markup", "layouts/_default/_markup"])
    if (conversion.isFolder(folder)) conversion.leave("These served the layouts, and are left out", folder);
  const copied = [...statics.keys()].filter((output) => !taken.has(output));
  const staticTargets = copyStatic(conversion, copied, (output) => statics.get(output) as string);
  for (const output of copied) taken.add(output);

  const starter = writeStarter(languages, languages[0].prefix + main.lists.feedName, taken, conversion);
  conversion.configure({
    ...starter,
    url,
    ...(config.timezone && { timezone: config.timezone }),
    ...(!config.buildfuture && { future: false }),
    sitemap: hasSitemap,
    aliases: true,
    // Encoding years of pictures would make the first build a long one.
    images: false,
    markdown: {
      ...starter.markdown,
      math: valueAt(config, "markup.goldmark.extensions.passthrough.enable") ? "keep" : false,
      smart: isSmart(config),
    },
    vars: { ...starter.vars, ...main.vars, term_names: termNames },
    target: [...parts.flatMap(({ targets }) => targets), ...starter.target, ...staticTargets],
    feed: parts.flatMap(({ lists }) => lists.feeds),
  } as Config);
}

export const importer: Importer = { convert };
