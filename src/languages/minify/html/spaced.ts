import { lazy, perOwner, remember, TextCache } from "../../../base/memo.ts";
import { namesSetBy, selectorsIn, setsSpace } from "../script-spacing.ts";
import { keepsSpace, scanSheet } from "../spacing.ts";
import type { MinifyOptions } from "../types.ts";
import { hasLines, matcher, parseSelectors, type Selector, signatureOf } from "./selectors.ts";
import { attributeOf, childrenOf, elementsOf, hasPlaceholder, type TreeNode, textOf } from "./tree.ts";

/** What browsers show with its white space or do not read as markup, and diagram source, which scripts read. */
const builtIn = lazy(() =>
  parseSelectors(
    "pre,listing,xmp,plaintext,textarea,script,style,iframe,noembed,noframes,svg title,svg desc,[contenteditable],.mermaid",
  ),
);

/** Each selector is tried on each element. Past this many trials, all white space is kept instead. */
const mostTrials = 2_000_000;

const selectorLists = new TextCache<Selector[]>();
const sheets = new TextCache<string[]>();
const scripts = new TextCache<string[]>();

function declaresSpace(element: TreeNode): boolean {
  if (!element.attrs?.some(({ name }) => name === "style" || name.endsWith("space"))) return false;
  const style = attributeOf(element, "style");
  if (style && (keepsSpace(style) || (hasPlaceholder(style) && style.split(";").some(mayDeclareLater)))) return true;
  return (attributeOf(element, "xml:space") ?? attributeOf(element, "space")) === "preserve";
}

const mayDeclareLater = (declaration: string) => hasPlaceholder(declaration.replace(/(?<!white-space\s*):.*/s, ""));

/** All of the page's scripts and event handlers. */
export const codeOf = perOwner((elements: readonly TreeNode[]): string => {
  const code: string[] = [];
  const addHandler = ({ name, value }: { name: string; value: string }) => name.startsWith("on") && code.push(value);
  elements.forEach((element) => {
    if (element.nodeName === "script") code.push(textOf(element));
    else element.attrs?.forEach(addHandler);
  });
  return code.join(";");
});

/** The class and attribute names that the page's code seems to set. */
export const scriptedNames = (code: string, { scripted = [] }: MinifyOptions): Set<string> =>
  new Set([...namesSetBy(code), ...scripted]);

/** The selectors that keep white space, from the page's own styles and scripts and from the files that it links. */
export function authoredSelectors(elements: readonly TreeNode[], { spacedSelectors = [] }: MinifyOptions): string[] {
  const styles = elements.filter(({ nodeName }) => nodeName === "style").map(textOf);
  const code = codeOf(elements);
  return [
    ...styles.flatMap((css) => sheets.get(css, () => scanSheet(css).selectors)),
    ...scripts.get(code, () => selectorsIn(code)),
    ...spacedSelectors,
  ];
}

interface Visit {
  node: TreeNode;
  /** For each selector, how many of its steps the ancestors have matched. */
  progress: readonly number[];
  inherited: boolean;
  /** The element whose shadow tree the node is in. */
  host?: TreeNode;
}

/** Tries each selector's next step on an element. The progress is the same array if none has advanced. */
function step(selectors: readonly Selector[], { node, progress }: Visit, scripted: ReadonlySet<string>) {
  const matches = matcher(node, scripted);
  let isMatch = false;
  const next = selectors.map((selector, i) => {
    const at = progress[i] ?? 0;
    if (!selector[at] || !matches(selector[at])) return at;
    isMatch ||= at === selector.length - 1;
    return at + 1;
  });
  return { progress: next.every((at, i) => at === progress[i]) ? progress : next, isMatch };
}

/** The nodes whose white space may show or be read. It may hold too many, but should never hold too few. */
export function spacedNodes(root: TreeNode, options: MinifyOptions): Set<TreeNode> {
  const elements = elementsOf(root);
  const code = codeOf(elements);
  const scripted = scriptedNames(code, options);
  const authored = authoredSelectors(elements, options).flatMap((text) =>
    selectorLists.get(text, () => parseSelectors(text)),
  );
  const selectors = [...builtIn(), ...authored];
  const byLines = authored.filter((selector) => selector.at(-1)?.needsLines).length;

  // Fragments and templates end up under ancestors that cannot be seen from here.
  const atStart = selectors.map(() => 0);
  const anywhere = selectors.map((selector, i) => (i < builtIn().length ? 0 : selector.length - 1));
  const around = root.nodeName === "#document-fragment" ? [{ nodeName: "html" }, { nodeName: "body" }] : [];
  const everything =
    authored.length * elements.length > mostTrials ||
    setsSpace(code) ||
    around.some((node) => authored.some((selector) => selector.every(matcher(node, scripted))));

  // Most elements are like many others, and under ancestors that matched as much.
  const steps = perOwner((_: Visit["progress"]) => new Map<string, ReturnType<typeof step>>());
  const spaced = new Set<TreeNode>();
  const visits: Visit[] = [{ node: root, progress: options.fragment ? anywhere : atStart, inherited: everything }];
  for (const visit of visits) {
    const { node } = visit;
    let { progress, inherited, host } = visit;
    if (spaced.has(node)) continue;
    if (node.attrs && !inherited) {
      const signature = signatureOf(node) + (byLines > 0 && hasLines(node) ? "\n" : "");
      const next = remember(steps(progress), signature, () => step(selectors, visit, scripted));
      progress = next.progress;
      inherited = next.isMatch || declaresSpace(node);
    }
    // A script may put a template's contents anywhere.
    inherited ||=
      authored.length > byLines && node.content !== undefined && attributeOf(node, "shadowrootmode") === undefined;
    if (inherited) spaced.add(node).add(node.content ?? node);
    // A host's children inherit their styles from the slot that shows them.
    if (inherited && host && node.nodeName === "slot") visits.push({ node: host, progress, inherited });
    if (node.content) [progress, host] = [anywhere, node.parentNode ?? undefined];
    childrenOf(node).forEach((child) => {
      if (child.attrs) visits.push({ node: child, progress, inherited, host });
    });
  }
  return spaced;
}
