import { type Data, isTable, mergeTables, type Table } from "../../../base/data/data.ts";
import { parseToml } from "../../../base/data/toml.ts";
import { Mistake, type Source } from "../../../base/diagnostic.ts";
import { nameOf, tidyPath } from "../../../base/paths.ts";
import type { Conversion } from "../conversion.ts";
import { readLiteralYaml, readOldYaml, toTable, toTables, toText, toTexts, valueAt } from "../data.ts";

const ENDINGS = ["toml", "yaml", "yml", "json"];

/** Hugo reads keys in any letter case. */
function lowerKeys(value: Data): Data {
  if (Array.isArray(value)) return value.map(lowerKeys);
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.toLowerCase(), lowerKeys(item)]));
}

/** The TOML, YAML or JSON between two offsets, with its keys in lower case. */
export function readTable(source: Source, isToml: boolean, start = 0, end = source.text.length): Table {
  if (isToml) return toTable(lowerKeys(parseToml(source, start, end).data));
  let data: Data;
  try {
    data = readLiteralYaml(source.text.slice(start, end));
  } catch {
    data = readOldYaml(source, start, end);
  }
  return toTable(lowerKeys(data));
}

/** A file such as `config/_default/menus.de.toml` holds the table that its name tells. */
function placed(table: Table, path: string): Table {
  const [key = "", language] = nameOf(path).toLowerCase().split(".").slice(0, -1);
  if (key === "hugo" || key === "config") return language ? { languages: { [language]: table } } : table;
  const inner = Object.keys(table).join() === key ? (table[key] as Data) : table;
  if (!language) return { [key]: inner };
  return { languages: { [language]: key === "languages" ? inner : { [key]: inner } } };
}

/** The settings of a production build, and the file that stands for them in messages. */
export function readConfig(conversion: Conversion): { config: Table; file: string } {
  const names = ["hugo", "config"].flatMap((name) => ENDINGS.map((ending) => `${name}.${ending}`));
  const files = [
    ...names.filter((name) => conversion.isFile(name)).slice(0, 1),
    ...["config/_default", "config/production"].flatMap((folder) => conversion.files(folder)),
  ].filter((path) => ENDINGS.some((ending) => path.endsWith(`.${ending}`)));
  const file = files.find((path) => names.includes(nameOf(path))) ?? files[0];
  if (!file) throw new Mistake("this is not a Hugo site: it has no hugo.toml, config.toml or config/_default/");
  const tables = files.map((path) => placed(readTable(conversion.read(path), path.endsWith(".toml")), path));
  return { config: tables.reduce(mergeTables), file };
}

export interface Language {
  code: string;
  /** The site's settings, under the language's own. */
  config: Table;
  /** What its addresses start with: nothing, or a folder and a slash. */
  prefix: string;
  /** Its content's folder in the old project, and in the new one. */
  from: string;
  to: string;
  taxonomies: string[];
}

/** The default language comes first. */
export function languagesOf(site: Table): [Language, ...Language[]] {
  const tables = toTable(site.languages);
  const named = Object.keys(tables).filter(
    (code) => !toTable(tables[code]).disabled && !toTexts(site.disablelanguages).includes(code),
  );
  const main = toText(site.defaultcontentlanguage).toLowerCase() || (named.includes("en") ? "en" : (named[0] ?? "en"));
  const codes = [...new Set([main, ...named])];
  return codes.map((code): Language => {
    const own = toTable(tables[code]);
    const config: Table = { ...mergeTables(site, own), ...(own.taxonomies && { taxonomies: own.taxonomies }) };
    const mount = toTables(valueAt(site, "module.mounts")).find(
      ({ target, lang = code }) => target === "content" && lang === code,
    );
    const taxonomies = toTexts(Object.values(toTable(config.taxonomies ?? { a: "tags", b: "categories" })));
    return {
      code,
      config,
      prefix: code === main && !site.defaultcontentlanguageinsubdir ? "" : `${code}/`,
      from: tidyPath(toText(mount?.source ?? config.contentdir) || "content"),
      to: codes.length > 1 ? `content/${code}` : "content",
      taxonomies: hasKind(config, "term") ? [...new Set(taxonomies.map((name) => name.toLowerCase()))] : [],
    };
  }) as [Language];
}

/** Whether `disableKinds` leaves the site a kind of output, such as `rss`. */
export const hasKind = (config: Table, kind: string): boolean =>
  !toTexts(config.disablekinds).some((each) => each.toLowerCase() === kind);

export const isSmart = (config: Table): boolean =>
  valueAt(config, "markup.goldmark.extensions.typographer") !== false &&
  !valueAt(config, "markup.goldmark.extensions.typographer.disable");
