import { type CssToken, decodeEscapes, tokenize } from "../css-tokens.ts";
import { cssEscape } from "../escape.ts";
import { type Edit, splice } from "../splice.ts";
import { type ChangeUrl, changed, inSourceMapComment, type Rewrite, type UrlKind } from "./kinds.ts";

const TAKES_URL_STRINGS = /^(?:url|(?:-webkit-)?image-set)\($/i;

export const inCss: Rewrite = (css, change, offset) =>
  /url\(|image-set\(|@import|sourceMappingURL/i.test(css) ? splice(css, edits(css, change, offset)) : css;

/** The URL as it is written in a string or an unquoted `url()`, with where that starts in the token. */
function writtenIn({ type, text }: CssToken): [written: string, at: number] | undefined {
  if (type === "string") return text.length > 1 && text.endsWith(text.charAt(0)) ? [text, 0] : undefined;
  const inside = text.slice("url(".length, text.endsWith(")") ? -1 : undefined);
  return [inside.trim(), "url(".length + inside.length - inside.trimStart().length];
}

function* edits(css: string, change: ChangeUrl, base: number): Generator<Edit> {
  /** For each open parenthesis, whether the strings directly inside it are URLs. */
  let takesStrings: boolean[] = [];
  /** The first word of the declaration or at-rule, and the token before this one. */
  let [head, previous] = ["", ""];
  for (const token of tokenize(css)) {
    const { type, text, offset } = token;
    if (type === "comment") {
      yield { start: offset, end: offset + text.length, text: inSourceMapComment(text, change, base + offset) };
    }
    if (type === "comment" || type === "space") continue;
    const isUrl = type === "url" || (type === "string" && (previous === "@import" || takesStrings.at(-1)));
    // A namespace only looks like an address: nothing is fetched from it.
    const [written, at = 0] = (isUrl && head !== "@namespace" && writtenIn(token)) || [];
    if (written) {
      const [quote, start] = [type === "string" ? text.charAt(0) : "", offset + at];
      const url = decodeEscapes(quote ? written.slice(1, -1) : written);
      const kind: UrlKind = head === "@import" ? "stylesheet" : head === "src" ? "font" : "image";
      const to = changed(change, { url, kind, offset: base + start + quote.length });
      if (to !== url) yield { start, end: start + written.length, text: encode(to, quote) };
    }
    previous = type === "at" || type === "word" ? text.toLowerCase() : "";
    head ||= previous;
    if (text === ";" || text === "{" || text === "}") [takesStrings, head] = [[], ""];
    else if (type === "open") takesStrings.push(TAKES_URL_STRINGS.test(text));
    else if (type === "close") takesStrings.pop();
  }
}

function encode(url: string, quote: string): string {
  if (!quote && /^[^\s"'()\\<]+$/.test(url)) return url;
  const mark = quote || '"';
  const text = url
    .replaceAll("\\", "\\\\")
    .replaceAll(mark, `\\${mark}`)
    // `</` could end the `<style>` element around this.
    .replace(/[\n\r\f]|<(?=\/)/g, cssEscape);
  return mark + text + mark;
}
