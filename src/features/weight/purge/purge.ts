import {
  atName,
  holdsRules,
  MAX_DEPTH,
  type Node,
  parse,
  type Rule,
  walk,
} from "../../../languages/minify/css/tree.ts";
import { type CssToken, decodeEscapes, split, trim, writeTokens } from "../../../markup/css-tokens.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { declarationsIn, descriptor, fontFacesAmong, withoutComments } from "../rules.ts";
import { type IsUsed, mayMatch, usage } from "./usage.ts";
import { mergeWords, splitWords, type Words } from "./words.ts";

/**
 * Drops the rules whose classes or ids are not among `words`, then the keyframes and font faces that nothing names.
 * All other bytes stay. Where pages load several stylesheets, `words` must hold `wordsOfStylesheet` of the others.
 */
export function purge(css: string, words: Words, keep: readonly string[] = []): string {
  const rest = purgeRules(css, usage(words, keep));
  const isNamed = usage(words, keep, [...words.values, ...valuesIn(rest)]);
  return dropRules(rest, (rule) => {
    const name = definedName(rule);
    return name === undefined || isNamed(name) ? [] : "all";
  });
}

/** The animations and fonts that the stylesheet still names once it is purged. Without `words`, all that it names. */
export function wordsOfStylesheet(css: string, words?: Words, keep: readonly string[] = []): Words {
  return mergeWords([{ values: valuesIn(words ? purgeRules(css, usage(words, keep)) : css) }]);
}

function purgeRules(css: string, isUsed: IsUsed): string {
  return dropRules(css, ({ prelude, children, offset }) => {
    if (atName(prelude)) return [];
    const selectors = split(prelude, ",");
    const unused = selectors.filter((selector) => !mayMatch(selector, isUsed));
    if (unused.length === selectors.length) return "all";
    // The whole list sets the specificity of nested rules, and one selector that a browser rejects voids the rule.
    if (unused.length === 0 || children.some(({ kind }) => kind === "rule") || !unused.every(isPlain)) return [];
    const text = selectors
      .filter((selector) => !unused.includes(selector))
      .map(writeTokens)
      .join(",")
      .trimStart();
    return [{ start: offset, end: offset + writeTokens(prelude).length, text }];
  });
}

const NAME = String.raw`-?[a-z_][\w-]*(?![\w-])`;
const PSEUDO = "hover|focus|active|visited|link|disabled|checked|empty|(?:first|last|only)-(?:child|of-type)";
const STEP = String.raw`(?:[.#]${NAME}|:(?:${PSEUDO}|:?before|:?after)(?![\w-]))`;
const COMPOUND = String.raw`(?:(?:${NAME}|\*)${STEP}*|${STEP}+)`;
const plain = new RegExp(String.raw`^${COMPOUND}(?:(?:\s*[>+~]\s*|\s+)${COMPOUND})*$`, "i");

/** Whether every browser accepts the selector. */
function isPlain(selector: readonly CssToken[]): boolean {
  const text = writeTokens(trim(selector));
  return plain.test(text) && !/:(?:before|after)./i.test(text);
}

/** Drops or edits the rules as `judge` says, and drops the conditional rules that this leaves empty. */
function dropRules(css: string, judge: (rule: Rule) => "all" | Edit[]): string {
  const sheet = parse(css);
  if (sheet.depth > MAX_DEPTH) return css;
  // Browsers ignore an `@import` that comes after a rule, and must go on doing so.
  const lastImport = sheet.nodes.findLast(
    (node) => node.kind === "statement" && /^@(?:import|namespace)$/.test(atName(node.tokens) ?? ""),
  );

  const visit = (nodes: readonly Node[], nested: boolean): { edits: Edit[]; emptied: boolean } => {
    const edits: Edit[] = [];
    let dropped = 0;
    for (const [index, node] of nodes.entries()) {
      if (node.kind !== "rule" || !node.end || node.prelude.length === 0) continue;
      if (node.offset < (lastImport?.offset ?? 0) || (!nested && isStray(nodes[index - 1]))) continue;
      const at = atName(node.prelude);
      const own = judge(node);
      const inner = own !== "all" && (!at || holdsRules(node)) ? visit(node.children, nested || !at) : undefined;
      // Even an empty layer has its place in the order of layers.
      if (own === "all" || (inner?.emptied && at && at !== "@layer")) {
        edits.push({ start: node.offset, end: node.end, text: "" });
        dropped++;
      } else for (const edit of [...own, ...(inner?.edits ?? [])]) edits.push(edit);
    }
    return { edits, emptied: dropped > 0 && dropped === nodes.length };
  };
  return splice(css, visit(sheet.nodes, false).edits);
}

/** A browser reads a stray `}` or `;` as part of the next rule's selector. Without that rule it would spoil another. */
function isStray(node: Node | undefined): boolean {
  if (node?.kind === "statement") return !atName(node.tokens);
  return node?.kind === "declaration" || (node?.kind === "verbatim" && !node.text.startsWith("/*"));
}

const nameIn = (tokens: readonly CssToken[]) => decodeEscapes(withoutComments(tokens));

function definedName(rule: Rule): string | undefined {
  const at = atName(rule.prelude) ?? "";
  if (/^@(?:-\w+-)?keyframes$/.test(at)) return nameIn(rule.prelude.slice(1));
  return at === "@font-face" ? nameIn(descriptor(rule, "font-family")) : undefined;
}

function valuesIn(css: string): string[] {
  const nodes = [...walk(parse(css).nodes)];
  const inFaces = new Set(fontFacesAmong(nodes).flatMap(({ children }) => children));
  return declarationsIn(nodes)
    .filter((node) => /font|animation|^--|^initial-value$/i.test(node.name) && !inFaces.has(node))
    .flatMap(({ value }) => splitWords(nameIn(value)));
}
