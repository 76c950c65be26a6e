import { SaxesParser } from "saxes";
import { readToken, type WrittenTag } from "./html-tokens.ts";
import { declaredEntities } from "./prolog.ts";

export type XmlToken = { text: string; offset: number } & (
  | { kind: "text" | "cdata" | "comment" | "instruction" | "doctype" }
  | { kind: "start"; tag: WrittenTag }
  | { kind: "end"; tag: WrittenTag }
);

/** The token at `offset`, with its text. Markup that never ends counts as text. */
export function readXmlToken(source: string, offset: number): XmlToken {
  const token = readToken(source, offset, "xml");
  const text = source.slice(offset, token.end);
  return token.isClosed || token.kind === "doctype" ? { ...token, text } : { kind: "text", text, offset };
}

interface XmlFault {
  message: string;
  offset: number;
}

/** The first reason why `source` is not well-formed, if there is one. A fragment needs no single root. */
export function findXmlFault(source: string, fragment = false): XmlFault | undefined {
  const parser = new SaxesParser({ fragment });
  let fault: XmlFault | undefined;
  parser.on("doctype", (doctype) => {
    for (const name of declaredEntities(doctype).keys()) parser.ENTITIES[name] = "";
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
