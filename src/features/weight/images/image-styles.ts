import { atName, holdsRules, MAX_DEPTH, type Node, parse } from "../../../languages/minify/css/tree.ts";
import { matcher, parseSelectors, type Selector } from "../../../languages/minify/html/selectors.ts";
import { decodeEscapes, writeTokens } from "../../../markup/css-tokens.ts";
import { valueOfAttribute } from "../../../markup/tags.ts";
import { declarationsIn, withoutComments } from "../rules.ts";
import { ancestorsOf, type Element } from "./elements.ts";

const ZERO = /^(?:0(?:px)?|none|\s)+$/;

/** What a declaration can do to an image's box, on the image or on an element around it. */
const effects = {
  /** Its children may be flex items. */
  flex: (name, value) => name === "display" && /flex|box|contents|inherit|var\(/.test(value),
  /** Its width, or that of its children, may follow from what they hold. */
  shrinksToFit: (name, value) =>
    (name === "display" && !/^(?:block|none|inline|list-item|flow-root)$/.test(value)) ||
    (name === "float" && value !== "none") ||
    (name === "position" && /absolute|fixed|var\(/.test(value)) ||
    (/width$|inline-size$/.test(name) && /-content/.test(value)),
  /** It sets what a `srcset` needs to set, or shows more of the pixels than its width suggests. */
  conflicts: (name, value) =>
    /^(?:aspect-ratio|contain|contain-intrinsic-.*|content|content-visibility|all|zoom|object-view-box)$/.test(name) ||
    (name === "object-fit" && !/^(?:fill|contain|cover)$/.test(value)),
  pixelated: (name, value) => name === "image-rendering" && /pixelated|crisp/.test(value),
  /** Its width may follow from its height, or be its natural one in spite of a `width` attribute. */
  derivedWidth: (name, value) =>
    (/^(?:(?:min-|max-)?(?:height|block-size)|min-width|min-inline-size)$/.test(name) &&
      value !== "auto" &&
      !ZERO.test(value)) ||
    (/^(?:(?:min-|max-)?(?:width|inline-size))$/.test(name) &&
      /auto|initial|unset|inherit|-content|var\(/.test(value)) ||
    (/^(?:justify|align|place)-self$/.test(name) && value.includes("stretch")),
  cropped: (name, value) => name === "object-fit" && value === "cover",
  /** As a flex item, it may shrink below its natural size or grow from less. */
  flexible: (name, value) =>
    /^(?:-webkit-)?flex(?:-basis)?$|^overflow|^min-(?:width|height|inline-size|block-size)$/.test(name) &&
    value !== "none",
  absoluteWidth: (name, value) =>
    /^(?:width|inline-size)$/.test(name) && value !== "auto" && !/^(?:100|\d\d?(?:\.\d*)?)%$/.test(value),
  sideMargins: (name, value) =>
    /^margin(?!-top|-bottom|-block)/.test(name) && !ZERO.test(value.replaceAll("auto", "0")),
  relativeWidth: (name, value) => /^(?:width|inline-size)$/.test(name) && value.includes("%"),
  /** It narrows with the window. */
  fluid: (name, value) => /^(?:max-)?(?:width|inline-size)$/.test(name) && /%|vw/.test(value),
  /** It may be wider than the window, though another rule makes it fluid. */
  unbounded: (name, value) =>
    /^max-(?:width|inline-size)$/.test(name) && !/^(?:100|\d\d?(?:\.\d*)?)(?:%|vw)$/.test(value),
  borderBox: (name, value) => name.endsWith("box-sizing") && value !== "content-box",
  padded: (name, value) => /^(?:padding|border)(?!.*(?:radius|color|collapse|spacing))/.test(name) && !ZERO.test(value),
} satisfies Record<string, (name: string, value: string) => boolean>;

export type Effect = keyof typeof effects;

/** What a stylesheet may do to images. It is plain data, so that it can be cached. */
export interface ImageStyles {
  rules: { selectors: Selector[]; effects: Effect[] }[];
  attributeTests: AttributeTest[];
  /** Whether it imports a sheet that cannot be read and may lay out the page. */
  incomplete: boolean;
  ignoresOrientation: boolean;
}

/** `[name]` or `[name*="value"]` in a selector that may match an image. */
export interface AttributeTest {
  name: string;
  value: string;
}

const attributeTest = /\[\s*(src|srcset|sizes|loading|style|width)\s*(?:[~|^$*]?=\s*\\?["']?([^\]"'\\]{1,200})|\])/gi;
/** What stands before a test that is for another element, as in `iframe[src]`. */
const otherElement = /(?<![\w.#:-])(?!img$)[\w-]+$/i;

export const attributeTestsIn = (text: string): AttributeTest[] =>
  [...text.matchAll(attributeTest)]
    .filter(({ index }) => !otherElement.test(text.slice(Math.max(0, index - 100), index)))
    .map(([, name = "", value = ""]) => ({ name: name.toLowerCase(), value: value.trim().toLowerCase() }));

/** Files from other sites cannot be read. Those for fonts, icons, animation, maths and code lay out no images. */
export const mayLayOut = (url: string): boolean =>
  !/font|icon|typekit|animate|\baos\b|highlight|prism|katex|mathjax|normalize/i.test(url);

/** Whether these styles may have a browser ignore the EXIF orientation that a copy has built in. */
export const ignoresOrientation = (text: string): boolean => /image-orientation\s*:(?!\s*from-image)/i.test(text);

function effectsOf(nodes: readonly Node[]): Effect[] {
  const pairs = declarationsIn(nodes).map(({ name, value }) => {
    const text = withoutComments(value).toLowerCase();
    return [decodeEscapes(name).toLowerCase(), text.replace(/!\s*important/, "").trim()] as const;
  });
  return (Object.keys(effects) as Effect[]).filter((effect) => pairs.some((pair) => effects[effect](...pair)));
}

/** The sheets that this one imports from the site need summaries of their own. */
export function imageStylesOf(css: string): ImageStyles {
  const { nodes, depth } = parse(css);
  const styles: ImageStyles = {
    rules: [],
    attributeTests: [],
    incomplete: depth > MAX_DEPTH,
    ignoresOrientation: ignoresOrientation(css),
  };
  const visit = (nodes: readonly Node[], selector?: string, isConditional = false) => {
    const found = selector ? effectsOf(nodes) : [];
    if (isConditional && found.includes("fluid")) found.push("unbounded");
    if (selector && found.length > 0) styles.rules.push({ selectors: parseSelectors(selector), effects: found });
    for (const node of nodes) {
      if (node.kind === "statement" && atName(node.tokens) === "@import") {
        const remote = /["'(]\s*((?:https?:)?\/\/.*)/i.exec(writeTokens(node.tokens))?.[1];
        if (remote && mayLayOut(remote)) styles.incomplete = true;
      }
      if (node.kind !== "rule") continue;
      if (holdsRules(node))
        visit(node.children, selector, isConditional || /min-|print|>/i.test(writeTokens(node.prelude)));
      if (atName(node.prelude)) continue;
      const own = withoutComments(node.prelude);
      styles.attributeTests.push(...attributeTestsIn(own));
      visit(node.children, own, isConditional);
    }
  };
  if (!styles.incomplete) visit(nodes);
  return styles;
}

/**
 * Every effect that may reach the element, at any window size and in any state.
 * `scripted` holds the classes that a script may give it.
 */
export function effectsOn(
  element: Element,
  sheets: readonly ImageStyles[],
  scripted: ReadonlySet<string>,
): Set<Effect> {
  const matcherOf = ({ tag }: Element, names: ReadonlySet<string>) =>
    matcher(
      {
        nodeName: tag.name,
        attrs: tag.attributes.map(({ name }) => ({ name, value: valueOfAttribute(tag, name) ?? "" })),
      },
      names,
    );
  const isSubject = matcherOf(element, scripted);
  const ancestors = ancestorsOf(element).map((ancestor) => matcherOf(ancestor, scripted));
  const matches = (selector: Selector) =>
    selector.every((step, index) =>
      index === selector.length - 1 ? isSubject(step) : ancestors.some((isAncestor) => isAncestor(step)),
    );
  const found = new Set(effectsOf(parse(valueOfAttribute(element.tag, "style") ?? "").nodes));
  for (const { rules } of sheets) {
    for (const rule of rules) {
      if (rule.effects.every((effect) => found.has(effect)) || !rule.selectors.some(matches)) continue;
      for (const effect of rule.effects) found.add(effect);
    }
  }
  return found;
}

/** Quicker than `effectsOn`, as few rules have any one effect. */
export function hasEffect(element: Element, sheets: readonly ImageStyles[], effect: Effect): boolean {
  const narrowed = sheets.map((sheet) => ({
    ...sheet,
    rules: sheet.rules.filter((rule) => rule.effects.includes(effect)),
  }));
  return effectsOn(element, narrowed, new Set()).has(effect);
}
