import { isHtml } from "../../../base/addresses.ts";
import type { Data, Table } from "../../../base/data/data.ts";
import { folderOf, nameOf } from "../../../base/paths.ts";
import { typeOfPath } from "../../../languages/formats.ts";
import { isKnownKey } from "../../../site/pages/keys.ts";
import type { Conversion } from "../conversion.ts";
import { toList, toTable, toText, toTexts } from "../data.ts";
import { BUILT_IN } from "../names.ts";
import { hiddenSteps } from "../publishing.ts";
import { aliasOf, asFolder, folderOfAddress, givenAddress, outputOf, placingOf, sectionOf } from "./addresses.ts";
import { isFragment } from "./content.ts";
import { type Placed, visible } from "./places.ts";

/** The keys whose work the import has done. */
const SPENT =
  /^(?:layout|type|url|slug|aliases|cascade|headless|_?build|params|menus?|outputs|resources|markup|password|published|pubdate|unpublishdate|modified|draft|sitemap)$/;
/** The keys that mean something to the starter's layouts, or to those of the lists. */
const TAKEN = [...BUILT_IN, ..."vars item loop section taxonomies term_names og_image og_type body".split(" ")];
const SAME = /^(?:title|date|description|author|updated|excerpt|publishdate|expirydate)$/;
const NEW_NAMES: Partial<Record<string, string>> = { lastmod: "updated", summary: "excerpt" };

/** An author may be a table. */
const nameIn = (value: Data): string => toText(toTable(value).name ?? value);

/** A page's front matter in webby's terms, without what places it. */
export function frontMatterOf({ data, language }: Placed): Table {
  const front: Table = {};
  for (const [old, value] of Object.entries(data)) {
    if (SPENT.test(old) || value === null || value === "") continue;
    const key = NEW_NAMES[old] ?? old;
    if (language.taxonomies.includes(key)) front[key] = toTexts(value).flatMap((term) => term.trim() || []);
    else if (SAME.test(key)) front[key] = toList(value).map(nameIn).join(", ");
    else front[isKnownKey(key) || TAKEN.includes(key) ? `my_${key}` : key] = value;
  }
  if (toTable(data.sitemap).disable) front.sitemap = false;
  if (data.draft) front.draft = true;
  return front;
}

/** The addresses that nothing else has, which are then taken. */
export const freeOf = (addresses: string[], taken: Set<string>): string[] =>
  addresses
    .filter((address) => !/[?#]/.test(address) && !taken.has(outputOf(address)) && taken.add(outputOf(address)))
    .map((address) => `/${address}`);

export const aliasesOf = ({ data, address, language }: Placed): string[] =>
  language.config.disablealiases
    ? []
    : toTexts(data.aliases)
        .filter((alias) => !alias.includes("://"))
        .map((alias) => aliasOf(alias, address, language));

/** From the folder of the target that holds it. */
function pathInTarget(page: Placed): string {
  const section = sectionOf(page);
  return page.path.slice(`${page.language.to}/${section && `${visible(section)}/`}`.length);
}

/** The `slug` or the `output` that a page needs to keep its address, if it needs one. */
export function placingKeys(page: Placed): Table {
  const { address, language } = page;
  const given = !page.isUnlisted && givenAddress(page, pathInTarget(page), placingOf(language, sectionOf(page)));
  if (given === address) return {};
  const [, folder, slug = ""] = /^(.*\/|)([\p{L}\p{N}_-]+)\/$/u.exec(address) ?? [];
  const isSibling = given && given.replace(/[^/]+\/$/, "") === folder && given !== folder && !page.isBundle;
  return isSibling && !/^(?:\d{3}|index)$/.test(slug) ? { slug } : { output: address || "index.html" };
}

/** Keeps a bundle's files beside their page where that gives them their old addresses and bytes. The rest join `statics`. */
export function copyBundle(
  page: Placed,
  statics: Map<string, string>,
  taken: Set<string>,
  conversion: Conversion,
): void {
  const folder = folderOfAddress(page.address);
  const natural = asFolder(`${placingOf(page.language, sectionOf(page)).output}/${folderOf(pathInTarget(page))}`);
  for (const [name, file] of page.files) {
    const beside = `${folderOf(page.path)}/${name}`;
    const isAsIs =
      !typeOfPath(name) && hiddenSteps(name).length === 0 && !/\.(?:mdx|[rq]md|rmarkdown|env|pem|key)$/i.test(name);
    const hidden = `${folderOf(beside)}/_${nameOf(beside)}`;
    if (isFragment(file, conversion)) conversion.copy(file, hidden);
    else if (page.isHeld && !page.isHeadless)
      conversion.copy(file, page.kind === "page" && !isHtml(name) ? beside : hidden);
    else if (taken.has(folder + name)) continue;
    else if (isAsIs && natural === folder && !page.isHeld && !page.isUnlisted && page.kind !== "term") {
      conversion.copy(file, beside, "copied file");
      taken.add(folder + name);
    } else statics.set(folder + name, file);
  }
}
