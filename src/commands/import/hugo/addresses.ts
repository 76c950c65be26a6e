import { posix } from "node:path";
import { hasStatusName } from "../../../base/addresses.ts";
import type { Table } from "../../../base/data/data.ts";
import { folderOf, isIndex, nameOf, withoutEnding } from "../../../base/paths.ts";
import type { TargetConfig } from "../../../config/schema.ts";
import { formatDate } from "../../../template/date-format.ts";
import { parseDate } from "../../../template/dates.ts";
import { stemOf } from "../../../template/filters/paths.ts";
import { urlName } from "../../../template/slug.ts";
import { toTable, toText, valueAt } from "../data.ts";
import type { Language } from "./config.ts";
import type { Page } from "./content.ts";

/** Hugo's tokens for parts of a date, each with webby's. */
const DATE_TOKENS: Partial<Record<string, string>> = {
  ...{ year: "YYYY", month: "MM", monthname: "MMMM", day: "DD", weekdayname: "dddd", yearday: "DDDD" },
  ...{ 2006: "YYYY", "06": "YY", "01": "MM", 1: "M", Jan: "MMM", January: "MMMM", "02": "DD", 2: "D" },
};
const TOKEN = /:([a-zA-Z\d]+)(?:\[([^\]]*)\])?/g;
const FILE_NAME = /^(?:slugor)?(?:filename|contentbasename)$/;

/** Text as Hugo puts it in an address. */
export function urlize(text: string, config: Table): string {
  const plain = config.removepathaccents
    ? text
        .normalize("NFD")
        .replace(/\p{Mn}/gu, "")
        .normalize()
    : text;
  const kept = plain.replace(/%(?![\da-f]{2})|[^\p{L}\p{Nd}\p{M}\s./\\_#+~@%-]/giu, "").trim();
  const joined = kept.replace(/[\s-]+/g, (run) => run.replace(/\s/g, "") || "-");
  return config.disablepathtolower ? joined : joined.toLowerCase();
}

/** From the site's root, which it cannot leave. */
const tidy = (address: string): string => posix.normalize(`/${address.replaceAll("\\", "/")}`).slice(1);
export const asFolder = (address: string): string => tidy(`${address}/`);

/** The file that is served at an address. */
export const outputOf = (address: string): string => address.replace(/(?<=^|\/)$/, "index.html");

/** The folder of a page's bundle, feed and numbered pages. */
export const folderOfAddress = (address: string): string => asFolder(address.replace(/(?:(?<=^|\/)index)?\.html$/, ""));

export const sectionOf = ({ name, kind }: Page): string =>
  kind === "home" || (kind === "page" && !name.includes("/")) ? "" : (name.split("/")[0] as string);

export function patternOf({ config }: Language, kind: string, section: string): string {
  const key = section.toLowerCase() || "/";
  const shared = kind === "page" || kind === "term" ? toTable(config.permalinks)[key] : undefined;
  return toText(toTable(valueAt(config, `permalinks.${kind}`))[key] ?? shared);
}

export const isUgly = ({ config: { uglyurls } }: Language, section: string): boolean =>
  uglyurls === true || toTable(uglyurls)[section.toLowerCase()] === true;

/** What the addresses in a section end in. */
export const suffixOf = (language: Language, section: string): string => (isUgly(language, section) ? ".html" : "/");

function expand(pattern: string, page: Page, sections: readonly string[]): string {
  const { data, name } = page;
  const [title, slug] = [toText(data.title) || (page.kind === "page" ? "" : nameOf(name)), toText(data.slug)];
  const date = data.date ? parseDate(toText(data.date)) : undefined;
  return pattern.replace(TOKEN, (whole, token: string, range?: string) => {
    const format = DATE_TOKENS[token];
    if (format && date) return formatDate(date, format).replace(token === "yearday" ? /^0+/ : /^/, "");
    // A page with no date is of 1 January in the year 1.
    if (format) return token === "year" ? "1" : "01";
    if (FILE_NAME.test(token)) return (token.startsWith("slug") && slug) || nameOf(name);
    if (token === "title" || token === "slug") return urlize((token === "slug" && slug) || title, page.language.config);
    if (token === "section" || token === "sectionslug") return sectionOf(page);
    if (token !== "sections" && token !== "sectionslugs") return whole;
    const [from, to = from === undefined ? undefined : from + 1] = (range?.split(":") ?? []).map((end, index) =>
      end === "last" ? sections.length - 1 : end ? Number(end) : index * sections.length,
    );
    return sections.slice(from, to).join("/");
  });
}

/** Where Hugo published a page. It ends in a slash, or in a file's name. `sections` are the names of those that hold it. */
export function oldAddressOf(page: Page, sections: readonly string[]): string {
  const { data, kind, language } = page;
  const name = page.name.replaceAll(" ", "-");
  const url = toText(data.url).replace(/[?#].*/, "");
  if (url && !url.includes("://") && kind !== "home") {
    const path = (url.startsWith("/") ? "" : language.prefix) + expand(url, page, sections);
    return /\.\w+$/.test(path) ? tidy(path) : asFolder(path);
  }
  const pattern = kind !== "home" && patternOf(language, kind, sectionOf(page));
  const slug = kind === "page" && toText(data.slug);
  const natural = slug ? `${folderOf(name)}/${slug}` : name;
  // Hugo decodes an expanded pattern as a query, in which a plus is a space.
  const path = pattern ? expand(pattern, page, sections).replaceAll("+", " ") : natural;
  const folder = asFolder(language.prefix + urlize(path, language.config));
  return kind === "page" ? folder.replace(/\/$/, suffixOf(language, sectionOf(page))) : folder;
}

/** The address of an entry in a page's `aliases`. */
export function aliasOf(alias: string, address: string, language: Language): string {
  const path = alias.startsWith("/") ? alias : `${folderOf(address.replace(/\/$/, ""))}/${alias}`;
  if (/\.html?$/.test(path)) return tidy(path);
  return isUgly(language, "") && !path.endsWith("/") ? `${tidy(path)}.html` : asFolder(path);
}

/** The keys of a section's target that give its pages, old and new, the addresses that Hugo would. */
export function placingOf(language: Language, section: string): Pick<TargetConfig, "output" | "permalink"> {
  const { prefix, config } = language;
  const pattern = patternOf(language, "page", section).replace(/:section\b/g, section);
  const output = (folder: string) => asFolder(prefix + urlize(folder, config)).slice(0, -1) || ".";
  const [, folder, last = ""] = /^([^:]*\/|):(\w+)\/?$/.exec(pattern) ?? [];
  if (FILE_NAME.test(last)) return { output: output(folder as string) };
  if (!pattern || !section) return { output: output(section) };
  const calls = asFolder(prefix + pattern).replace(TOKEN, (_, token: string) => {
    if (DATE_TOKENS[token]) return `#!VAR(date | date("${DATE_TOKENS[token]}"))`;
    if (token.startsWith("section")) return urlize(section, config);
    return FILE_NAME.test(token) ? "#!VAR(page.path | stem)" : "#!VAR(title | url_name)";
  });
  const permalink = calls.replaceAll('"))/#!VAR(date | date("', "/");
  return { output: output(section), permalink: permalink.replace(/\/$/, suffixOf(language, section)) };
}

/** The address that such a target gives to the page at `path`, from its folder. Nothing where that is in doubt. */
export function givenAddress(page: Page, path: string, { output, permalink }: ReturnType<typeof placingOf>) {
  const { data, language } = page;
  if (hasStatusName(`${withoutEnding(path)}.html`)) return undefined;
  if (!permalink) {
    if (isIndex(path)) return asFolder(`${output}/${folderOf(path)}`);
    return tidy(`${output}/${withoutEnding(path)}${suffixOf(language, sectionOf(page))}`);
  }
  if ((permalink.includes("(date") && !data.date) || (permalink.includes("(title") && !data.title)) return undefined;
  const zone = toText(language.config.timezone) || undefined;
  return permalink
    .replace(/#!VAR\(date \| date\("(.*?)"\)\)/g, (_, format) => formatDate(parseDate(toText(data.date), zone), format))
    .replaceAll("#!VAR(page.path | stem)", () => stemOf(path))
    .replaceAll("#!VAR(title | url_name)", () => urlName(toText(data.title)));
}
