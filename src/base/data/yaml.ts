import type * as Yaml from "js-yaml";
import { Mistake, type Source } from "../diagnostic.ts";
import { loadLibrary } from "../library.ts";
import { limits } from "../limits.ts";
import { lazy } from "../memo.ts";
import { quietly } from "../quietly.ts";
import { TextError } from "../text-error.ts";
import { type Data, FENCE_HINT, keysIn, NO_BREAK_HINT, tableOf } from "./data.ts";
import { parseSimpleYaml } from "./simple-yaml.ts";
import { withNumberSignsQuoted, withWrappedValuesIndented } from "./yaml-slips.ts";

const library = lazy(() => {
  const yaml: typeof Yaml = loadLibrary("js-yaml");
  /** A number that would not print as it was typed, such as `1.10` or `007`, stays text. */
  const asTyped = (tag: Yaml.ScalarTagDefinition<number>) =>
    yaml.defineScalarTag<number | string>(tag.tagName, {
      ...tag,
      resolve(text, isExplicit, name) {
        const value = tag.resolve(text, isExplicit, name);
        return typeof value === "number" && !isExplicit && String(value) !== text ? text : value;
      },
    });
  const inOrder = yaml.defineMappingTag<Map<string, unknown>, Record<string, unknown>>(yaml.mapTag.tagName, {
    create: () => new Map(),
    addPair(pairs, key, value) {
      if (typeof key === "object" && key !== null) return "a key cannot be a list or a table";
      pairs.set(String(key), value);
      return "";
    },
    has: (pairs, key) => pairs.has(String(key)),
    finalize: (pairs) => tableOf([...pairs]),
    keys: keysIn,
    get: yaml.mapTag.get,
    identify: yaml.mapTag.identify,
  });
  return {
    yaml,
    schema: yaml.CORE_SCHEMA.withTags(asTyped(yaml.intCoreTag), asTyped(yaml.floatCoreTag), yaml.mergeTag, inOrder),
  };
});

function hintFor(line: string): string | undefined {
  if (/^[ -]*[\w-]+ *= /.test(line)) return "write key: value, with a colon";
  if (line.startsWith("```")) return FENCE_HINT;
  if (/^ *\t/.test(line)) return "indent with spaces, not tabs";
  if (/^[ -]*[\w-]+:[^\s/]/.test(line)) return "put a space after the colon";
  const [, key, value] = /^\s*([^:]+):\s+(\S.*)$/.exec(line) ?? [];
  if (!value || !/: |:$|^[@`*&!%[{]|^["'].*["'].*\S|\\/.test(value)) return undefined;
  return `put the value in quotes: ${key}: '${value.replace(/^"(.*)"$/, "$1").replaceAll("'", "''")}'`;
}

/** No-break spaces where YAML needs plain ones: in indentation, or after a dash or a key. Text copied from a page has them. */
const NO_BREAK = /(?<=^[ \u00a0-]{0,99}(?:[^\s:][^\n:]{0,99}:)?)\u00a0/gm;

/** The parser often stops a line or more after the slip, so the line before its place is a suspect too. */
function explain(text: string, position: number): { offset: number; hint?: string } {
  const start = text.lastIndexOf("\n", position - 1) + 1;
  const line = text.slice(start).split("\n", 1)[0] as string;
  const space = [...text.slice(0, start + line.length).matchAll(NO_BREAK)].at(-1);
  if (space && shapeOf(text.replace(NO_BREAK, " "))) return { offset: space.index, hint: NO_BREAK_HINT };
  const hint = hintFor(line) ?? (line.includes("\u00a0") ? NO_BREAK_HINT : undefined);
  if (hint || start === 0) return { offset: position, hint };
  const above = text.slice(0, start).trimEnd();
  const offset = above.lastIndexOf("\n") + 1;
  const earlier = /: +["'](?:.*[^"'])?$/.test(above.slice(offset)) ? "close the quotes" : hintFor(above.slice(offset));
  // That line is to blame only if the rest reads well without it.
  return earlier && shapeOf(text.slice(0, offset) + text.slice(start))
    ? { offset, hint: earlier }
    : { offset: position };
}

const load = (text: string) => library().yaml.loadAll(text, { schema: library().schema }) as Data[];

/** The data without its white space, for comparing. Nothing if the text is not YAML. */
function shapeOf(text: string): string | undefined {
  const documents = quietly(() => load(text));
  return documents && !isEndless(documents) ? JSON.stringify(documents).replace(/\s|\\n/g, "") : undefined;
}

/** A no-break space may also leave valid YAML that means something else. */
function warnOfNoBreak(source: Source, text: string, start: number): void {
  const offset = text.includes("\u00a0") ? text.search(NO_BREAK) : -1;
  const meant = offset >= 0 && shapeOf(text.replace(NO_BREAK, " "));
  if (!meant || meant === shapeOf(text)) return;
  const details = { at: { source, offset: start + offset }, hint: NO_BREAK_HINT };
  source.warnings = [...(source.warnings ?? []), new Mistake("YAML reads this space as part of the text", details)];
}

/** Aliases can make a short text stand for billions of values, or for one that holds itself. */
function isEndless(data: Data, depth = 0, count = { left: limits.yamlValues }): boolean {
  if (--count.left < 0 || depth > limits.nesting * 2) return true;
  return (
    typeof data === "object" && data !== null && Object.values(data).some((each) => isEndless(each, depth + 1, count))
  );
}

/** Reads YAML as its author meant it. An error is about the text as it was typed. */
function loadMended(text: string): Data[] {
  const quoted = withNumberSignsQuoted(text);
  return quietly(() => load(quoted)) ?? quietly(() => load(withWrappedValuesIndented(quoted))) ?? load(text);
}

/** The YAML between two offsets of a file. Dates stay text, so that no time zone can move them. */
export function parseYaml(source: Source, start = 0, end = source.text.length): Data {
  const text = source.text.slice(start, end);
  const simple = parseSimpleYaml(text);
  if (simple) return simple;
  try {
    const documents = loadMended(text);
    if (text.includes("&") && isEndless(documents)) {
      const at = { source, offset: start + text.indexOf("&") };
      throw new Mistake(`the aliases in this YAML grow past the limit of ${limits.yamlValues} values`, { at });
    }
    warnOfNoBreak(source, text, start);
    return documents.length > 1 ? documents : (documents[0] ?? null);
  } catch (error) {
    if (error instanceof TextError)
      throw new Mistake(error.message, { at: { source, offset: start + error.offset }, hint: error.hint });
    if (!(error instanceof library().yaml.YAMLException)) throw error;
    const { offset, hint } = explain(text, Math.min(error.mark?.position ?? 0, text.trimEnd().length));
    throw new Mistake(`bad YAML: ${error.reason}`, { at: { source, offset: start + offset }, hint });
  }
}
