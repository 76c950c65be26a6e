import { TextCache } from "../../../base/memo.ts";
import {
  endOfRawText,
  rawTextElements,
  readTag,
  readToken,
  voidElements,
  type WrittenTag,
  writeTag,
} from "../../../markup/html-tokens.ts";
import type { Minified, MinifyOptions, Note, Slot } from "../types.ts";
import { minifyInline } from "./inline.ts";
import { type Element, Nesting } from "./nesting.ts";
import { DEEPEST, type Page, shortEndTag, type Token } from "./page.ts";
import { plainPass } from "./plain.ts";
import { isBlank } from "./space.ts";
import { spacedNodes } from "./spaced.ts";
import type { TreeNode } from "./tree.ts";

// A body in a layout's slot is read in one pass, and its result is not parsed again. In return, this refuses all that
// it cannot prove safe, and such a page is minified whole.

/** A comment after one of these keeps apart what would otherwise join. */
const UNFINISHED = /(?:&[#\w]*|[<\r])$/;
const STYLE = /style/i;
/** The minifier reads these values, so one that holds an entity is left to the parser. */
const IS_READ = /^(?:class|id|style|(?:xml:)?space)$/;

interface Tag extends Pick<Token, "kind" | "text"> {
  tag: NonNullable<Token["tag"]>;
  hasStyle: boolean;
  /** Its text without the white space, quotes and slash that it does not need in HTML. */
  short: string;
}

function shortened(text: string, tag: WrittenTag, isVoid: boolean): string {
  if (text[1] === "/") return shortEndTag(text);
  // Without its slash, `<br a/ =b>` would give `a` a value, as would a name after `a=`.
  if (tag.attributes.some(({ name, value, quote }) => name[0] === "=" || (value === "" && !quote))) return text;
  tag.selfClosing &&= !isVoid;
  for (const each of tag.attributes) if (/^[^\s"'`=<>]+$/.test(each.value ?? "")) each.quote = "";
  return writeTag(tag);
}

/** The tag that is this whole text, unless it is to be refused. */
function tagOf(text: string): Tag | undefined {
  const token = readToken(text, 0);
  if (!("tag" in token) || !token.isClosed) return undefined;
  const { name, attributes, selfClosing } = token.tag;
  const attrs = attributes.map(({ name, value = "" }) => ({ name: name.toLowerCase(), value }));
  if (attrs.some(({ name, value }) => value.includes("&") && IS_READ.test(name))) return undefined;
  const tagName = name.toLowerCase();
  const short = shortened(text, token.tag, voidElements.has(tagName));
  return { kind: token.kind, text, tag: { tagName, attrs, selfClosing }, hasStyle: STYLE.test(text), short };
}

/** By their text. Bodies repeat few tags many times. */
const tags = new TextCache<Tag | undefined>(200_000);

/** The tag at that offset. Most end at their first `>`. */
const tagAt = (source: string, offset: number): Tag | undefined =>
  tags.get(source.slice(offset, source.indexOf(">", offset) + 1), tagOf) ??
  tags.get(source.slice(offset, readToken(source, offset).end), tagOf);

const OPENING = /<[a-z/!?]/gi;

/** Nothing if a browser would repair the body, or if it leaves an element open. */
export function readBody(source: string, { around }: Pick<Slot, "around">): Page | undefined {
  if (source.includes("\0")) return undefined;
  const root: Element = { nodeName: "#document", childNodes: [] };
  const nesting = new Nesting(
    around.reduce((parent: Element, each) => new Nesting(parent).add({ ...each, childNodes: [] }), root),
  );
  const tokens: Token[] = [];
  let offset = 0;
  function add(kind: Token["kind"], text: string, tag?: Token["tag"], foreign?: boolean): void {
    const node =
      kind === "text" ? nesting.add<TreeNode>({ nodeName: "#text", value: text, parentNode: null }) : undefined;
    tokens.push({ kind, offset, text, final: false, tag, foreign, node });
    offset += text.length;
  }

  while (offset < source.length) {
    OPENING.lastIndex = offset;
    const next = OPENING.test(source) ? OPENING.lastIndex - 2 : source.length;
    if (next > offset) {
      const text = source.slice(offset, next);
      if (!nesting.takesText && !isBlank(text)) return undefined;
      add("text", text);
    } else if (source.startsWith("<!--", offset)) {
      const [last, { end, isClosed }] = [tokens.at(-1), readToken(source, offset)];
      if (!isClosed || last?.tag?.tagName === "pre" || UNFINISHED.test(last?.text.slice(-40) ?? "")) return undefined;
      add("comment", source.slice(offset, end));
    } else {
      const found = tagAt(source, offset);
      if (!found) return undefined;
      const { kind, text } = found;
      // Minifying a style changes the attribute.
      const tag = found.hasStyle ? { ...found.tag, attrs: found.tag.attrs.map((each) => ({ ...each })) } : found.tag;
      const { tagName, attrs, selfClosing } = tag;
      const { isForeign } = nesting;
      if (!(kind === "end" ? nesting.end(tagName) : nesting.start(tagName, attrs, selfClosing))) return undefined;
      if (around.length + nesting.depth > DEEPEST) return undefined;
      add(kind, text, tag, isForeign);
      if (kind === "start" && !isForeign && rawTextElements.has(tagName))
        add("text", source.slice(offset, endOfRawText(source, tagName, offset)));
    }
  }
  return nesting.depth === 0 ? { root, tokens } : undefined;
}

export async function minifyBody(source: string, slot: Slot, given: MinifyOptions): Promise<Minified> {
  const page = readBody(source, slot);
  if (!page) return { text: source, notes: [], isRefused: true };
  const options = { ...given, spacedSelectors: slot.selectors, scripted: slot.scripted };
  const notes: Note[] = [];
  const spaced = spacedNodes(page.root, options);
  if (STYLE.test(source)) await minifyInline(page, options, notes);
  plainPass(page, { spaced });
  let text = "";
  page.tokens.forEach(({ text: written, tag, foreign }) => {
    if (!tag) text += written;
    else if (foreign) text += shortened(written, readTag(written) as WrittenTag, false);
    else text += tags.get(written, tagOf)?.short ?? written;
  });
  return { text, notes };
}
