import { perOwner } from "../../../base/memo.ts";
import type { Context } from "./context.ts";
import { type Node, type Tag, tagsIn } from "./liquid.ts";
import { isMarkdown } from "./site.ts";
import type { Survey } from "./survey.ts";

// Liquid pastes an include into its caller, and webby compiles it apart. Where that would show, the include's text is
// written in the caller.

/** Includes that are written in place multiply, so those nested more deeply stay files. */
const DEEPEST = 3;

const setBy = ({ name, args }: Tag) => (/^(?:assign|capture|for)$/.test(name) ? /[\w-]+/.exec(args)?.[0] : undefined);

/** The names that Liquid reads before it sets them. */
const freeNames = perOwner((nodes: readonly Node[]) => {
  const [free, own] = [new Set<string>(), new Set<string | undefined>()];
  for (const tag of tagsIn(nodes)) {
    const read = tag.args.replace(/"[^"]*"|'[^']*'/g, "").replace(setBy(tag) ?? /^/, "");
    for (const name of read.match(/(?<![\w.-])[\w-]+/g) ?? []) if (!own.has(name)) free.add(name);
    own.add(setBy(tag));
  }
  return free;
});

/** The nodes, and those of all that they include. */
function withIncludes(nodes: Node[], survey: Survey, found = new Set([nodes])): Node[][] {
  for (const { name, args } of tagsIn(nodes)) {
    const file = `${survey.site.folder("includes")}/${/\S*/.exec(args)?.[0]}`;
    const inner = name.startsWith("include") && survey.sources.has(file) && survey.nodesOf(file);
    if (inner && !found.has(inner)) withIncludes(inner, survey, found.add(inner));
  }
  return [...found];
}

/** Whether an include sets a variable that its caller reads. `caller` is all of a page, a layout or another include. */
function setsForCaller(file: string, caller: Node[], survey: Survey): boolean {
  const inside = withIncludes(survey.nodesOf(file), survey);
  const outside = withIncludes(caller, survey).filter((nodes) => !inside.includes(nodes));
  const names = inside.flatMap(tagsIn).flatMap((tag) => (tag.name !== "for" && setBy(tag)) || []);
  return names.some((name) => outside.some((nodes) => freeNames(nodes).has(name)));
}

/** Whether an include is a piece of its caller's Markdown: a few words, the definitions of links, or Markdown in HTML. */
function isPartOfMarkdown(file: string, survey: Survey): boolean {
  const { text } = survey.sourceOf(file);
  if (isMarkdown(file)) return /^ *\*?\[.+\]:|\{: *toc/m.test(text) || !text.includes("\n\n");
  const printed = text.replace(/\{%-?\s*(comment|capture)\b.*?end\1\s*-?%\}|\{%.*?%\}/gs, "").trim();
  return /^[^<{]|markdown=/.test(printed);
}

export function isInlined(file: string, { survey, at, inlined, nodes, isMarkdown }: Context): boolean {
  if (inlined.includes(file) || !survey.site.conversion.isFile(file, at)) return false;
  const isNeeded = (isMarkdown && isPartOfMarkdown(file, survey)) || setsForCaller(file, nodes, survey);
  if (isNeeded && inlined.length > DEEPEST) survey.leave("What these includes set is not seen outside them", at);
  return isNeeded && inlined.length <= DEEPEST;
}
