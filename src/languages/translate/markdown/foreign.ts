import { lazy } from "../../../base/memo.ts";
import { anyOf, isIndentedCode, MARKDOWN_CODE, MARKDOWN_COMMENT } from "../../../markup/markdown-source.ts";

/** Other tools' syntax. It is valid Markdown, so it would be published as text. End tags are passed over. */
const kinds = {
  shortcode: {
    pattern: /\{\{[<%] *\w(?:(?!\{\{).){0,500}?(?:[>%]\}\}|$)/,
    name: "a Hugo shortcode",
    instead: "use a macro or a component",
  },
  liquid: {
    pattern:
      /\{%-? *(?!end)[a-z](?:(?!\{%).){0,500}?%\}|\{\{-? *(?:(?:site|page|post|include)\.|[^{}|\n]+\| *[a-z])[^{}\n]*\}\}/,
    name: "a Liquid tag",
    instead: "use a macro",
  },
  admonition: {
    pattern: /(?<=^[ \t]*)(?:!!!|\?\?\?\+?) [A-Za-z-]+(?: inline(?: end)?)?(?: ".*")?(?=[ \t]*$)/,
    name: "an MkDocs admonition",
    instead: "use an alert such as > [!NOTE]",
  },
  embed: {
    pattern: /!\[\[[^[\]\n]+\]\](?![([])/,
    name: "a wiki embed",
    instead: "use ![](path) or #!INCLUDE(path)",
  },
};

const MAY_BE_FOREIGN = /\{[{%]|!!! |\?\?\?[+ ]|!\[\[/;
const LITERAL = /<(?<literal>script|style|pre|code|textarea|template)[\s>][\s\S]*?(?:<\/\k<literal>|(?![\s\S]))/;
const FORMULA = /\$\$[^$]+\$\$|\$[^\s$][^$\n]*(?<!\s)\$/;

const scanner = lazy(() => {
  const named = Object.entries(kinds).map(([key, { pattern }]) => new RegExp(`(?<${key}>${pattern.source})`));
  return anyOf([...named, ...MARKDOWN_CODE, MARKDOWN_COMMENT, LITERAL, FORMULA]);
});

/** A warning for each tag of another tool that stands in prose. */
export function* foreignTags(text: string): Generator<{ message: string; offset: number; hint: string }> {
  if (!MAY_BE_FOREIGN.test(text)) return;
  for (const { 0: tag, groups, index } of text.matchAll(scanner())) {
    const [, kind] = Object.entries(kinds).find(([key]) => groups?.[key]) ?? [];
    if (!kind || isIndentedCode(text, index)) continue;
    const hint = `${kind.instead}; if it is meant as text, put it in code or start it with a backslash`;
    yield { message: `${tag} is ${kind.name}, which stays text`, offset: index, hint };
  }
}
