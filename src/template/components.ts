import { Mistake } from "../base/diagnostic.ts";
import { suggest } from "../base/suggest.ts";
import { decodeHTMLAttribute } from "../markup/entities.ts";
import { anyOf, isIndentedCode, MARKDOWN_CODE } from "../markup/markdown-source.ts";
import type { Cursor } from "./cursor.ts";
import { stringOf } from "./parse-expression.ts";
import type { Binding, Node } from "./tree.ts";

/** The files of the components folder by tag name, such as `Ui:Button`. */
export type Components = ReadonlyMap<string, string>;

const elements = new Set(
  `a abbr acronym address applet area article aside audio b base basefont bdi bdo bgsound big blink blockquote body br
  button canvas caption center cite code col colgroup data datalist dd del details dfn dialog dir div dl dt em embed
  fieldset figcaption figure font footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img
  input ins kbd label legend li link listing main map mark marquee math menu meta meter nav nobr noembed noframes
  noscript object ol optgroup option output p param picture plaintext pre progress q rb rp rt rtc ruby s samp script
  search section select slot small source span strike strong style sub summary sup svg table tbody td template textarea
  tfoot th thead time title tr track tt u ul var video wbr xmp`.split(/\s+/),
);

const TAG = /<\/?([A-Z]\w*(?::[A-Z]\w*)*)(?=[\s/>])/;
const INERT = [
  /<!--[\s\S]*?(?:-->|(?![\s\S]))/,
  /<(?<raw>script|style|textarea|title|SCRIPT|STYLE|TEXTAREA|TITLE)[\s>][\s\S]*?(?:<\/\k<raw>|(?![\s\S]))/,
  /#!VERBATIM\(\)[\s\S]*?(?:#!END_VERBATIM|(?![\s\S]))/,
  /=(?:"[^"\n]*"|'[^'\n]*')/,
];
/** A link's address between angle brackets, in the link or in its definition. */
const ADDRESS = /(?:\]\(|^[ \t>]*\[(?!\^)[^\]\n]+\]:)\s*<[^<>\n]*>/;
const patterns = { html: anyOf([TAG, ...INERT]), markdown: anyOf([TAG, ...INERT, ...MARKDOWN_CODE, ADDRESS]) };

/** The offset and name of each capitalised tag that is neither an HTML element nor in a comment, a script or code. */
export function findComponentTags(
  text: string,
  start: number,
  components: Components,
  isMarkdown: boolean,
): Map<number, string> {
  const tags = new Map<number, string>();
  if (!/<[A-Z]/.test(text)) return tags;
  let open = 0;
  for (const { 0: whole, 1: name, index } of text.slice(start).matchAll(patterns[isMarkdown ? "markdown" : "html"])) {
    if (!name || (!components.has(name) && elements.has(name.toLowerCase()))) continue;
    if (isMarkdown && open === 0 && isIndentedCode(text, start + index)) continue;
    tags.set(start + index, name);
    if (whole[1] === "/") open--;
    else if (!/^<(?:"[^"]*"|'[^']*'|[^>])*?\/>/.test(text.slice(start + index, start + index + 2000))) open++;
  }
  return tags;
}

export function fileOfComponent(name: string, components: Components): string {
  const path = components.get(name);
  if (path) return path;
  const hint =
    suggest(name, components.keys()) ??
    `add ${name.replaceAll(":", "/")}.html to the components folder, or write &lt; for text`;
  throw new Mistake(`no component is named ${name}`, { hint });
}

/** The rest of a tag after its name. `value` reads an attribute's text up to the given end. */
export function parseAttributes(
  cursor: Cursor,
  value: (end: string) => Node[],
): { bindings: Binding[]; isEmpty: boolean } {
  const bindings: Binding[] = [];
  for (;;) {
    const end = cursor.token(/\/?>/y);
    if (end) return { bindings, isEmpty: end === "/>" };
    const name = cursor.expect(/[^\s"'<>/=]+/y, "an attribute or >");
    if (!cursor.token("=")) {
      bindings.push([name, { kind: "literal", value: true }]);
      continue;
    }
    const nodes = value(cursor.token(/["']/y) ?? " ");
    const [only] = nodes;
    // A value passes whole, so that it may be a list, or false.
    const whole = nodes.length === 1 && only?.kind === "call" && only.name === "VAR" ? only.expression : undefined;
    const decoded = nodes.map((node) =>
      node.kind === "call" ? node : { ...node, text: decodeHTMLAttribute(node.text) },
    );
    bindings.push([name, whole ?? stringOf(decoded)]);
  }
}
