import { parseCsv } from "../../base/data/csv.ts";
import { parseJson } from "../../base/data/data.ts";
import { parseToml } from "../../base/data/toml.ts";
import { parseYaml } from "../../base/data/yaml.ts";
import { Mistake, type Source } from "../../base/diagnostic.ts";
import { endingOf } from "../../base/paths.ts";
import { andThen, type Maybe } from "../../base/promises.ts";
import { query } from "../../engine/query.ts";
import type { Value } from "../../template/values.ts";
import type { RenderContext } from "../render/context.ts";

const parsers = new Map<string, (source: Source) => Value | Promise<Value>>([
  ["json", parseJson],
  ["yaml", parseYaml],
  ["yml", parseYaml],
  ["csv", parseCsv],
  ["tsv", parseCsv],
  ["toml", (source) => parseToml(source).data],
]);

export const isData = (path: string): boolean => parsers.has(endingOf(path));

/** The decoded file comes too, as it may have held invalid bytes. */
const dataQuery = query<[path: string, encoding?: string], { source: Source; data: Value }>({
  name: "data",
  keep: "build",
  run([path, encoding], { reader }) {
    const parse = parsers.get(endingOf(path));
    if (!parse)
      throw new Mistake(`${path} is not JSON, YAML, TOML, CSV or a page`, { hint: "for its text, use #!INCLUDE_RAW" });
    const source = reader.text(path, { encoding });
    return andThen(parse(source), (data) => ({ source, data }));
  },
});

export const loadData = (path: string, context: RenderContext): Maybe<Value> =>
  andThen(context.work.ask(dataQuery, [path, context.options.settings.encoding]), ({ source, data }) => {
    context.warnAbout(source);
    return data;
  });
