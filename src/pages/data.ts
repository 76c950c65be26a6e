import type { Settings } from "../config/settings.ts";
import type { Site } from "../graph/site.ts";
import type { Value } from "../macros/values.ts";
import { parseCsv } from "../source/csv.ts";
import { parseJson } from "../source/data.ts";
import { Mistake, type Source } from "../source/diagnostic.ts";
import { endingOf } from "../source/paths.ts";
import type { Reader } from "../source/reader.ts";
import { parseToml } from "../source/toml.ts";
import { parseYaml } from "../source/yaml.ts";

const parsers = new Map<string, (source: Source) => Value | Promise<Value>>([
  ["json", parseJson],
  ["yaml", parseYaml],
  ["yml", parseYaml],
  ["csv", parseCsv],
  ["tsv", parseCsv],
  ["toml", (source) => parseToml(source).data],
]);

export const isData = (path: string): boolean => parsers.has(endingOf(path));

/** `warnAbout` gets the decoded file, which may have held invalid bytes. */
export async function loadData(
  path: string,
  site: Site,
  settings: Settings,
  reader: Reader,
  warnAbout: (source: Source) => void,
): Promise<Value> {
  const parse = parsers.get(endingOf(path));
  if (!parse)
    throw new Mistake(`${path} is not JSON, YAML, TOML, CSV or a page`, { hint: "for its text, use #!INCLUDE_RAW" });
  const { encoding } = settings;
  const { source, data } = site.share(`data ${encoding} ${path}`, reader, (own) => {
    const source = own.text(path, { encoding });
    return { source, data: parse(source) };
  });
  warnAbout(source);
  // A mistake gathers the calls that led to it, so each caller needs its own.
  return Promise.resolve(data).catch((error) => {
    throw error instanceof Mistake ? new Mistake(error.message, { ...error.details }) : error;
  });
}
