import { decodeXML } from "entities/decode";
import { switchesOff, writeTag } from "../../markup/html-tokens.ts";
import { findXmlFault, readXmlToken, type XmlToken } from "../../markup/xml.ts";
import { isMeaningful } from "./html/comments.ts";
import { collapse, isBlank } from "./html/space.ts";
import { spacedNodes } from "./html/spaced.ts";
import { attributeOf, type TreeNode } from "./html/tree.ts";
import type { Minified, MinifyOptions } from "./types.ts";

/**
 * What white space means inside an element. In `html` a run shows as one space; in `graphics` it shows nothing;
 * in `data` only indentation is known to mean nothing; in `prose` all of it may count.
 */
type Content = "html" | "graphics" | "data" | "prose";

interface Element extends TreeNode {
  childNodes: TreeNode[];
  parentNode?: Element;
  holds: Content;
  /** It has text of its own, besides white space. */
  hasText?: boolean;
}

interface PlacedToken {
  token: XmlToken;
  parent: Element;
  exempt: boolean;
}

const textElements = /^(?:text|tspan|textPath|flowRoot|title|desc)$/;
const proseElements = /^(?:p|para|div|span|li|td|a|h\d|description|summary|content|encoded|programlisting|screen)$/;

/** Removes comments and the white space that cannot count. The result is as well-formed as the source. */
export function minifyXml(source: string, options: MinifyOptions): Minified {
  if (!options.levels.xml) return { text: source, notes: [] };
  const fault = findXmlFault(source) && findXmlFault(source, options.fragment);
  if (fault) {
    const message = `XML is not well-formed: ${fault.message}`;
    return { text: source, notes: options.fragment ? [] : [{ severity: "warning", message, offset: fault.offset }] };
  }

  const { root, elements, placed } = parse(source);
  const spaced = spacedNodes(root, options);
  const isWhole = !root.hasText && root.childNodes.filter((child) => child.attrs).length === 1;
  if (!isWhole) root.holds = "prose";
  for (const element of elements) element.holds = contentOf(element, element.parentNode ?? root);

  const written = placed.map(({ token, parent, exempt }) => {
    if (exempt) return token.text;
    if (token.kind === "start") return writeTag(token.tag);
    if (token.kind === "end") return `</${token.tag.name}>`;
    if (token.kind !== "text") return token.text;
    if (parent === root && isWhole) return "";
    // A comment may have stood inside "]]>", which text cannot hold.
    return (spaced.has(parent) ? token.text : shorten(token.text, parent)).replaceAll("]]>", "]]&gt;");
  });
  return { text: written.join(""), notes: [] };
}

function shorten(text: string, { holds, nodeName }: Element): string {
  if (holds === "html") return /^(?:html|head)$/.test(nodeName) && isBlank(text) ? "" : collapse(text);
  if (holds === "prose" || !isBlank(text)) return text;
  return holds === "graphics" || /[\n\r]/.test(text) ? "" : text;
}

function contentOf(element: Element, parent: Element): Content {
  const name = element.nodeName.slice(element.nodeName.indexOf(":") + 1);
  const prefix = element.nodeName.slice(0, -name.length - 1);
  const namespace = attributeOf(element, name === element.nodeName ? "xmlns" : `xmlns:${prefix}`);
  if (name === "foreignObject" || namespace === "http://www.w3.org/1999/xhtml") return "html";
  if (name === "svg") return "graphics";
  if (parent.holds === "html" || parent.holds === "prose") return parent.holds;
  if (element.hasText || textElements.test(name) || !element.childNodes.some((child) => child.attrs)) return "prose";
  return parent.holds === "data" && proseElements.test(name) ? "prose" : parent.holds;
}

/** The tree, and its tokens without comments. Text on both sides of a comment becomes one token. */
function parse(source: string): { root: Element; elements: Element[]; placed: PlacedToken[] } {
  const root: Element = { nodeName: "#xml", childNodes: [], holds: "data" };
  const elements: Element[] = [];
  const placed: PlacedToken[] = [];
  let parent = root;
  let exempt = false;
  for (let offset = 0; offset < source.length; ) {
    const token = readXmlToken(source, offset);
    const { kind, text } = token;
    offset += text.length;
    if (kind === "comment") {
      const switched: boolean | undefined = switchesOff(text, exempt);
      exempt = switched ?? exempt;
      if (switched !== undefined || !(exempt || isMeaningful(text))) continue;
    }
    // A stylesheet may lay any element out as text.
    if (kind === "instruction" && /^<\?xml-stylesheet[^>]*css/.test(text)) root.holds = "prose";

    const previous = placed.at(-1);
    if (kind === "text" && previous?.token.kind === "text" && previous.exempt === exempt) previous.token.text += text;
    else placed.push({ token, parent, exempt });

    if (token.kind === "start") {
      const attrs = token.tag.attributes.map(({ name, value = "" }) => ({ name, value: decodeXML(value) }));
      const element: Element = { nodeName: token.tag.name, attrs, childNodes: [], parentNode: parent, holds: "data" };
      parent.childNodes.push(element);
      elements.push(element);
      if (!token.tag.selfClosing) parent = element;
    } else if (kind === "end") parent = parent.parentNode ?? root;
    else if (kind === "cdata" || (kind === "text" && !isBlank(text))) {
      parent.childNodes.push({ nodeName: "#text", value: kind === "text" ? decodeXML(text) : text.slice(9, -3) });
      parent.hasText = true;
    }
  }
  return { root, elements, placed };
}
