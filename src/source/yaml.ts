import { createRequire } from "node:module";
import type * as Yaml from "js-yaml";
import { type Data, NO_BREAK_HINT } from "./data.ts";
import { Mistake, type Source } from "./diagnostic.ts";
import { limits } from "./limits.ts";
import { lazy } from "./memo.ts";
import { parseSimpleYaml } from "./simple-yaml.ts";

const library = lazy(() => {
  const yaml: typeof Yaml = createRequire(import.meta.url)("js-yaml");
  /** A number that would not print as it was typed, such as `1.10` or `007`, stays text. */
  const asTyped = (tag: Yaml.ScalarTagDefinition<number>) =>
    yaml.defineScalarTag<number | string>(tag.tagName, {
      ...tag,
      resolve(text, isExplicit, name) {
        const value = tag.resolve(text, isExplicit, name);
        return typeof value === "number" && !isExplicit && String(value) !== text ? text : value;
      },
    });
  return {
    yaml,
    schema: yaml.CORE_SCHEMA.withTags(asTyped(yaml.intCoreTag), asTyped(yaml.floatCoreTag), yaml.mergeTag),
  };
});

function hintFor(line: string): string | undefined {
  if (line.includes("\u00a0")) return NO_BREAK_HINT;
  if (/^ *\t/.test(line)) return "indent with spaces, not tabs";
  if (/^[\w-]+:[^\s/]/.test(line)) return "put a space after the colon";
  const [, key, value] = /^\s*([^:]+):\s+(\S.*)$/.exec(line) ?? [];
  if (!value || !/: |:$|^[@`*&!%[{]|^["'].*["'].*\S|\\/.test(value)) return undefined;
  return `put the value in quotes: ${key}: '${value.replace(/^"(.*)"$/, "$1").replaceAll("'", "''")}'`;
}

/** Aliases can make a short text stand for billions of values, or for one that holds itself. */
function isEndless(data: Data, depth = 0, count = { left: limits.yamlValues }): boolean {
  if (--count.left < 0 || depth > limits.nesting * 2) return true;
  return (
    typeof data === "object" && data !== null && Object.values(data).some((each) => isEndless(each, depth + 1, count))
  );
}

/** The YAML between two offsets of a file. Dates stay text, so that no time zone can move them. */
export function parseYaml(source: Source, start = 0, end = source.text.length): Data {
  const text = source.text.slice(start, end);
  const simple = parseSimpleYaml(text);
  if (simple) return simple;
  const { yaml, schema } = library();
  try {
    const documents = yaml.loadAll(text, { schema }) as Data[];
    if (text.includes("&") && isEndless(documents)) {
      const at = { source, offset: start + text.indexOf("&") };
      throw new Mistake(`the aliases in this YAML grow past the limit of ${limits.yamlValues} values`, { at });
    }
    return documents.length > 1 ? documents : (documents[0] ?? null);
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const position = Math.min(error.mark?.position ?? 0, text.trimEnd().length);
    const line = text.slice(text.lastIndexOf("\n", position - 1) + 1).split("\n", 1)[0] as string;
    throw new Mistake(`bad YAML: ${error.reason}`, { at: { source, offset: start + position }, hint: hintFor(line) });
  }
}
