import { type Data, isTable, type Table } from "../../base/data/data.ts";

const KNOWN = new Set([
  ..."draft cascade layout output permalink slug filename directory extension filter outline each".split(" "),
  ..."title date created_at updated description excerpt tags categories author order".split(" "),
  ..."aliases redirect_from redirect_to".split(" "),
]);

export function asBoolean(value: Data | undefined): boolean | undefined {
  if (typeof value !== "string") return typeof value === "boolean" ? value : undefined;
  return /^(?:true|yes|on)$/i.test(value) || (/^(?:false|no|off|none|nil)$/i.test(value) ? false : undefined);
}

const listOf = (text: string): string[] => text.split(",").flatMap((each) => each.trim() || []);

/** R Markdown's `output` names a format, such as `html_document`, by itself or as the key of its options. */
const isRFormat = (output: Data): boolean =>
  /^(?:\w+::\w+|(?:html|md|github|pdf|word)_(?:document|notebook|vignette))$/.test(
    String(isTable(output) ? Object.keys(output)[0] : output),
  );

/** Front matter as webby reads it. A known key with capitals also stays a variable under the name that was typed. */
export function withKnownKeys(data: Table): Table {
  for (const key of Object.keys(data)) {
    const known = key.toLowerCase();
    if (known !== key && KNOWN.has(known)) data[known] ??= data[key] as Data;
  }
  for (const key of ["draft", "outline", "layout"]) {
    const value = asBoolean(data[key]);
    if (value !== undefined) data[key] = value;
  }
  for (const key of ["tags", "categories"]) {
    const value = data[key];
    if (typeof value === "string") data[key] = listOf(value);
    else if (typeof value === "number") data[key] = [value];
  }
  if (data.output && isRFormat(data.output)) delete data.output;
  // Jekyll takes a list here, and goes to its first address.
  if (Array.isArray(data.redirect_to)) data.redirect_to = data.redirect_to[0] ?? "";
  return data;
}

/** The keys that hide a page when they are false, and those that do when true, with misspellings of `draft`. */
const SHOWS = /^(?:publish|published|public|render|permalink)$/i;
const HIDES =
  /^(?:(?:is[-_]?)?drafts?|rdaft|darft|drfat|dratf|drft|draftt|draf|drat|draught|unpublished|private|headless)$/i;
const STATUS = /^(?:status|visibility)$/i;
const BUILD = /^_?build$/i;

export const EXPIRY_DATE = /^(?:expiry|unpublish)[-_]?date$/i;
export const PUBLISH_DATE = /^publish[-_]?date$/i;

/** Whether a key says that its page is a draft, in the words of any generator. */
export function hides(key: string, value: Data): boolean {
  if (SHOWS.test(key)) return asBoolean(value) === false || /^(?:0|never)$/i.test(String(value));
  if (STATUS.test(key)) return /^(?:draft|private|unpublished)$/i.test(String(value));
  if (BUILD.test(key)) return isTable(value) && /^(?:never|link|false)$/i.test(String(value.render));
  return HIDES.test(key) && asBoolean(value) === true;
}

/** Whether webby reads a key of this name, for telling front matter from prose. */
export const isKnownKey = (key: string): boolean =>
  KNOWN.has(key.toLowerCase()) ||
  [SHOWS, HIDES, STATUS, BUILD, EXPIRY_DATE, PUBLISH_DATE].some((pattern) => pattern.test(key));
