import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import { BLOCK_ELEMENTS } from "./blocks.ts";
import { entity } from "./escape.ts";
import { voidElements, type WrittenAttribute, type WrittenTag, writeTag } from "./html-tokens.ts";
import { declaredEntities } from "./prolog.ts";
import { findXmlFault, readXmlToken, type XmlToken } from "./xml.ts";

/** For each element whose end tag HTML lets authors omit, the start tags that end it. */
const endedBy = new Map(
  Object.entries({
    p: `${BLOCK_ELEMENTS.join(" ")} tbody td tfoot th tr`,
    li: "li",
    dt: "dt dd",
    dd: "dt dd",
    rt: "rt rp",
    rp: "rt rp",
    option: "option optgroup hr",
    optgroup: "optgroup hr",
    caption: "colgroup col thead tbody tfoot tr",
    colgroup: "colgroup thead tbody tfoot tr",
    thead: "tbody tfoot",
    tbody: "tbody tfoot",
    tr: "tr tbody tfoot",
    td: "td th tr tbody tfoot",
    th: "td th tr tbody tfoot",
    head: "body",
  }).map(([name, enders]) => [name, new Set(enders.split(/\s+/))]),
);

const xmlName = /^(?:[a-z_\u00c0-\ufffd][-.\w\u00b7-\ufffd]*:)?[a-z_\u00c0-\ufffd][-.\w\u00b7-\ufffd]*$/i;
const forbidden = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

// It gives up at the next opening, or else each unclosed section would scan the rest of the text.
const cdataSection = String.raw`<!\[CDATA\[[^<\]]*(?:(?:<(?!!\[CDATA\[)|\](?!\]>))[^<\]]*)*\]\]>`;
const unsafeInCode = new RegExp(String.raw`${cdataSection}|[&<]|(?<=\]\])>`, "g");

/** Repairs the habits of HTML, token by token. What is already well-formed XML keeps its bytes. */
export function toWellFormed(source: string): string {
  const lacksXlink = /\sxlink:\w+=/.test(source) && !source.includes("xmlns:xlink");
  if (!lacksXlink && !findXmlFault(source)) return source;

  const tokens = tokenize(source.replace(forbidden, " ").replace(/^\s+(?=<\?xml\s)/, ""));
  const pairs = pairTags(tokens);
  const closed = new Set(pairs.values());
  // An included document brings a prolog of its own, which XML allows only at the top.
  const doctype = tokens.find(({ kind }) => kind === "doctype" || kind === "start");
  const declared = doctype?.kind === "doctype" ? declaredEntities(doctype.text).keys() : [];
  const known = new Set(["amp", "lt", "gt", "quot", "apos", ...declared]);

  const open: StartToken[] = [];
  const close = () => `</${open.pop()?.tag.name}>`;
  let output = "";
  for (const token of tokens) {
    const { text } = token;
    if (token.kind === "start") {
      const name = token.tag.name.toLowerCase();
      // An element with an end tag of its own is XML, or means what it says: RSS has a <link> with content.
      for (let top = open.at(-1); top && !closed.has(top); top = open.at(-1)) {
        if (!endedBy.get(top.tag.name.toLowerCase())?.has(name)) break;
        output += close();
      }
      const isVoid = !token.tag.selfClosing && voidElements.has(name) && !closed.has(token);
      const tag = isVoid ? { ...token.tag, name, selfClosing: true } : token.tag;
      const repaired = repairTag(tag, known, lacksXlink);
      const isSound = repaired === writeTag(token.tag) && !/["'][^\s/>]|\/./s.test(outsideValues(text));
      output += isSound ? text : repaired;
      if (!tag.selfClosing) open.push(token);
    } else if (token.kind === "end") {
      const start = pairs.get(token);
      if (!start) continue;
      while (open.at(-1) !== start) output += close();
      const repaired = close();
      output += text.replace(/\s/g, "") === repaired ? text : repaired;
    } else if (token.kind === "text") output += repairText(text, known, decodeHTML).replaceAll("]]>", "]]&gt;");
    else if (token.kind === "comment") output += `<!--${text.slice(4, -3).replace(/-(?=-|$)/g, "- ")}-->`;
    else if (token.kind === "doctype") output += token === doctype ? text.replace(/^<!doctype/i, "<!DOCTYPE") : "";
    else if (token.kind === "cdata" || token.offset === 0 || isContent(text)) output += text;
  }
  while (open.length > 0) output += close();
  return output;
}

type StartToken = XmlToken & { kind: "start" };

/** A tag with each attribute value as one quote, and without its last `/>`. */
const outsideValues = (tag: string) => tag.replace(/"[^"]*"|'[^']*'/g, '"').replace(/\/>$/, "");

function tokenize(source: string): XmlToken[] {
  const tokens: XmlToken[] = [];
  for (let offset = 0; offset < source.length; ) {
    let token = readXmlToken(source, offset);
    if (token.kind === "start" && !xmlName.test(token.tag.name)) token = { kind: "text", text: token.text, offset };
    tokens.push(token);
    offset += token.text.length;
    if (token.kind !== "start" || token.tag.selfClosing || !/^(?:script|style)$/i.test(token.tag.name)) continue;

    const marks = new RegExp(`${cdataSection}|</${token.tag.name}[\\s>]`, "gi");
    marks.lastIndex = offset;
    let mark = marks.exec(source);
    while (mark?.[0][1] === "!") mark = marks.exec(source);
    const code = source.slice(offset, mark?.index);
    // Code that is not XML was written for HTML, where nothing in it is markup or an entity.
    const escaped = () => code.replace(unsafeInCode, (s) => (s.length > 1 ? s : entity(s)));
    tokens.push({ kind: "cdata", text: isContent(code) ? code : escaped(), offset });
    offset += code.length;
  }
  return tokens;
}

const isContent = (text: string) => !findXmlFault(`<x>${text}</x>`);

/** The start tag of each end tag that has one. */
function pairTags(tokens: XmlToken[]): Map<XmlToken, StartToken> {
  const pairs = new Map<XmlToken, StartToken>();
  const open: StartToken[] = [];
  const counts = new Map<string, number>();
  const count = (name: string, change: number) => counts.set(name, (counts.get(name) ?? 0) + change);
  for (const token of tokens) {
    if (token.kind === "start" && !token.tag.selfClosing) {
      open.push(token);
      count(token.tag.name.toLowerCase(), 1);
    } else if (token.kind === "end" && counts.get(token.tag.name.toLowerCase())) {
      while (!pairs.has(token)) {
        const start = open.pop() as StartToken;
        count(start.tag.name.toLowerCase(), -1);
        if (start.tag.name.toLowerCase() === token.tag.name.toLowerCase()) pairs.set(token, start);
      }
    }
  }
  return pairs;
}

function repairTag(tag: WrittenTag, known: ReadonlySet<string>, lacksXlink: boolean): string {
  const attributes = new Map<string, WrittenAttribute>();
  for (const { name, value = "", quote } of tag.attributes) {
    if (attributes.has(name) || !xmlName.test(name)) continue;
    const repaired = repairText(value, known, decodeHTMLAttribute);
    attributes.set(name, { name, value: quote ? repaired : repaired.replaceAll('"', "&quot;"), quote: quote || '"' });
    if (lacksXlink && name.startsWith("xlink:")) {
      attributes.set("xmlns:xlink", { name: "xmlns:xlink", value: "http://www.w3.org/1999/xlink", quote: '"' });
    }
  }
  return writeTag({ ...tag, attributes: [...attributes.values()] });
}

/** Escapes each bare `<` and `&`, and gives numbers to the entities that only HTML knows. */
function repairText(text: string, known: ReadonlySet<string>, decode: (text: string) => string): string {
  // The "=" is taken along because HTML does not read `&copy=1` in a URL as an entity.
  return text.replace(/<|&(?:#?[-.\w]+[;=]?)?/g, (found) => {
    if (found.endsWith(";") && (known.has(found.slice(1, -1)) || (found[1] === "#" && isContent(found)))) return found;
    return decode(found)
      .replace(forbidden, "\ufffd")
      .replace(/[^ !#-%(-;=?-~]/gu, (c) => (c < "\x80" ? entity(c) : `&#${c.codePointAt(0)};`));
  });
}
