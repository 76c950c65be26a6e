import type { HLJSApi } from "highlight.js";
import { loadLibrary } from "../../../base/library.ts";
import { remember } from "../../../base/memo.ts";
import { languageModules } from "./highlight-languages.ts";
import { hasLongLine } from "./lines.ts";

/** Some grammars take quadratic time. Code past these sizes is generated, not read, so it stays plain. */
const longestBlock = 100_000;
const longestLine = 2_000;

const highlighters = new Map<string, HLJSApi>();

/** The code as HTML with the classes of highlight.js, or nothing if it stays plain. */
export function highlight(code: string, name: string): string | undefined {
  const language = languageModules.get(name.toLowerCase());
  if (!language || code.length > longestBlock || hasLongLine(code, longestLine + 1)) {
    return undefined;
  }
  const highlighter = remember(highlighters, language, () => highlighterFor(language));
  return highlighter.highlight(code, { language, ignoreIllegals: true }).value;
}

/** A grammar uses whichever others are registered. With an instance each, no page can change another's output. */
function highlighterFor(language: string): HLJSApi {
  const highlighter = (loadLibrary("highlight.js/lib/core") as HLJSApi).newInstance();
  const needed = new Set([language]);
  for (const name of needed) {
    // Rendering is synchronous, and only then is it known which languages a page uses.
    highlighter.registerLanguage(name, loadLibrary(`highlight.js/lib/languages/${name}`));
    for (const embedded of embeddedLanguages(highlighter.getLanguage(name))) {
      needed.add(languageModules.get(embedded) ?? name);
    }
  }
  return highlighter;
}

function* embeddedLanguages(grammar: unknown): Generator<string> {
  // The rules of a grammar refer to each other in circles.
  const parts = new Set([grammar]);
  for (const part of parts) {
    if (typeof part !== "object" || part === null) continue;
    if ("subLanguage" in part) yield* [part.subLanguage as string | string[]].flat();
    for (const child of Object.values(part)) parts.add(child);
  }
}
