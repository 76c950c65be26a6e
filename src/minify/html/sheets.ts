import { decodeHTMLAttribute } from "entities/decode";
import { readTag } from "../../markup/start-tag.ts";
import { scanSheet } from "../spacing.ts";

/** The URLs of the stylesheets that a page links or imports. It does not parse the page, so it may find too many. */
export function linkedSheets(html: string): string[] {
  const urls: string[] = [];
  let base = "";
  const opening = /<(link|base|style|\?xml-stylesheet)[\s/>]/gi;
  const styleEnd = /<\/style|$/gi;
  for (let match = opening.exec(html); match; match = opening.exec(html)) {
    const tag = readTag(html, match.index);
    if (!tag) break;
    const read = (wanted: string) =>
      decodeHTMLAttribute(tag.attributes.find(({ name }) => name.toLowerCase() === wanted)?.value ?? "").trim();
    const name = tag.name.toLowerCase();
    opening.lastIndex = tag.end;
    if (name === "base") base ||= read("href");
    else if (name === "style") {
      if (styleEnd.lastIndex > tag.end) continue;
      styleEnd.lastIndex = tag.end;
      const css = html.slice(tag.end, styleEnd.exec(html)?.index);
      if (/@import/i.test(css)) urls.push(...scanSheet(css.replace(/<!\[CDATA\[|\]\]>/g, "")).imports);
    } else if (name !== "link" || /\bstylesheet\b/i.test(read("rel")) || /^style$/i.test(read("as"))) {
      urls.push(read("href"));
    }
  }
  const folder = base.slice(0, base.lastIndexOf("/") + 1);
  const based = urls.filter((url) => url && !/^(?:\/|[a-z][-+.a-z\d]*:)/i.test(url)).map((url) => folder + url);
  return [...new Set([...urls, ...based])].filter(Boolean);
}
