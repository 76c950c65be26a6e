import { entity } from "../../../markup/escape.ts";
import { readTag, writeTag } from "../../../markup/html-tokens.ts";
import { hashesIn, isNamedBy, isPolicyHeader } from "../../../markup/policy.ts";
import { minifyCss, minifyDeclarations } from "../css.ts";
import { minifyJs } from "../js.ts";
import { STYLE_TEST } from "../spacing.ts";
import type { InlineCode, Minified, MinifyOptions, Note } from "../types.ts";
import type { Page, Token } from "./page.ts";
import { authoredSelectors } from "./spaced.ts";
import { attributeOf, elementsOf, hasPlaceholder, type TreeNode } from "./tree.ts";

type Kind = InlineCode["kind"];
type Minify = (code: string, kind: Kind, offset: number) => Promise<string>;

const scriptType =
  /^(?:|(?:text|application)\/(?:x-)?(?:java|ecma)script|text\/(?:jscript|livescript|javascript1\.[0-5]))$/;
// Not every attribute that starts with "on" is code: think of `once` or `only` on a custom element.
const handler =
  /^on(?:(?:animation|before|drag|focus|key|load|mouse|page|pointer|scroll|select|touch|transition)[a-z]*|(?:aux|dbl)?click|abort|blur|cancel|change|close|contextmenu|copy|cut|drop|ended|error|hashchange|input|invalid|message|paste|pause|play|popstate|reset|resize|submit|toggle|unload|wheel)$/;

const cdataGuard = /^(?:\/\* ?(?:<!\[CDATA\[|\]\]>) ?\*\/|(?:\/\/|<!--)[-/<>! ]*(?:\[CDATA\[|\]\]>)[-/<>! ]*)$/;

/**
 * Blanks the comments that hide a script from an XML parser, as in `//<![CDATA[ … //]]>`. The minifier would take
 * care to keep them, but minified HTML is no longer XML.
 */
function withoutCdataGuards(code: string): string {
  const lines = code.split("\n");
  const edges = [lines.findIndex((line) => line.trim()), lines.findLastIndex((line) => line.trim())];
  if (!edges.every((i) => cdataGuard.test(lines[i]?.trim() ?? ""))) return code;
  return lines.map((line, i) => (edges.includes(i) ? " ".repeat(line.length) : line)).join("\n");
}

function kindOf(element: TreeNode): Kind | undefined {
  const type = attributeOf(element, "type")?.trim().toLowerCase() ?? "";
  // Only one that is on show would be styled or editable.
  if (["style", "contenteditable"].some((name) => attributeOf(element, name) !== undefined)) return undefined;
  if (element.nodeName === "style") return type === "" || type === "text/css" ? "sheet" : undefined;
  if (element.nodeName !== "script" || attributeOf(element, "src") !== undefined) return undefined;
  if (!/^(?:javascript.*)?$/i.test(attributeOf(element, "language") ?? "")) return undefined;
  return type === "module" ? "module" : scriptType.test(type) ? "script" : undefined;
}

/** Says whether the page's Content Security Policy names code by its hash. */
function hashedBy(elements: readonly TreeNode[], { headerHashes = [] }: MinifyOptions): (code: string) => boolean {
  const policy = elements
    .filter((node) => node.nodeName === "meta" && isPolicyHeader(attributeOf(node, "http-equiv")))
    .map((node) => attributeOf(node, "content"))
    .join(";");
  if (hasPlaceholder(policy)) return () => true;
  const hashes = [...hashesIn(policy), ...headerHashes];
  // Code that holds a placeholder has a hash that cannot be known here.
  return (code) => hashes.length > 0 && (hasPlaceholder(code) || isNamedBy(hashes, code));
}

export function minifyCode({ code, kind, ...options }: InlineCode): Minified | Promise<Minified> {
  if (kind === "sheet") return minifyCss(code, options);
  if (kind === "declarations") return minifyDeclarations(code, options);
  return minifyJs(options.levels.html && code.includes("]]>") ? withoutCdataGuards(code) : code, options, kind);
}

/** Minifies the page's styles and scripts, in its tokens and in its tree alike, so that the check expects them. */
export async function minifyInline(page: Page, pageOptions: MinifyOptions, notes: Note[]): Promise<void> {
  const elements = elementsOf(page.root);
  const isHashed = hashedBy(elements, pageOptions);
  const testsStyles = authoredSelectors(elements, pageOptions).includes(STYLE_TEST);
  const { levels, browsers } = pageOptions;

  const minify: Minify = async (code, kind, offset) => {
    const isCss = kind === "sheet" || kind === "declarations";
    if (!(isCss ? levels.css || browsers : levels.js) || !code.trim()) return code;
    const leave = (reason: string) => {
      notes.push({ severity: "note", message: `left as it is: ${reason}`, offset });
      return code;
    };
    if (isHashed(code)) return leave("the page's security policy holds its hash");
    if (testsStyles && kind === "declarations") return leave("a selector tests the text of style attributes");
    const result = await (pageOptions.minifyCode ?? minifyCode)({ code, kind, levels, browsers });
    for (const note of result.notes) notes.push({ ...note, offset: offset + note.offset });
    return result.text;
  };

  /** Start tags that have been minified with nothing to note. A table may have the same in every cell. */
  const known = new Map<string, Token>();
  for (let i = 0; i < page.tokens.length; i++) {
    const token = page.tokens[i] as Token;
    if (token.final) continue;
    // Without an end tag, the code may go on in the text that includes this one.
    if (isCode(token) && page.tokens[i + 1]?.kind === "end") await minifyContent(token, minify, notes);
    if (token.kind !== "start" || !token.tag?.attrs.some(holdsCode)) continue;
    const { text, tag } = token;
    const twin = known.get(text);
    if (twin?.tag) {
      token.text = twin.text;
      for (const each of tag.attrs) if (holdsCode(each)) each.value = attributeOf(twin.tag, each.name) ?? each.value;
    } else {
      const count = notes.length;
      await minifyAttributes(token, minify);
      if (notes.length === count) known.set(text, token);
    }
  }
}

const isCode = ({ kind, node }: Token): boolean =>
  kind === "text" && (node?.parentNode?.nodeName === "script" || node?.parentNode?.nodeName === "style");

const holdsCode = ({ name }: { name: string }): boolean => name === "style" || handler.test(name);

async function minifyContent(token: Token, minify: Minify, notes: Note[]): Promise<void> {
  const { node, text: source, offset } = token;
  const element = node?.parentNode;
  const kind = element && kindOf(element);
  // In SVG, entities, CDATA and child elements can make the code differ from its source.
  if (!node || !kind || element.childNodes?.length !== 1 || source.replace(/\r\n?/g, "\n") !== node.value) return;

  const from = notes.length;
  const code = await minify(node.value, kind, offset);
  if (source !== node.value) countDroppedReturns(notes.slice(from), token);
  if (code === node.value) return;
  const inSvg = "namespaceURI" in element && !String(element.namespaceURI).endsWith("xhtml");
  if (inSvg ? /<[a-z/!?]|&[#\w]/i.test(code) : movesEndTag(code, kind)) {
    notes.push({ severity: "note", message: "left as it is: minified, part of it would read as markup", offset });
  } else token.text = node.value = code;
}

/** In a script, `<script` after `<!--` takes the next end tag for itself. */
function movesEndTag(code: string, kind: Kind): boolean {
  if (kind === "sheet") return /<\/style/i.test(code);
  const comment = code.indexOf("<!--");
  return /<\/script/i.test(code) || (comment >= 0 && /<script/i.test(code.slice(comment)));
}

/** The parser dropped the CR of each CRLF, and a note's offset must count them. */
function countDroppedReturns(notes: Note[], { text, offset }: Token): void {
  let dropped = 0;
  let at = text.indexOf("\r\n");
  for (const note of notes.sort((a, b) => a.offset - b.offset)) {
    for (; at >= 0 && offset + at < note.offset + dropped; at = text.indexOf("\r\n", at + 2)) dropped++;
    note.offset += dropped;
  }
}

async function minifyAttributes(token: Token, minify: Minify): Promise<void> {
  const tag = readTag(token.text);
  if (!tag) return;
  let changed = false;
  for (const parsed of token.tag?.attrs ?? []) {
    const kind = parsed.name === "style" ? "declarations" : handler.test(parsed.name) ? "handler" : undefined;
    const written = kind && tag.attributes.find(({ name }) => name.toLowerCase() === parsed.name);
    if (!kind || !written?.value) continue;
    const code = await minify(parsed.value, kind, token.offset + token.text.indexOf(written.value));
    if (code === parsed.value) continue;
    const quote = code.split('"').length > code.split("'").length ? "'" : '"';
    // What the author wrote as an entity must not come to depend on the page's encoding.
    const escaped = new RegExp(`&(?=[#\\w])|[\r${quote}]${written.value.includes("&") ? "|[^\\0-\\x7f]" : ""}`, "gu");
    written.value = code.replace(escaped, (c) => (c < "\x80" ? entity(c) : `&#${c.codePointAt(0)};`));
    written.quote = quote;
    parsed.value = code;
    changed = true;
  }
  if (changed) token.text = writeTag(tag);
}
