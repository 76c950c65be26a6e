import { voidElements } from "../../../markup/html-tokens.ts";
import type { TreeNode } from "./tree.ts";

// Which elements are open, as a browser would have it. Only nesting that needs no repair is followed, along with the
// end tags that HTML lets authors leave out. A property test holds this to parse5.

type Role =
  /** The parser treats it as it does an element that it has never heard of. */
  | "phrase"
  /** The parser opens it again if it is closed early. */
  | "formatting"
  | "block"
  | "item"
  | "cell"
  /** It holds rows or cells, and no text. */
  | "grid"
  /** No end tag of an element around it closes it. */
  | "scope"
  | "foreign"
  | "refused";

const roles = new Map<string, Role>();
for (const [role, names] of Object.entries({
  formatting: "a b big code em font i s small strike strong tt u",
  block: `address article aside blockquote center details dialog dir div dl fieldset figcaption figure footer h1 h2 h3
    h4 h5 h6 header hgroup hr main menu nav ol p pre search section summary ul`,
  item: "li dd dt",
  cell: "td th caption",
  grid: "table tbody thead tfoot tr colgroup col",
  scope: "button object iframe textarea script",
  foreign: "svg math",
  refused: `applet base basefont bgsound body form frame frameset head html image keygen link listing marquee meta nobr
    noembed noframes noscript optgroup option plaintext rb rtc select slot style template title xmp`,
})) {
  for (const name of names.split(/\s+/)) roles.set(name, role as Role);
}

const roleOf = (name: string): Role => roles.get(name) ?? "phrase";

/** What must be open around each of these. */
const parents = new Map<string, RegExp>();
for (const [names, parent] of Object.entries({
  li: /^(?:ul|ol|menu)$/,
  "dd dt": /^dl$/,
  "rp rt": /^ruby$/,
  "td th": /^tr$/,
  tr: /^t(?:able|body|head|foot)$/,
  col: /^colgroup$/,
  "caption colgroup tbody thead tfoot": /^table$/,
})) {
  for (const name of names.split(" ")) parents.set(name, parent);
}

/** In SVG and MathML, these hold HTML or lead back out to it. */
const LEAVES_FOREIGN = /^(?:foreignobject|desc|annotation-xml|span|sub|sup|var|ruby|br|img|embed)$/;
const HOLDS_TEXT = /^m(?:[inos]|text)$/;
const HEADING = /^h[1-6]$/;

export type Element = TreeNode & { childNodes: TreeNode[] };

/** Builds the tree of a fragment inside its `parent`. Each step gives false if a browser would do more than that. */
export class Nesting {
  /** The innermost open element. */
  top: Element;
  readonly #names: string[] = [];
  /** How many of the open elements are SVG or MathML. */
  #foreign = 0;

  constructor(parent: Element) {
    this.top = parent;
  }

  get depth(): number {
    return this.#names.length;
  }

  get isForeign(): boolean {
    return this.#foreign > 0;
  }

  /** A table moves any text between its rows in front of itself. */
  get takesText(): boolean {
    return this.isForeign || roles.get(this.top.nodeName) !== "grid";
  }

  add<Node extends TreeNode>(node: Node): Node {
    node.parentNode = this.top;
    this.top.childNodes.push(node);
    return node;
  }

  start(nodeName: string, attrs: TreeNode["attrs"], isSelfClosing: boolean): boolean {
    if (!this.#makeRoomFor(nodeName)) return false;
    const element = this.add<Element>({ nodeName, attrs, childNodes: [], parentNode: null });
    const isForeign = this.isForeign || roles.get(nodeName) === "foreign";
    if (isForeign ? isSelfClosing : voidElements.has(nodeName)) return true;
    if (isForeign) this.#foreign++;
    this.#names.push(nodeName);
    this.top = element;
    return true;
  }

  end(name: string): boolean {
    if (name === this.#names.at(-1)) {
      if (this.isForeign) this.#foreign--;
      this.#names.pop();
      this.top = this.top.parentNode as Element;
      return true;
    }
    if (this.isForeign) return false;
    const [role, at] = [roleOf(name), this.#names.lastIndexOf(name)];
    if (at >= 0) return role !== "formatting" && role !== "phrase" && this.#closeDownTo(at + 1, role) && this.end(name);
    if (name === "p" || name === "br") return this.start(name, [], false) && (name === "br" || this.end(name));
    // A stray end tag does nothing, unless it may be that of an element around the fragment.
    return this.takesText && (role === "formatting" || (role === "phrase" && !name.includes("-")));
  }

  /** Closes what a start tag would. */
  #makeRoomFor(name: string): boolean {
    const [role, parent] = [roleOf(name), parents.get(name)];
    if (this.isForeign) {
      const isOwn = role === "phrase" || role === "foreign" || name === "a" || name === "image";
      return isOwn && !LEAVES_FOREIGN.test(name) && !HOLDS_TEXT.test(this.top.nodeName);
    }
    if (role === "refused") return false;
    if (parent) {
      const at = this.#names.findLastIndex((each) => parent.test(each));
      // An item closes the item before it, but nothing else that stands in its list.
      if (role === "item" && roleOf(this.#names[at + 1] ?? name) !== "item") return false;
      if (at < 0 || !this.#closeDownTo(at + 1, role)) return false;
      if (name === "tr" && this.top.nodeName === "table") this.start("tbody", [], false);
      return role !== "item" || !this.#names.includes("p");
    }
    if (!this.takesText) return false;
    if (role === "block" || name === "table") {
      const at = this.#names.lastIndexOf("p");
      // Whether a table closes a paragraph depends on the page's doctype.
      if (at >= 0 && (name === "table" || !this.#closeDownTo(at, "block"))) return false;
      return !(HEADING.test(name) && HEADING.test(this.top.nodeName));
    }
    return (name !== "a" && name !== "button") || !this.#names.includes(name);
  }

  /** Closes elements whose end tags may be left out before a tag of that role, until `depth` are left. */
  #closeDownTo(depth: number, closer: Role): boolean {
    const isTable = closer === "grid" || closer === "cell";
    while (this.#names.length > depth) {
      const { nodeName } = this.top;
      const role = roleOf(nodeName);
      const isOptional =
        role === "phrase" || role === "item" || nodeName === "p" || (isTable && (role === "cell" || role === "grid"));
      if (!isOptional || nodeName === "table" || closer === "phrase") return false;
      this.end(nodeName);
    }
    return true;
  }
}
