import { BLOCK_ELEMENTS } from "../../../markup/blocks.ts";
import { voidElements } from "../../../markup/html-tokens.ts";
import { scanTags, type Tag } from "../../../markup/tags.ts";

export interface Element {
  tag: Tag;
  parent?: Element;
  /** Whether its start tag is all that the parent holds. */
  alone?: boolean;
}

const blocks = BLOCK_ELEMENTS.join(" ");

/** For each element whose end tag may be left out, the start tags that end it. */
const endedBy = new Map(
  Object.entries({
    p: `${blocks} td th tr`,
    li: "li",
    dt: "dt dd",
    dd: "dt dd",
    td: "td th tr tbody tfoot",
    th: "td th tr tbody tfoot",
    tr: "tr tbody tfoot",
    head: `${blocks} body a img span`,
  }).map(([name, starts]) => [name, new Set(starts.split(" "))]),
);

const space = /\s*/y;
const endTag = /\s*<\/(\w+)/y;

/** A page's elements in order, each with its parent. */
export function* elementsOf(html: string): Generator<Element> {
  let open: Element | undefined;
  for (const tag of scanTags(html)) {
    if (tag.name === "!") continue;
    if (tag.closing) {
      let closed = open;
      while (closed && closed.tag.name !== tag.name) closed = closed.parent;
      if (closed && tag.name !== "body" && tag.name !== "html") open = closed.parent;
      continue;
    }
    while (open && endedBy.get(open.tag.name)?.has(tag.name)) open = open.parent;
    if (tag.name === "tr" && open?.tag.name === "table") open = implied("tbody", open);
    endTag.lastIndex = tag.end;
    space.lastIndex = open?.tag.end ?? 0;
    const alone = space.test(html) && space.lastIndex === tag.start && endTag.exec(html)?.[1] === open?.tag.name;
    const element = { tag, parent: open, alone };
    yield element;
    if (!voidElements.has(tag.name)) open = element;
  }
}

/** An element whose tags the author left out. */
export const implied = (name: string, parent?: Element): Element => ({
  tag: { name, closing: false, attributes: [], start: 0, end: 0, rawEnd: 0 },
  parent,
});

/** Nearest first. */
export function ancestorsOf(element: Element): Element[] {
  const ancestors: Element[] = [];
  for (let { parent } = element; parent; parent = parent.parent) ancestors.push(parent);
  return ancestors;
}
