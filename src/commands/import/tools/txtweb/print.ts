import { attributesOf, type Element, type Node, type Text } from "../../../../languages/translate/txtweb-parse.ts";
import { block, call, type Written } from "../../syntax.ts";
import type { Project } from "./project.ts";
import { joined, type Markup } from "./spacing.ts";

/** What one kind of file adds to the plain tag grammar. */
export interface Dialect {
  /** Swaps the parameters in a tag's or an attribute's name, in an attribute's value, or in text. */
  fill(text: string, where: "name" | "value" | "text"): Written;
  /** A node that is not what it seems, such as a component or a placeholder. `parents` is outermost first. */
  special(node: Node, parents: readonly Element[]): Markup | undefined;
}

export const inQuotes = (value: string): string => value.replaceAll('"', "&quot;");

export const isInside = (parents: readonly Element[], names: RegExp): boolean =>
  parents.some(({ name }) => names.test(name));

/** Trees as indented HTML. */
export function print(nodes: readonly Node[], dialect: Dialect, { blocks, unclosed }: Project): Markup {
  const itemsOf = (siblings: readonly Node[], parents: Element[], lineBreak: string): Markup[] =>
    siblings.map(
      (node) =>
        dialect.special(node, parents) ??
        (node.kind === "text" ? printText(node) : printElement(node, parents, lineBreak)),
    );

  const printText = ({ text }: Text): Markup => ({ written: dialect.fill(text, "text") });

  /** `lineBreak` is empty within an element that must stay on one line. */
  function printElement(element: Element, parents: Element[], lineBreak: string): Markup {
    const name = dialect.fill(element.name, "name");
    const attributes = attributesOf(element).map(([key, value]) => [
      " ",
      dialect.fill(key, "name"),
      '="',
      dialect.fill(inQuotes(value), "value"),
      '"',
    ]);
    const isBlock = blocks.has(element);
    const edges = { startsBlock: isBlock, endsBlock: isBlock };
    if (!element.children) return { written: ["<", name, attributes, " />"], ...edges };

    const inner = lineBreak && isBlock && !/^(?:pre|title)$/i.test(element.name) ? `${lineBreak}  ` : "";
    let items = itemsOf(element.children, [...parents, element], inner);
    if (element.name === "head") items = items.map((item) => ({ ...item, startsBlock: true }));
    const { written } = joined(items, inner);
    const isSpread = inner && items.some((item) => item.startsBlock || item.endsBlock);
    const start = ["<", name, attributes, ">", isSpread ? inner : "", written];
    if (unclosed.has(element)) return { written: start, startsBlock: isBlock };
    return { written: [start, isSpread ? lineBreak : "", "</", name, ">"], ...edges };
  }

  return joined(itemsOf(nodes, [], "\n"), "\n");
}

/** A file's body: the markup that it captures in variables, then its own. */
export function bodyOf(captures: Iterable<readonly [name: string, Markup]>, own: Markup): Written {
  const sets = Array.from(captures, ([name, markup]) => {
    if (!own.startsBlock) return block("SET", [name], markup.written);
    const hasLines = markup.startsBlock && markup.endsBlock;
    return [block("SET", [name], hasLines ? ["\n", markup.written, "\n"] : markup.written), "\n"];
  });
  return [sets, own.written, own.endsBlock ? "\n" : ""];
}

export const slot = (name: string): Written => call("SLOT", name === "content" ? "" : name);
