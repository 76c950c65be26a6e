import { dump } from "js-yaml";
import { withoutIndex } from "../../../base/addresses.ts";
import { type Data, isTable } from "../../../base/data/data.ts";
import { parseYaml } from "../../../base/data/yaml.ts";
import { quietly } from "../../../base/quietly.ts";
import type { Config, TargetConfig } from "../../../config/schema.ts";
import { typeOfPath } from "../../../languages/formats.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { flatTexts, readOldYaml, toTable } from "../data.ts";
import { numbered } from "../places.ts";
import { hiddenSteps, targetsFor } from "../publishing.ts";
import { outputOf, permalinkOf } from "./addresses.ts";
import { writeEntries } from "./entries.ts";
import { writeArchives } from "./pagination.ts";
import { type JekyllEntry, JekyllSite } from "./site.ts";
import type { Styles } from "./styles.ts";
import { Survey } from "./survey.ts";
import { Templates } from "./templates.ts";
import { STARTER_STYLES, starterStyles } from "./theme.ts";

/** The plugins whose work the new project does, or that change nothing in the built site. */
const COVERED =
  /^jekyll-(?:feed|sitemap|seo-tag|paginate(?:-v2)?|redirect-from|gist|include-cache|remote-theme|optional-front-matter|readme-index|relative-links|sass-converter|compose|admin|watch|archives)$|^github-pages$/;

/** TOML has no null. */
function withoutNulls(value: Data): Data {
  if (Array.isArray(value)) return value.filter((item) => item !== null).map(withoutNulls);
  if (!isTable(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutNulls(item)]));
}

/** Of the files that share an address, Jekyll keeps the last that it writes: documents come after pages. */
function settleClashes(site: JekyllSite): void {
  const { entries, conversion, statics } = site;
  const [outputs, paths] = [new Map<string, JekyllEntry>(), new Set<string>()];
  const isWritten = (entry: JekyllEntry) => !entry.isDraft && site.publishes(entry.collection);
  for (const entry of entries.toSorted((a, b) => Number(a.collection !== "pages") - Number(b.collection !== "pages")))
    if (isWritten(entry)) outputs.set(entry.output, entry);
  for (const entry of entries.toSorted((a, b) => Number(a.isDraft) - Number(b.isDraft))) {
    const owner = outputs.get(entry.output);
    if (owner && owner !== entry) {
      if (!entry.isDraft)
        conversion.leave("Another file has the address of these, so they are now drafts", entry.source.path);
      Object.assign(entry, { isDraft: true, output: numbered(entry.output, paths.size + 2) });
    }
    if (paths.has(entry.path)) entry.path = numbered(entry.path, paths.size + 1);
    paths.add(entry.path);
  }
  for (const output of outputs.keys()) statics.delete(output);
}

/** Names each old address by the file that Jekyll wrote for it, and drops those that are taken. Gives where each leads. */
function tidyRedirects({ entries, statics, url }: JekyllSite): Record<string, string> {
  const taken = new Set([...entries.map(({ output }) => output), ...statics.keys()]);
  const redirects: Record<string, string> = {};
  for (const { data, output } of entries.filter(({ data, isDraft }) => data.redirect_from && !isDraft)) {
    data.redirect_from = flatTexts(data.redirect_from).flatMap((address) => {
      const file = outputOf(address, { output_ext: /\.htm$/.test(address) ? ".htm" : ".html" });
      if (taken.has(file) || /[?#:]/.test(address)) return [];
      taken.add(file);
      redirects[address] = url + withoutIndex(output);
      return `/${withoutIndex(file)}`;
    });
  }
  return redirects;
}

/** A file is written anew only if webby would read it otherwise than Jekyll did. */
function copyData({ site: { conversion }, dataFiles }: Survey): void {
  for (const file of dataFiles) {
    const source = conversion.read(file);
    const data = /\.ya?ml$/.test(file) ? readOldYaml(source) : undefined;
    const isSame = data === undefined || quietly(() => JSON.stringify(parseYaml(source))) === JSON.stringify(data);
    conversion.write(file, isSame ? source.text : dump(data, { lineWidth: -1 }), "data file");
  }
}

function copyStatics({ conversion, statics }: JekyllSite, styles: Styles): TargetConfig[] {
  for (const [output, file] of statics) {
    // As Latin-1, any encoding keeps its bytes.
    const css = file.endsWith(".css") && conversion.bytes(file).toString("latin1");
    if (css) conversion.write(`static/${output}`, Buffer.from(styles.adapt(css, file), "latin1"), "copied file");
    else conversion.copy(file, `static/${output}`, "copied file");
  }
  return targetsFor("static", [...statics.keys()], "copy");
}

/** What jekyll-feed wrote: the posts, and those of each category that the config names. */
function feedsOf(site: JekyllSite) {
  const { author, feed } = site.config;
  const { categories, posts_limit = 10 } = toTable(feed);
  const title = site.setting("title", site.setting("name", "Posts"));
  const name = toTable(author).name ?? (typeof author === "string" ? author : title);
  const all = { pages: "posts", output: site.feed, format: "atom", title, author: name, limit: Number(posts_limit) };
  const some = flatTexts(categories).map((each) => ({
    ...all,
    output: `feed/${each}.xml`,
    where: { categories: each },
  }));
  return site.hasFeed ? [all, ...some] : [];
}

function convert(conversion: Conversion): void {
  const site = new JekyllSite(conversion);
  const { config, entries } = site;
  settleClashes(site);
  const survey = new Survey(site);
  const templates = new Templates(survey);
  const redirects = tidyRedirects(site);
  writeEntries(templates);
  writeArchives(templates);
  copyData(survey);

  const target: TargetConfig[] = [];
  for (const collection of new Set(["pages", "posts", ...site.filled])) {
    const paths = entries.filter((entry) => entry.collection === collection).map(({ path }) => path);
    if (paths.length === 0) conversion.write(`${collection}/.gitkeep`, "");
    if (collection === "pages") target.push({ path: collection, output: "." });
    else if (site.publishes(collection)) {
      const last = entries.findLast((entry) => entry.collection === collection && !entry.isDraft);
      const layout = last && templates.layout(last.data.layout, last.source.path);
      target.push({
        path: collection,
        permalink: permalinkOf(site.pattern(collection), collection),
        ...(layout && { layout: layout.slice(1) }),
      });
    } else continue;
    target.push(...Array.from(new Set(paths.flatMap((path) => hiddenSteps(path))), (path) => ({ path })));
  }
  for (const { path, output, collection } of entries)
    if (site.publishes(collection) && (!typeOfPath(path) || /\.min\.\w+$/.test(path)))
      target.push({ path, output, mode: "compile" });
  target.push(...copyStatics(site, templates.styles));

  const isFree = (output: string) => !site.statics.has(output) && !entries.some((entry) => entry.output === output);
  // The site's own head may link the stylesheet that its theme had.
  const sheet = ["assets/main.css", "assets/css/style.css"].find(
    (path) => site.theme && isFree(path) && [...survey.sources.values()].some(({ text }) => text.includes(path)),
  );
  if (sheet) target.push({ path: starterStyles(conversion).slice(1), output: sheet });
  const hasSitemap = site.hasPlugin("jekyll-sitemap") && isFree("sitemap.xml");
  if (hasSitemap && isFree("robots.txt")) conversion.write("pages/robots.txt", `Sitemap: ${site.url}sitemap.xml\n`);
  const listsRedirects = site.hasPlugin("jekyll-redirect-from") && toTable(config.redirect_from).json !== false;
  if (listsRedirects && isFree("redirects.json"))
    conversion.write("pages/redirects.json", `${JSON.stringify(redirects, null, 2)}\n`);
  const feed = feedsOf(site).filter(({ output }) => isFree(output));
  const settings = Object.entries(config).filter(([key]) => survey.settings.has(key));
  conversion.configure({
    url: site.url,
    ...(site.timezone !== "UTC" && { timezone: site.timezone }),
    ...(!config.future && { future: false }),
    ...(hasSitemap && { sitemap: true }),
    aliases: true,
    markdown: {
      smart: true,
      ...(survey.hasMaths && { math: "keep" }),
      highlight: templates.styles.coloursCode || conversion.hasWritten(STARTER_STYLES),
    },
    vars: { site: withoutNulls(Object.fromEntries(settings)) },
    target,
    ...(feed.length > 0 && { feed }),
  } as Config);

  for (const plugin of site.plugins.filter((name) => !COVERED.test(name)))
    conversion.leave(`The plugin ${plugin} is not converted`, "_config.yml");
  for (const file of site.files.filter((path) => /^_plugins\/.*\.rb$/.test(path)))
    conversion.leave("Ruby plugins are not run or converted", file);
}

export const importer: Importer = { convert };
