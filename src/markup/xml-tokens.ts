import { SaxesParser } from "saxes";
import { readTag, type Tag } from "./start-tag.ts";

export type XmlToken = { text: string; offset: number } & (
  | { kind: "text" | "cdata" | "comment" | "instruction" | "doctype" }
  | { kind: "start"; tag: Tag }
  | { kind: "end"; name: string }
);

const markupStart = /<(?:!--|!\[CDATA\[|![dD][oO][cC]|\?|\/?[a-zA-Z_\u00c0-\uffff])/g;
const doctypePiece = /"[^"]*"|'[^']*'|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|[[\]>]/gs;

/** The token at `offset`. It reads HTML's habits too, and markup that never ends is text. */
export function readToken(source: string, offset: number): XmlToken {
  markupStart.lastIndex = offset;
  const next = markupStart.exec(source);
  const upTo = (end: number | undefined) => ({ text: source.slice(offset, end), offset });
  const through = <Kind extends string>(kind: Kind, closer: string, from: number) => {
    const at = source.indexOf(closer, offset + from);
    return at < 0 ? undefined : { kind, ...upTo(at + closer.length) };
  };
  const rest = { kind: "text", ...upTo(undefined) } as const;
  if (next?.index !== offset) return { kind: "text", ...upTo(next?.index) };
  if (next[0] === "<!--") return through("comment", "-->", 4) ?? rest;
  if (next[0] === "<![CDATA[") return through("cdata", "]]>", 9) ?? rest;
  if (next[0] === "<?") return through("instruction", "?>", 2) ?? rest;
  if (next[0].startsWith("<!")) return { kind: "doctype", ...upTo(endOfDoctype(source, offset)) };
  if (next[0].startsWith("</")) {
    const token = through("end", ">", 2);
    return token ? { ...token, name: token.text.slice(2).split(/[\t\n\r />]/, 1)[0] ?? "" } : rest;
  }
  const tag = readTag(source, offset);
  return tag ? { kind: "start", tag, ...upTo(tag.end) } : rest;
}

function endOfDoctype(source: string, start: number): number {
  let inSubset = false;
  doctypePiece.lastIndex = start;
  for (let piece = doctypePiece.exec(source); piece; piece = doctypePiece.exec(source)) {
    if (piece[0] === "[" || piece[0] === "]") inSubset = piece[0] === "[";
    else if (piece[0] === ">" && !inSubset) return doctypePiece.lastIndex;
  }
  return source.length;
}

/** The entities that a DOCTYPE's internal subset declares. */
export const declaredEntities = (doctype: string): string[] =>
  [...doctype.matchAll(/<!ENTITY\s+([^\s%]+)/g)].map(([, name = ""]) => name);

interface XmlFault {
  message: string;
  offset: number;
}

/** The first reason why `source` is not well-formed, if there is one. A fragment needs no single root. */
export function findXmlFault(source: string, fragment = false): XmlFault | undefined {
  const parser = new SaxesParser({ fragment });
  let fault: XmlFault | undefined;
  parser.on("doctype", (doctype) => {
    for (const name of declaredEntities(doctype)) parser.ENTITIES[name] = "";
    // An external DTD may declare any entity. SVG's is known to declare none.
    if (/^\s*(?!svg)\S+\s+(?:PUBLIC|SYSTEM)/.test(doctype))
      parser.ENTITIES = new Proxy(parser.ENTITIES, { get: () => "" });
  });
  parser.on("error", (error) => {
    fault = { message: error.message.replace(/^\d+:\d+: |\.$/g, ""), offset: Math.max(0, parser.position - 1) };
    throw error;
  });
  try {
    parser.write(source).close();
  } catch (error) {
    if (!fault) throw error;
    fault.offset = Math.min(fault.offset, source.length);
  }
  return fault;
}
