import type { Table } from "../../../base/data/data.ts";
import { Mistake } from "../../../base/diagnostic.ts";
import { isIndex, nameOf } from "../../../base/paths.ts";
import { typeOfPath } from "../../../languages/formats.ts";
import { stemOf } from "../../../template/filters/paths.ts";
import { flatTexts, toTable } from "../data.ts";
import { alternate, code, render, type Written } from "../syntax.ts";
import { outputOf, prettySlugOf } from "./addresses.ts";
import { TOC } from "./kramdown.ts";
import { paginatedIn, pagination } from "./pagination.ts";
import { isMarkdown, isSass, type JekyllEntry, outputEnding } from "./site.ts";
import type { Survey } from "./survey.ts";
import type { Templates } from "./templates.ts";
import { depthsOf } from "./terms.ts";

const MORE = "<!--more-->";
const PARAGRAPH = /^\s*[\p{L}\p{N}"“[_](?:.|\n(?![#=<`~*+>-]|\d+\.))*$/u;
const RELATIVE_URL = /(?:\]\(|\]: *|(?:href|src)=["']?)(?![\w+-]+:|[/#{"'\s<])/;

/** Jekyll's excerpt ends at its separator, and webby's at `<!--more-->`, or else after the first paragraph. */
function withExcerptMark(body: Written, separator: string, isProse: boolean): Written {
  const parts = alternate(body);
  if (!separator || parts.some((part) => part.includes(MORE))) return body;
  const depths = depthsOf(parts);
  const endIn = (text: string, index: number) => text.indexOf(separator, index === 0 ? text.search(/\S/) : 0);
  const at = parts.findIndex((part, index) => index % 2 === 0 && depths[index] === 0 && endIn(part, index) >= 0);
  const [text = "", end = endIn(text, at)] = [parts[at]];
  const above = at < 0 ? parts.join("") : parts.slice(0, at).join("") + text.slice(0, end);
  const isBlankLine = separator === "\n\n";
  // A mark in a code block would show.
  if (isBlankLine && isProse && (PARAGRAPH.test(above) || /^(?:\s*```|\s*~~~| {4}|\t)/m.test(above))) return body;
  if (at < 0) return [body, `\n\n${MORE}\n`];
  const mark = isBlankLine ? `\n\n${MORE}` : MORE;
  // Jekyll's excerpt lists only its own headings, and webby's would list all.
  const toc = parts.slice(0, at).indexOf(TOC);
  const marked = [text.slice(0, end), mark, toc < 0 ? [] : ["\n\n", code(TOC), "\n\n"], text.slice(end)];
  return parts.map((part, index) => (index === toc ? [] : index % 2 ? code(part) : index === at ? marked : part));
}

/** Whether the target's own rule would put the entry where Jekyll did. */
function isInPlace({ collection, path, data, output, source }: JekyllEntry, { site }: Survey): boolean {
  if (collection === "pages") return !data.slug && `pages/${output}` === path.replace(/\.\w+$/, outputEnding(path));
  const stem = String(data.slug ?? stemOf(path));
  const categories = flatTexts(data.categories).join("/").toLowerCase();
  const parts = { title: stem, slug: stem, name: stem, path: stem, collection, categories, output_ext: ".html" };
  // webby would correct a relative URL for the move, and Jekyll's are written for the new place already.
  if (RELATIVE_URL.test(source.text) || isIndex(path) || stem !== prettySlugOf(stem) || /^\d{3}$/.test(stem))
    return false;
  return output === outputOf(site.pattern(collection), parts, data.date as string);
}

/** Writes the site's pages, posts and other documents. */
export function writeEntries(templates: Templates): void {
  const { survey, styles } = templates;
  const { site, renamed } = survey;
  const { conversion, config } = site;
  const paginated = paginatedIn(site);
  const showsExcerpts = survey.mentions(/\.excerpt\b/);
  const needsNames = survey.mentions(/site\.(?:html_)?pages|page\.name/);
  // To Liquid, a post's empty list of tags is true.
  const unneeded = ["tags", "categories"].filter(
    (key) => !survey.mentions(new RegExp(`(?:if|unless) \\w+\\.${key}\\s*-?%`)),
  );

  function bodyOf({ source, start, data, collection, isDraft }: JekyllEntry): Written {
    try {
      const body = templates.body(styles.withFixedImports(source), start, undefined, data.render_with_liquid === false);
      const separator = String(data.excerpt_separator ?? config.excerpt_separator ?? "\n\n");
      return showsExcerpts && collection !== "pages" && !data.excerpt
        ? withExcerptMark(body, separator, isMarkdown(source.path))
        : body;
    } catch (error) {
      if (!isDraft || !(error instanceof Mistake)) throw error;
      conversion.leave("These drafts have bad Liquid, which is kept as text", error.details.at ?? source.path);
      return source.text.slice(start);
    }
  }

  for (const entry of site.entries) {
    const { source, data, collection, isDraft, output } = entry;
    const { layout: name, permalink: _, published: __, ...others } = data;
    const isPage = /\.html?$/.test(output);
    // Without a title, webby would take the first heading for one.
    const front: Table = isPage ? { title: null } : {};
    for (const [key, value] of Object.entries(others))
      if (!unneeded.includes(key) || flatTexts(value).length > 0) front[renamed.get(key) ?? key] = value;
    if (data.draft && !isDraft)
      conversion.leave("Jekyll publishes a page that says draft: true, so that key is now my_draft", source.path);
    if (needsNames && isPage && collection === "pages") front.name ??= nameOf(source.path);
    // Jekyll puts no layout around Sass, whatever the defaults say.
    const layout = !isSass(source.path) && templates.layout(name, source.path);
    if (layout || isPage) front.layout = layout;
    if (isDraft) front.draft = true;
    else if (collection === "pages" && !config.future && Date.parse(String(data.date)) > Date.now())
      conversion.leave("webby holds these pages back until their date, as Jekyll does only with posts", source.path);
    if (data.redirect_to) front.redirect_to = flatTexts(data.redirect_to)[0] ?? null;
    const [paging, opening = []] =
      entry === paginated || toTable(data.pagination).enabled ? pagination(entry, survey) : [];
    if (paging) Object.assign(front, paging);
    else if (!isInPlace(entry, survey)) front.output = output.replace(/(?<=\/)index\.html$/, "");
    const text = render([opening, bodyOf(entry)], { frontMatter: typeOfPath(entry.path) ? front : {} });
    const noun = isDraft ? "draft" : collection === "posts" ? "post" : isPage ? "page" : "other compiled file";
    conversion.write(entry.path, styles.adapt(text, source.path), noun);
  }
}
