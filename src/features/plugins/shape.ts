import { Mistake } from "../../base/diagnostic.ts";
import { oneOf, suggest } from "../../base/suggest.ts";
import { NAME } from "../../template/cursor.ts";
import type { Plugin } from "./api.ts";
import { describeValue, isRecord } from "./data.ts";

const PARTS = ["filters", "functions", "translators", "outputs"];
const TRANSLATOR_PARTS = ["endings", "becomes", "translate"];
const LANGUAGES = ["html", "css", "js", "xml", "json"];
const WHOLE_NAME = new RegExp(`^(?:${NAME.source})$`, "u");

const wrong = (path: string, wanted: string, value: unknown, hint?: string) =>
  new Mistake(`has the wrong shape: ${path} must be ${wanted}, but is ${describeValue(value)}`, { hint });

function recordAt(path: string, value: unknown, keys?: string[]): Record<string, unknown> {
  if (!isRecord(value)) throw wrong(path, "an object", value);
  const unknown = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (!keys || unknown === undefined) return value;
  throw new Mistake(`has the wrong shape: ${path} has the unknown key ${unknown}`, {
    hint: suggest(unknown, keys) ?? `try ${oneOf(keys)}`,
  });
}

function checkFunction(path: string, value: unknown): void {
  if (typeof value !== "function") throw wrong(path, "a function", value);
}

function checkTranslator(name: string, value: unknown): void {
  if (!/^[a-z][a-z\d_]*$/.test(name)) {
    const hint = "use a to z in lower case, then also digits and _";
    throw new Mistake(`cannot name a translator ${JSON.stringify(name)}`, { hint });
  }
  if ([...LANGUAGES, "text", "none", "outline"].includes(name)) {
    const message = `cannot name a translator ${name}, which filetype or filter takes to mean something else`;
    throw new Mistake(message, { hint: "give it another name, and keep its endings" });
  }
  const path = `translators.${name}`;
  const { endings, becomes, translate } = recordAt(path, value, TRANSLATOR_PARTS);
  if (!Array.isArray(endings)) throw wrong(`${path}.endings`, "a list", endings);
  for (const ending of endings) {
    if (typeof ending === "string" && /^[^\s./\\]+$/.test(ending) && ending === ending.toLowerCase()) continue;
    const hint = "write an ending in lower case, with no dot";
    throw new Mistake(`has the wrong shape: ${path}.endings holds ${JSON.stringify(ending)}`, { hint });
  }
  if (!LANGUAGES.includes(becomes as string)) {
    const wanted = oneOf(LANGUAGES.map((each) => `"${each}"`));
    throw new Mistake(`has the wrong shape: ${path}.becomes must be ${wanted}`);
  }
  checkFunction(`${path}.translate`, translate);
}

/** The plugin that a module exports. */
export function pluginOf(module: { default?: unknown }): Plugin {
  if (!isRecord(module.default))
    throw wrong("its default export", "an object", module.default, "write export default { filters: { … } }");
  const plugin = recordAt("its default export", module.default, PARTS);
  for (const kind of ["filter", "function"]) {
    for (const [name, value] of Object.entries(recordAt(`${kind}s`, plugin[`${kind}s`] ?? {}))) {
      const hint = "use letters, digits, _ and -, and start with a letter";
      if (!WHOLE_NAME.test(name)) throw new Mistake(`cannot name a ${kind} ${JSON.stringify(name)}`, { hint });
      checkFunction(`${kind}s.${name}`, value);
    }
  }
  for (const [name, value] of Object.entries(recordAt("translators", plugin.translators ?? {})))
    checkTranslator(name, value);
  if (plugin.outputs !== undefined) checkFunction("outputs", plugin.outputs);
  return plugin;
}
