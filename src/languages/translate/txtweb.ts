import { TextError } from "../../base/text-error.ts";
import { isUrlAttribute } from "../../markup/references.ts";
import { attributesOf, type Element, type Grammar, type Node, parseTxtweb, withoutComments } from "./txtweb-parse.ts";
import type { Hooks } from "./types.ts";

const STAND_INS = /^(?:wby\d+q\d+z)+$/;
const TAG_NAME = /^[a-z][^"'/<=>]*$/i;

/** Each grammar is known by the marks that the other lacks. A comment on the first line settles any doubt. */
function grammarOf(text: string): Grammar {
  if (/^\s*\/\//.test(text)) return "pages";
  if (/><(?!\S)/.test(text)) return "base";
  return /(?<!\S)(?:\\(?!\S)|\|[a-z]|\/\/ )|^[ \t]*\/\//im.test(text) ? "pages" : "base";
}

/** txtweb's tags, in either of its grammars. As in txtweb, text is not escaped and nothing goes between elements. */
export function txtwebToHtml(text: string, hooks: Hooks): string {
  const grammar = grammarOf(text);
  const { nodes, unclosed } = parseTxtweb(grammar === "pages" ? withoutComments(text) : text, grammar, {
    isContent: (word) => STAND_INS.test(word),
    isCall: (name) => name.startsWith("_"),
  });
  // Printing comes first, as a word that is no tag explains why something was left open.
  const html = print(nodes, hooks);
  const open = unclosed.at(-1);
  if (open) throw new TextError("this element is never closed", open.offset, "end it with <");
  return html;
}

const print = (nodes: Node[], hooks: Hooks): string =>
  nodes.map((node) => (node.kind === "text" ? node.text : printElement(node, hooks))).join("");

function printElement(element: Element, hooks: Hooks): string {
  const { name, children, offset } = element;
  if (!TAG_NAME.test(name)) {
    const hint = /^[_#!@]/.test(name)
      ? "for txtweb's components, placeholders and embeds, use #!INCLUDE, #!SLOT and #!INCLUDE_RAW"
      : "the words before a > are a tag and its attributes";
    throw new TextError("this is not the name of a tag", offset, hint);
  }
  const attributes = attributesOf(element).map(([key, value]) => {
    const written = isUrlAttribute(name, key) ? hooks.link(value) : value;
    return ` ${key}="${written.replaceAll('"', "&quot;")}"`;
  });
  const start = `<${name}${attributes.join("")}`;
  if (!children) return `${start} />`;
  const inner = print(children, hooks);
  // Marking it as code keeps the > and < of an included file from being read as tags. The placeholders stay, so that
  // values are still escaped for where they land.
  if (/^(?:script|style|pre|code|textarea)$/i.test(name)) hooks.code(inner);
  return `${start}>${inner}</${name}>`;
}
