import { readToken } from "./html-tokens.ts";

/** The entities that a doctype declares, each with its text. One that names a file has none. */
export const declaredEntities = (doctype: string): Map<string, string | undefined> =>
  new Map(
    Array.from(
      doctype.matchAll(/<!ENTITY\s+([^\s%]+)\s*(?:"([^"]*)"|'([^']*)')?/g),
      ([, name = "", double, single]) => [name, double ?? single],
    ),
  );

/** Takes the XML declaration and the doctype off the start of XML, since HTML would show parts of them as text. */
export function withoutProlog(xml: string): { text: string; entities: Map<string, string | undefined> } {
  let [kept, offset, doctype] = ["", 0, ""];
  while (offset < xml.length) {
    const { kind, end, isClosed } = readToken(xml, offset, "xml");
    const text = xml.slice(offset, end);
    if (kind === "doctype" && isClosed) doctype = text;
    else if (kind === "comment") kept += text;
    else if (text.trim() && !(isClosed && /^<\?xml\s/.test(text))) break;
    offset = end;
  }
  const hasProlog = doctype !== "" || xml.slice(0, offset).includes("<?xml");
  return { text: hasProlog ? kept + xml.slice(offset) : xml, entities: declaredEntities(doctype) };
}
