import { CORE_SCHEMA, load, mergeTag } from "js-yaml";
import { type Data, isTable, type Table } from "../../../base/data/data.ts";
import { parseYaml } from "../../../base/data/yaml.ts";
import { Mistake, type Source } from "../../../base/diagnostic.ts";

const FRONT_MATTER = /^(---[ \t]*\n)((?:.*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n\s*\n|\n|$)/;
const OLD_BOOLEAN = /^([ -]*[\w-]+:[ \t]+)(?:(yes|on)|no|off)(?=[ \t]*$|[ \t]+#)/gim;

/** YAML as Ruby reads it: `no` is false, and of two equal keys the last wins. */
export function readYaml(source: Source, start = 0, end = source.text.length): Data {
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
      return load(indented, { json: true, schema: CORE_SCHEMA.withTags(mergeTag) }) as Data;
    } catch {
      throw error;
    }
  }
}

export const tableOf = (value: Data | undefined): Table => (isTable(value) ? value : {});

export const listOf = (value: Data | undefined): string[] =>
  [value ?? []].flat(9 as 1).flatMap((each) => (each === null ? [] : String(each)));

/** A file's front matter, and the offset of its body. */
export function readFrontMatter(source: Source): { data: Table; start: number } {
  const [whole = "", opening = "", inside = ""] = FRONT_MATTER.exec(source.text) ?? [];
  return { data: tableOf(readYaml(source, opening.length, opening.length + inside.length)), start: whole.length };
}

/** Whether webby reads a data file as Jekyll did. */
export function isSameToWebby(source: Source, data: Data): boolean {
  try {
    return JSON.stringify(parseYaml(source)) === JSON.stringify(data);
  } catch {
    return false;
  }
}
