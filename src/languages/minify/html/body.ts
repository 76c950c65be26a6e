import {
  endOfRawText,
  rawTextElements,
  readTag,
  readToken,
  voidElements,
  writeTag,
} from "../../../markup/html-tokens.ts";
import type { Minified, MinifyOptions, Note, Slot } from "../types.ts";
import { minifyInline } from "./inline.ts";
import { type Element, Nesting } from "./nesting.ts";
import { DEEPEST, type Page, spell, type Token } from "./page.ts";
import { plainPass } from "./plain.ts";
import { isBlank } from "./space.ts";
import { spacedNodes } from "./spaced.ts";
import type { TreeNode } from "./tree.ts";

// A body in a layout's slot is read in one pass, and its result is not parsed again. In return, this refuses all that
// it cannot prove safe, and such a page is minified whole.

/** A comment after one of these keeps apart what would otherwise join. */
const UNFINISHED = /(?:&[#\w]*|[<\r])$/;
/** Browsers drop a NUL, and take `</` before anything but a name for a comment. */
const ODD_TEXT = /\0|<\//;
/** The minifier reads these values, so one that holds an entity is left to the parser. */
const IS_READ = /^(?:class|id|style|(?:xml:)?space)$/;

/** Nothing if a browser would repair the body, or if it leaves an element open. */
export function readBody(source: string, { around }: Pick<Slot, "around">): Page | undefined {
  const root: Element = { nodeName: "#document", childNodes: [] };
  const nesting = new Nesting(
    around.reduce((parent: Element, each) => new Nesting(parent).add({ ...each, childNodes: [] }), root),
  );
  const tokens: Token[] = [];
  function addText(offset: number, end: number): void {
    const text = source.slice(offset, end);
    const node: TreeNode = nesting.add({ nodeName: "#text", value: text });
    tokens.push({ kind: "text", offset, text, final: false, node });
  }

  for (let offset = 0; offset < source.length; ) {
    const token = readToken(source, offset);
    const text = source.slice(offset, token.end);
    if (!token.isClosed) return undefined;
    if (token.kind === "text") {
      if (ODD_TEXT.test(text) || !(nesting.takesText || isBlank(text))) return undefined;
      addText(offset, token.end);
    } else if (token.kind === "comment") {
      const last = tokens.at(-1);
      if (last?.tag?.tagName === "pre" || UNFINISHED.test(last?.text.slice(-40) ?? "")) return undefined;
      tokens.push({ kind: "comment", offset, text, final: false });
    } else if (token.kind === "start" || token.kind === "end") {
      const { name, attributes, selfClosing } = token.tag;
      const attrs = attributes.map(({ name, value = "" }) => ({ name: name.toLowerCase(), value }));
      const [tagName, foreign] = [name.toLowerCase(), nesting.isForeign];
      if (attrs.some(({ name, value }) => value.includes("&") && IS_READ.test(name))) return undefined;
      if (!(token.kind === "end" ? nesting.end(tagName) : nesting.start(tagName, attrs, selfClosing))) return undefined;
      if (around.length + nesting.depth > DEEPEST) return undefined;
      tokens.push({ kind: token.kind, offset, text, final: false, tag: { tagName, attrs, selfClosing }, foreign });
      if (token.kind === "start" && !foreign && rawTextElements.has(tagName)) {
        const start = token.end;
        token.end = endOfRawText(source, tagName, start);
        if (token.end > start) addText(start, token.end);
      }
    } else return undefined;
    offset = token.end;
  }
  return nesting.depth === 0 ? { root, tokens } : undefined;
}

/** A tag without the white space, quotes and slash that it does not need. */
function shortened({ kind, text, tag, foreign }: Token): string {
  if (!tag || text.length === tag.tagName.length + (kind === "end" ? 3 : 2)) return text;
  const written = kind === "start" && readTag(text);
  if (!written) return text.replace(/^(<\/\S+)[\t\n\r ]+>$/, "$1>");
  written.selfClosing &&= foreign || !voidElements.has(tag.tagName);
  for (const each of written.attributes) if (/^[^\s"'`=<>]+$/.test(each.value ?? "")) each.quote = "";
  // Without its slash, `<br a/ =b>` would give `a` a value, as would a name after `a=`.
  const isOdd = written.attributes.some(({ name, value, quote }) => name[0] === "=" || (value === "" && !quote));
  return isOdd ? text : writeTag(written);
}

export async function minifyBody(source: string, slot: Slot, given: MinifyOptions): Promise<Minified> {
  const page = readBody(source, slot);
  if (!page) return { text: source, notes: [], isRefused: true };
  const options = { ...given, spacedSelectors: slot.selectors, scripted: slot.scripted };
  const notes: Note[] = [];
  const spaced = spacedNodes(page.root, options);
  if (/style/i.test(source)) await minifyInline(page, options, notes);
  plainPass(page, { spaced });
  for (const token of page.tokens) token.text = shortened(token);
  return { text: spell(page.tokens), notes };
}
