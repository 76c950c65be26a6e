import type { Table } from "../../../base/data/data.ts";
import { flatTexts, toTable } from "../data.ts";
import { foldersAbove } from "../places.ts";
import { literal, render, setTo, type Written } from "../syntax.ts";
import { type JekyllEntry, type JekyllSite, UNLISTED } from "./site.ts";
import type { Survey } from "./survey.ts";
import type { Templates } from "./templates.ts";
import { entriesOf } from "./variables.ts";

/** jekyll-paginate takes the `index.html` that is nearest to its path. */
export function paginatedIn(site: JekyllSite): JekyllEntry | undefined {
  const path = site.setting("paginate_path", "page:num").replace(/^\/|\/$/g, "");
  if (!(Number(site.config.paginate) > 0)) return undefined;
  const indexes = foldersAbove(path).map((folder) => `${folder}/index.html`.replace(/^\.\//, ""));
  return indexes.map((index) => site.entries.find(({ source }) => source.path === index)).find(Boolean);
}

/** The keys that make a page of each part of the posts, and the call that sets `paginator` to that part. */
export function pagination({ data, output }: JekyllEntry, survey: Survey): [Table, Written] {
  const { config, entries } = survey.site;
  const first = `/${output.replace(/index\.html$/, "")}`;
  const own = toTable(data.pagination).enabled
    ? { ...toTable(config.pagination), ...toTable(data.pagination) }
    : undefined;
  const size = Number(own ? (own.per_page ?? 10) : config.paginate);
  const pattern = own ? `${first}/${own.permalink ?? "page/:num/"}` : `/${config.paginate_path ?? "page:num"}`;
  const later = pattern.replace(/\/+/g, "/");
  let posts = entriesOf(String(own?.collection ?? "posts"), survey).code;
  if (entries.some(({ path }) => path.startsWith(`posts/${UNLISTED}/`)))
    posts = posts.replace('"/posts"', `"/posts/{*,!(${UNLISTED})/**}"`);
  if (own?.category && own.category !== "posts") posts += ` | where("categories", ${literal(own.category)})`;
  if (own?.tag) posts += ` | where("tags", ${literal(own.tag)})`;
  const pathOf = (number: string) => literal(later).replace(":num", `#!VAR(${number})`);
  const paginator = `{
  posts: item.items, per_page: ${size}, total_posts: ${posts} | length,
  page: item.number, total_pages: item.count,
  previous_page: item.number - 1 or null,
  previous_page_path: item.number > 2 and ${pathOf("item.number - 1")} or item.number == 2 and ${literal(first)} or null,
  next_page: item.number < item.count and item.number + 1 or null,
  next_page_path: item.number < item.count and ${pathOf("item.number + 1")} or null
}`;
  const place = later
    .replace(/(?<!\.html|\/)$/, "/")
    .replace(":num", "#!VAR(item.number)")
    .slice(1);
  const keys = { each: `${posts} | paginate(${size})`, output: `#!IF(item.number == 1)${output}#!ELSE()${place}#!END` };
  return [keys, [setTo("paginator", paginator), "\n"]];
}

/** For each kind of page that jekyll-archives makes: how posts are grouped, and its address. */
const ARCHIVES = {
  tag: ["tags", '"tags", "slug"', "/tag/:name/"],
  category: ["categories", '"categories", "slug"', "/category/:name/"],
  year: ["year", '"date", "year"', "/:year/"],
  month: ["month", '"date", "month"', "/:year/:month/"],
} as const;

export function writeArchives(templates: Templates): void {
  const { site } = templates.survey;
  const { enabled, layout = "archive", layouts, permalinks } = toTable(site.config["jekyll-archives"]);
  for (const [type, [plural, grouping, usual]] of Object.entries(ARCHIVES)) {
    if (!flatTexts(enabled).some((name) => name === "all" || name === plural)) continue;
    const output = String(toTable(permalinks)[type] ?? usual)
      .replace(/^\//, "")
      .replace(":name", "#!VAR(item.key | slug)")
      .replace(":year", "#!VAR(item.key | slice(0, 4))")
      .replace(":month", "#!VAR(item.key | slice(5))");
    const own = plural === type ? 'title: null, date: "#!VAR(item.key)-01-01" | slice(0, 10)' : "title: item.key";
    const page = `{${own}, type: "${type}", posts: item.items, url: page.url, path: page.path, layout: page.layout}`;
    const each = `${entriesOf("posts", templates.survey).code} | group(${grouping})`;
    const frontMatter = { each, output, layout: templates.layout(toTable(layouts)[type] ?? layout, "_config.yml") };
    site.conversion.write(`pages/archives-by-${type}.html`, render([setTo("page", page), "\n"], { frontMatter }));
  }
}
