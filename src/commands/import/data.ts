import { CORE_SCHEMA, load, mergeTag } from "js-yaml";
import { type Data, isTable, type Table } from "../../base/data/data.ts";
import { parseYaml } from "../../base/data/yaml.ts";
import { Mistake, type Source } from "../../base/diagnostic.ts";

// Another tool's settings may hold a value of any type under any key.

export const toTable = (value: Data | undefined): Table => (isTable(value) ? value : {});
export const toList = (value: Data | undefined): Data[] => [value ?? []].flat().filter((item) => item !== null);
export const toTables = (value: Data | undefined): Table[] => toList(value).map(toTable);
export const toText = (value: Data | undefined): string => (typeof value === "object" ? "" : String(value ?? ""));
export const toTexts = (value: Data | undefined): string[] => toList(value).map(toText).filter(Boolean);

/** Unlike `toTexts`, this keeps empty text, and opens lists within lists. */
export const flatTexts = (value: Data | undefined): string[] =>
  [value ?? []].flat(9 as 1).flatMap((each) => (each === null ? [] : String(each)));

/** The value at a path such as `markup.goldmark`. */
export const valueAt = (table: Table, path: string): Data | undefined =>
  path.split(".").reduce<Data | undefined>((value, key) => toTable(value)[key], table);

/** Where webby's reader doubts, as at a `#` or a repeated key, this follows the letter of YAML. */
export const readLiteralYaml = (yaml: string): Data =>
  load(yaml, { json: true, schema: CORE_SCHEMA.withTags(mergeTag) }) as Data;

const OLD_BOOLEAN = /^([ -]*[\w-]+:[ \t]+)(?:(yes|on)|no|off)(?=[ \t]*$|[ \t]+#)/gim;

/** YAML 1.1 as Ruby reads it: `no` is false, and of two equal keys the last wins. */
export function readOldYaml(source: Source, start = 0, end = source.text.length): Data {
  const yaml = source.text
    .slice(start, end)
    .replace(OLD_BOOLEAN, (_, key, yes) => key + Boolean(yes))
    // WordPress's exporters write these tags.
    .replace(/!!?binary \|-?((?:\n +[\w+/=]+)+)/g, (_, data) => JSON.stringify(Buffer.from(data, "base64").toString()))
    .replace(/(?<=[:-] +)!(?:ruby\/\S+|map:\S+|str)?(?= |$)/gm, "")
    .replace(/^%YAML.*/, "");
  try {
    return parseYaml({ ...source, text: source.text.slice(0, start) + yaml }, start);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    try {
      // Ruby also lets a list or a quoted value go on in a line with no indent.
      const indented = yaml.replace(/^(?![\w"'-][^\n]*:(?:\s|$)|[-#\s]|$)/gm, " ");
      return readLiteralYaml(indented);
    } catch {
      throw error;
    }
  }
}
