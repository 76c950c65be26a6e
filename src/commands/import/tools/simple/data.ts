import { isTable, jsonc, parseJson, type Table } from "../../../../base/data/data.ts";
import { parseToml } from "../../../../base/data/toml.ts";
import { parseYaml } from "../../../../base/data/yaml.ts";
import { Mistake, type Source } from "../../../../base/diagnostic.ts";
import { climbs, nameOf, tidyPath, withoutEnding } from "../../../../base/paths.ts";
import type { Conversion } from "../../conversion.ts";
import { toText } from "../../data.ts";
import { FRONT_MATTER } from "../../markdown.ts";

const ENTRY = "--entry-path";
export const RESULT = "--result-path";

export interface Row {
  values: Map<string, string>;
  /** The file that holds the values. */
  source: Source;
  /** For a record that yields a page: the file, where its body starts, and the page's path. */
  entry?: { source: Source; start: number; output: string };
  frontMatter?: Table;
}

function listed(source: Source, folder: string, conversion: Conversion): Row[] {
  const { data, offsetOf } = parseToml(source);
  const { files } = data;
  if (!Array.isArray(files) || !files.every((file) => typeof file === "string")) {
    const at = { source, offset: offsetOf(["files"]) };
    throw new Mistake('this needs a list of file names, such as files = ["a.md"]', { at });
  }
  return files.map((file, index) => {
    const at = { source, offset: offsetOf(["files", index]) };
    const page = conversion.read(tidyPath(`src/data/${folder}/${file}`), at);
    const [block = "", yaml] = FRONT_MATTER.exec(page.text) ?? [];
    const from = block.indexOf("\n") + 1;
    const frontMatter = yaml ? parseYaml(page, from, from + yaml.length) : {};
    if (!isTable(frontMatter) || frontMatter.title === undefined) {
      throw new Mistake("this file's front matter needs a title", { at: { source: page, offset: 0 } });
    }
    const output = `content/${withoutEnding(nameOf(file))}.html`;
    const values = new Map(Object.entries(frontMatter).map(([key, value]) => [key, toText(value)]));
    values.set(ENTRY, `${folder}/${file}`).set(RESULT, output).set("link", `./${output}`);
    const start = file.endsWith(".md") ? block.length : 0;
    return { values, source: page, frontMatter, entry: { source: page, start, output } };
  });
}

function written(source: Source, conversion: Conversion): Row[] {
  const data = parseJson(source);
  const { parseTree } = jsonc();
  const items = parseTree(source.text)?.children;
  if (!Array.isArray(data)) throw new Mistake("this must be an array of records", { at: { source, offset: 0 } });
  return data.map((item, index) => {
    const at = { source, offset: items?.[index]?.offset ?? 0 };
    if (!isTable(item) || Object.values(item).some((value) => typeof value !== "string")) {
      throw new Mistake("a record must be an object whose values are all strings", { at });
    }
    const values = new Map(Object.entries(item as Record<string, string>));
    const [entry, result] = [values.get(ENTRY), values.get(RESULT)];
    if (entry === undefined && result === undefined) return { values, source };
    if (entry === undefined || result === undefined) {
      throw new Mistake(`a record needs both ${ENTRY} and ${RESULT}, or neither`, { at });
    }
    const output = tidyPath(`./${result}`);
    if (climbs(output) || output === ".") throw new Mistake(`${result} is not a file in the output folder`, { at });
    const page = conversion.read(tidyPath(`src/data/${entry}`), at);
    const start = entry.endsWith(".md") ? (FRONT_MATTER.exec(page.text)?.[0].length ?? 0) : 0;
    return { values, source, entry: { source: page, start, output } };
  });
}

/** The records of a data file. `folder` is the template's name as a path. */
export const rowsOf = (source: Source, folder: string, conversion: Conversion): Row[] =>
  source.path.endsWith(".toml") ? listed(source, folder, conversion) : written(source, conversion);
