import {
  html as names,
  parseFragment,
  serialize,
  type DefaultTreeAdapterTypes as Tree,
  defaultTreeAdapter as tree,
} from "parse5";
import { withLineFeeds } from "../../../base/decode.ts";
import { Mistake } from "../../../base/diagnostic.ts";
import { rewriteHtmlUrls } from "../../../markup/references.ts";
import { scanTags } from "../../../markup/tags.ts";
import { plainText } from "../../../markup/text.ts";
import { hasBlocks, visibleBlocks } from "./blocks.ts";
import { blocks, withParagraphs } from "./paragraphs.ts";
import { expandShortcodes, type Surroundings } from "./shortcodes.ts";
import { Typesetter } from "./typography.ts";

/** Browsers stop nesting at 512. */
const DEEPEST = 400;
const LITERAL = /^(?:pre|code|kbd|samp|tt|script|style|textarea|xmp|iframe|noembed|noframes|math|svg)$/;
const UNLINKED = /^(?:a|button|select|title)$/;
const NOT_MEDIA = /^(?:a|area|blockquote|q|del|ins|form|button|iframe|script|link|meta)$/;
/** In an excerpt, out of the reach of `render`, the first would give a list of posts an outline. The second has no end. */
const standIns: Partial<Record<string, string>> = { toc: "span", plaintext: "pre" };

const PAIR = String.raw`\([^\s<>"()]*\)`;
const LINK = String.raw`(?<![\w@./-])(?:https?://|www\.)(?:[^\s<>"“”()[\]、。，]|${PAIR})*(?:[^\s<>"“”()[\]、。，.,;:!?'’…]|${PAIR})`;
/** A shortcode that is left keeps its straight quotes, so that it can still be searched for and converted. */
const KEPT = new RegExp(String.raw`(${LINK}|\[[\w-]+(?:\s[^[\]=]*=|=["'])[^[\]]*\])`, "i");

const textNode = (value: string): Tree.TextNode => ({ nodeName: "#text", value, parentNode: null });

function setText(text: string, setter: Typesetter, mayLink: boolean): Tree.ChildNode[] {
  return text.split(KEPT).map((piece, index) => {
    if (index % 2 === 0) return textNode(setter.set(piece));
    setter.last = "x";
    const href = /^www/i.test(piece) ? `http://${piece}` : piece;
    if (!mayLink || !URL.canParse(href)) return textNode(piece);
    const link = tree.createElement("a", names.NS.HTML, [{ name: "href", value: href }]);
    tree.insertText(link, piece);
    return link;
  });
}

const isEmptyParagraph = ({ tagName, attrs, childNodes }: Tree.Element) =>
  tagName === "p" &&
  attrs.length === 0 &&
  childNodes.every((child) => "value" in child && !/[^ \t\n]/.test(child.value));

function polish(parent: Tree.ParentNode, setter: Typesetter | undefined, mayLink: boolean, depth = 0): void {
  if (depth > DEEPEST) throw new Mistake(`its tags nest more than ${DEEPEST} deep`);
  parent.childNodes = parent.childNodes.flatMap((node) => {
    if (tree.isTextNode(node) && setter) return setText(node.value, setter, mayLink);
    if (!tree.isElementNode(node)) return node;
    if (Object.hasOwn(standIns, node.tagName)) node.tagName = standIns[node.tagName] as string;
    const [isLiteral, isBreak] = [LITERAL.test(node.tagName), blocks.has(node.tagName) || node.tagName === "br"];
    if (setter && isBreak) setter.last = " ";
    const inner = "content" in node ? (node as Tree.Template).content : node;
    polish(inner, isLiteral ? undefined : setter, mayLink && !UNLINKED.test(node.tagName), depth + 1);
    if (setter && (isBreak || isLiteral)) setter.last = isBreak ? " " : "x";
    return isEmptyParagraph(node) ? [] : node;
  });
}

/** Parsing it as a browser does is what balances the tags. */
function polished(html: string, mayLink: boolean): string {
  const options = { scriptingEnabled: false };
  const fragment = parseFragment(tree.createElement("div", names.NS.HTML, []), html, options);
  polish(fragment, new Typesetter(), mayLink);
  return serialize(fragment, options);
}

/** A title or an excerpt as plain text. Tags that HTML lacks, as in `List<T>`, are lost here as they were there. */
export const lineOf = (html: string): string => plainText(/["'.x(-]/.test(html) ? polished(html, false) : html);

/** One blank line at most between blocks, where markers were. */
function tidy(html: string): string {
  let [result, done, depth] = ["", 0, 0];
  for (const { name, closing, start, rawEnd } of scanTags(html)) {
    const text = html.slice(done, start);
    result += (depth === 0 ? text.replace(/\n{3,}/g, "\n\n") : text) + html.slice(start, rawEnd);
    if (name === "pre") depth += closing ? -1 : 1;
    done = rawEnd;
  }
  return `${(result + html.slice(done)).trim()}\n`;
}

/** The URLs of the files that the markup shows or plays. */
function mediaIn(html: string): Set<string> {
  const urls = new Set<string>();
  for (const { name, start, rawEnd } of scanTags(html)) {
    if (NOT_MEDIA.test(name)) continue;
    rewriteHtmlUrls(html.slice(start, rawEnd), (url) => {
      urls.add(url);
      return url;
    });
  }
  return urls;
}

/** A post's content as WordPress showed it. */
export function convertContent(content: string, around: Surroundings): string {
  const bare = expandShortcodes(visibleBlocks(withLineFeeds(content), around), around);
  const html = polished(hasBlocks(content) ? bare : withParagraphs(bare), true);
  const media = mediaIn(html);
  return tidy(rewriteHtmlUrls(html, (url) => around.follow(url, media.has(url))));
}
