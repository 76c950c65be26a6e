import { createRequire } from "node:module";
import type { HLJSApi } from "highlight.js";
import type { MarkedExtension } from "marked";
import { escapeHtml } from "../markup/escape.ts";
import { remember } from "../source/memo.ts";
import { languageModules } from "./highlight-languages.ts";
import type { Hooks } from "./types.ts";

// Marked renders synchronously, and only then is it known which languages a page uses.
const load = createRequire(import.meta.url);

/** Some grammars take quadratic time. Code past these sizes is generated, not read, so it stays plain. */
const longestBlock = 100_000;
const longestLine = 2_000;

export async function highlight(hooks: () => Hooks): Promise<MarkedExtension> {
  return {
    renderer: {
      code({ text, lang = "" }) {
        const code = `${hooks().code(text).replace(/\n$/, "")}\n`;
        const [name = ""] = hooks().code(lang).trim().split(/\s/, 1);
        return `<pre><code${name && ` class="language-${escapeHtml(name)}"`}>${colour(code, name)}</code></pre>\n`;
      },
    },
  };
}

const highlighters = new Map<string, HLJSApi>();

function colour(code: string, name: string): string {
  const language = languageModules.get(name.toLowerCase());
  if (!language || code.length > longestBlock || code.split("\n").some((line) => line.length > longestLine)) {
    return escapeHtml(code);
  }
  const highlighter = remember(highlighters, language, () => highlighterFor(language));
  return highlighter.highlight(code, { language, ignoreIllegals: true }).value;
}

/** A grammar uses whichever others are registered. With an instance each, no page can change another's output. */
function highlighterFor(language: string): HLJSApi {
  const highlighter = (load("highlight.js/lib/core") as HLJSApi).newInstance();
  const needed = new Set([language]);
  for (const name of needed) {
    highlighter.registerLanguage(name, load(`highlight.js/lib/languages/${name}`));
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
