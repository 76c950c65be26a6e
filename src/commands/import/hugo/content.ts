import picomatch from "picomatch";
import type { Table } from "../../../base/data/data.ts";
import { Mistake, type Source } from "../../../base/diagnostic.ts";
import { childPath, folderOf, isWithin, nameOf, withoutEnding } from "../../../base/paths.ts";
import { TextError } from "../../../base/text-error.ts";
import { asBoolean } from "../../../site/pages/keys.ts";
import { parseDate } from "../../../template/dates.ts";
import type { Conversion } from "../conversion.ts";
import { toTable, toTables, toText, toTexts, valueAt } from "../data.ts";
import { foldersAbove, pathWithin } from "../places.ts";
import { type Language, readTable } from "./config.ts";

export interface Page {
  kind: "home" | "section" | "taxonomy" | "term" | "page";
  language: Language;
  /** From the content folder, with no ending, language or `index`. The home page's is `.`. */
  name: string;
  isBundle: boolean;
  /** A list may have no file, and then this is its folder with no text. */
  source: Source;
  /** Where the body starts. */
  start: number;
  data: Table;
  /** Its bundle's other files, by their paths from its folder. */
  files: Map<string, string>;
}

const CONTENT = /\.(?:md|markdown|mdown|html?)$/i;
const FOREIGN = /\.(?:org|adoc|asciidoc|ad|rst|pandoc|pdc|gotmpl)$/i;
const DELIMITED = /^(\s*(---|\+\+\+)-*[ \t]*\n?)((?:.*\n)*?)(?:\2-*[ \t]*\n?|$(?![\s\S]))/;
const DATES = {
  date: "date publishdate pubdate published lastmod modified",
  publishdate: "publishdate pubdate published",
  expirydate: "expirydate unpublishdate",
  lastmod: "lastmod modified",
};

/** The other files of a bundle that are content, and so were never published. */
export const isFragment = (path: string, conversion: Conversion): boolean =>
  /\.html?$/i.test(path)
    ? /^\s*(?:---|\+\+\+)/.test(conversion.opening(path))
    : CONTENT.test(path) || FOREIGN.test(path);

function readFrontMatter(source: Source): Pick<Page, "data" | "start"> {
  const [json] = /^\s*\{\s*"(?:.*|[\s\S]*?\n)\}[ \t]*(?:\n|$)/.exec(source.text) ?? [];
  if (json) return { data: readTable(source, false, 0, json.length), start: json.length };
  if (!/^\s*(?:---|\+\+\+)/.test(source.text)) return { data: {}, start: 0 };
  const [whole = "", opening = "", mark, inside = ""] = DELIMITED.exec(source.text) ?? [];
  if (whole === opening + inside) throw new Mistake("this front matter is never closed", { at: { source, offset: 0 } });
  const data = readTable(source, mark === "+++", opening.length, opening.length + inside.length);
  return { data, start: whole.length };
}

/** A date as webby reads it, or nothing if it is not one. */
function dateFrom(text: string): string | undefined {
  const date = text.trim().replace(/(?<=[+-]\d{4}) [A-Z]+$|(?<=:\d\d)[+-][2-9]\d:\d\d$/, "");
  try {
    return parseDate(date).year > 1 ? date : undefined;
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    return undefined;
  }
}

/** Settles each date by the config's `frontmatter`, which may take the date and the slug from the file's name. */
function settleDates({ data, name, language, source }: Page, conversion: Conversion): void {
  const [, day = "", slug] = /^(\d{4}-\d\d-\d\d)[-_ ]*(.*)/.exec(nameOf(name)) ?? [];
  const given: Table = { ...data, ":filename": day };
  for (const [field, usual] of Object.entries(DATES)) {
    const keys = toTexts(valueAt(language.config, `frontmatter.${field}`) ?? ":default").flatMap((key) =>
      key === ":default" ? usual.split(" ") : key.toLowerCase(),
    );
    const key = keys.find((each) => dateFrom(toText(given[each])));
    if (key === ":filename" && slug) data.slug ||= slug;
    if (key) data[field] = dateFrom(toText(given[key])) as string;
    else delete data[field];
    if (!given[field] || dateFrom(toText(given[field])) || /^0001/.test(toText(given[field]))) continue;
    conversion.leave("These have a date that cannot be read, which is left out", source.path);
    // It may have been what held the page back.
    if (field === "publishdate" || field === "expirydate") data.draft = true;
  }
}

/** Hands down the `cascade` of the page itself, of the lists above it and of the config. The nearest wins. */
function inherit(page: Page, lists: readonly Page[], conversion: Conversion): void {
  const { data, kind, name, language, source } = page;
  Object.assign(data, { ...toTable(data.params), ...data });
  if (typeof data.published === "boolean") data.draft ??= !data.published;
  const facts = { kind, path: `/${name}`.toLowerCase(), lang: language.code, environment: "production" };
  const cascades = [data, ...lists.map((list) => list.data), language.config].flatMap((each) => toTables(each.cascade));
  for (const { target, _target, params, ...keys } of cascades) {
    const wanted = toTable(target ?? _target);
    const fits = ([key, fact]: [string, string]) =>
      !wanted[key] || [fact, `${fact}.md`].some((each) => picomatch.isMatch(each, toText(wanted[key]).toLowerCase()));
    if (Object.entries(facts).every(fits)) Object.assign(data, { ...toTable(params), ...keys, ...data });
  }
  data.draft = asBoolean(data.draft) ?? Boolean(data.draft);
  if (data.draft && language.config.builddrafts) {
    conversion.leave("With buildDrafts, Hugo published these drafts, so they are no longer drafts", source.path);
    data.draft = false;
  } else if (!data.draft && lists.some((list) => list.kind !== "home" && list.data.draft)) {
    conversion.leave("These are in a section that is a draft, so they are now drafts", source.path);
    data.draft = true;
  }
  settleDates(page, conversion);
}

function ignoredBy({ config }: Language): (path: string) => boolean {
  const patterns = toTexts(config.ignorefiles).map((pattern) => {
    try {
      return new RegExp(pattern.replace("(?i)", ""), pattern.includes("(?i)") ? "i" : "");
    } catch {
      throw new Mistake(`ignoreFiles has a pattern that cannot be read: ${pattern}`);
    }
  });
  return (path) => /\/[.#]|~$/.test(path) || patterns.some((pattern) => pattern.test(`/${path}`));
}

const languageAt = (folder: string, all: readonly Language[]) => all.find(({ from }) => from === folder);

/** One language's content folder may lie inside another's. */
const folderHolding = (file: string, all: readonly Language[]): string | undefined =>
  all
    .map(({ from }) => from)
    .sort((a, b) => b.length - a.length)
    .find((folder) => isWithin(file, folder));

/** The files of a language, by their paths from its folder, without a language such as the `de` of `about.de.md`. */
function filesOf(language: Language, all: readonly Language[], conversion: Conversion): Map<string, string> {
  const files = new Map<string, string>();
  const isIgnored = ignoredBy(language);
  const codes = new Set([...Object.keys(toTable(language.config.languages)), language.code]);
  for (const folder of new Set(all.map(({ from }) => from))) {
    const owner = languageAt(folder, all);
    for (const file of conversion.files(folder)) {
      if (isIgnored(file) || folderHolding(file, all) !== folder) continue;
      const path = pathWithin(folder, file);
      const [, stem, code = "", ending] = /^(.*)\.([\w-]+)(\.\w+)$/.exec(path) ?? [];
      if (!CONTENT.test(path) || !codes.has(code.toLowerCase())) {
        // Translations share their bundle's files.
        if ((owner === language || !CONTENT.test(path)) && (!files.has(path) || owner === language))
          files.set(path, file);
      } else if (code.toLowerCase() === language.code) files.set(`${stem}${ending}`, file);
    }
  }
  return files;
}

/** Every page of a language, with the lists that Hugo makes unasked. A list comes before the pages under it. */
export function readPages(language: Language, all: readonly Language[], conversion: Conversion): Page[] {
  const files = filesOf(language, all, conversion);
  const isNamed = (path: string, stem: string) =>
    CONTENT.test(path) && withoutEnding(nameOf(path)).toLowerCase() === stem;
  const leaves = new Set([...files.keys()].filter((path) => isNamed(path, "index")).map(folderOf));
  leaves.delete(".");
  const [bundles, singles, others] = [new Map<string, Page>(), [] as Page[], [] as [string, string][]];

  function pageAt(name: string, isList: boolean, isBundle: boolean, file?: string): Page {
    const source = file ? conversion.read(file) : { path: childPath(language.from, name), text: "" };
    const [top = "", term] = name.toLowerCase().split("/");
    const listKind =
      name === "." ? "home" : !language.taxonomies.includes(top) ? "section" : term ? "term" : "taxonomy";
    const kind = isList ? listKind : "page";
    return { kind, language, name, isBundle, source, files: new Map(), ...readFrontMatter(source) };
  }

  for (const [path, file] of files) {
    const leaf = foldersAbove(path).findLast((folder) => leaves.has(folder));
    const folder = folderOf(path);
    if (leaf === folder && isNamed(path, "index")) bundles.set(leaf, pageAt(leaf, false, true, file));
    else if (!leaf && FOREIGN.test(path)) conversion.leave("Only Markdown and HTML pages are converted", file);
    else if (leaf || !CONTENT.test(path)) others.push([path, file]);
    else if (isNamed(path, "_index") || isNamed(path, "index")) bundles.set(folder, pageAt(folder, true, true, file));
    else singles.push(pageAt(withoutEnding(path), false, false, file));
  }
  const sections = [...bundles.values(), ...singles].flatMap(({ name }) => foldersAbove(name).at(-2) ?? []);
  for (const name of [".", ...sections, ...language.taxonomies])
    if (!bundles.has(name)) bundles.set(name, pageAt(name, true, true));

  const bundlesAbove = (name: string) => foldersAbove(name).flatMap((folder) => bundles.get(folder) ?? []);
  for (const [path, file] of others) {
    const owner = bundlesAbove(path)[0] as Page;
    // A file outside a translated bundle belongs to the language whose folder it is in.
    const isOwn = languageAt(language.from, all) === language && folderHolding(file, all) === language.from;
    if (owner.kind === "page" || isOwn) owner.files.set(pathWithin(owner.name, path), file);
  }
  const depthOf = ({ name }: Page) => foldersAbove(name).length;
  const pages = [...[...bundles.values()].sort((a, b) => depthOf(a) - depthOf(b)), ...singles];
  for (const page of pages) inherit(page, bundlesAbove(page.name), conversion);
  return pages;
}
