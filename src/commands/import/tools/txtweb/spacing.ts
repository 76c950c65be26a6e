import { attributesOf, type Element } from "../../../../languages/translate/txtweb-parse.ts";
import type { Written } from "../../syntax.ts";

/**
 * webby source, and whether each of its ends is a block. txtweb puts nothing between elements, so lines may be broken
 * only beside a block, where white space does not show.
 */
export interface Markup {
  written: Written;
  startsBlock?: boolean;
  endsBlock?: boolean;
}

const BLOCKS = new Set(
  `address article aside base blockquote body caption col colgroup dd details div dl dt fieldset figcaption figure
  footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li link main menu meta nav ol optgroup option p pre
  search section summary table tbody td tfoot th thead title tr ul`.split(/\s+/),
);

/** Tells the blocks, less those that the site's styles may make inline or preformatted. */
export class Blocks {
  /** Tags, `.classes`, `#ids` or `*`. */
  readonly #restyled = new Set<string>();

  addStyles(css: string): void {
    for (const rule of css.split("}")) {
      const [declarations = "", selectors = ""] = rule.split("{").reverse();
      if (!restyles(declarations)) continue;
      for (const selector of selectors.replace(/^[\s\S]*(?:\*\/|;)/, "").split(",")) {
        const compounds = selector.trim().split(/[\s>+~]+/);
        const [subject = "*"] = /^[.#]?[\w-]+/.exec(compounds.at(-1) ?? "") ?? [];
        if (!/:(?:before|after)\s*$/.test(selector)) this.#restyled.add(subject.toLowerCase());
      }
    }
  }

  has(element: Element): boolean {
    const tag = element.name.toLowerCase();
    if (!BLOCKS.has(tag)) return false;
    const { class: classes = "", id = "", style = "" } = Object.fromEntries(attributesOf(element));
    const names = ["*", tag, `#${id}`, ...classes.split(" ").map((name) => `.${name}`)];
    return !restyles(style) && !names.some((name) => this.#restyled.has(name.toLowerCase()));
  }
}

const restyles = (declarations: string): boolean =>
  /display\s*:\s*(?:inline|contents)|white-space\s*:\s*(?:pre|break)/i.test(declarations);

/** Siblings, with `lineBreak` wherever it cannot show. */
export function joined(items: Markup[], lineBreak: string): Markup {
  const written = items.map((item, index) => {
    const breaks = index > 0 && (item.startsBlock || items[index - 1]?.endsBlock);
    return breaks ? [lineBreak, item.written] : item.written;
  });
  return { written, startsBlock: items[0]?.startsBlock, endsBlock: items.at(-1)?.endsBlock };
}
