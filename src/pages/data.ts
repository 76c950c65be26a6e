import { query } from "../engine/query.ts";
import type { Value } from "../macros/values.ts";
import type { RenderContext } from "../render/context.ts";
import { parseCsv } from "../source/csv.ts";
import { parseJson } from "../source/data.ts";
import { Mistake, type Source } from "../source/diagnostic.ts";
import { endingOf } from "../source/paths.ts";
import { andThen, type Maybe } from "../source/promises.ts";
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
