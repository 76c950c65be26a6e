import { type Edit, splice } from "./splice.ts";

export type ChangeUrl = (url: string) => string;

// Each loop is unrolled so that megabytes of Base64 need no backtracking stack.
const escaped = String.raw`\\(?:[\da-f]{1,6}\s?|\r\n|.)`;
const quoted = (quote: string) => String.raw`${quote}[^${quote}\\\n]*(?:${escaped}[^${quote}\\\n]*)*${quote}?`;
const token = new RegExp(
  [
    String.raw`/\*.*?(?:\*/|$)`,
    `(?<string>${quoted('"')}|${quoted("'")})`,
    String.raw`(?<![\w-])url\(\s*(?=[^\s"'])(?<bare>[^\s)\\]*(?:${escaped}[^\s)\\]*)*)`,
    String.raw`(?<![\w-])(?<call>url|(?:-webkit-)?image-set)\(`,
    String.raw`@import\b|@namespace\b|\\.|[();{}]`,
  ].join("|"),
  "gis",
);

/** Passes each URL in a stylesheet or a `style` attribute through `change`. All else is left as it is. */
export const rewriteCssUrls = (css: string, change: ChangeUrl): string =>
  /url\(|image-set\(|@import/i.test(css) ? splice(css, urlEdits(css, change)) : css;

function* urlEdits(css: string, change: ChangeUrl): Generator<Edit> {
  /** For each open parenthesis, whether the strings directly inside it are URLs. */
  let holdsUrls: boolean[] = [];
  let previous = "";
  let inNamespace = false;
  for (const { 0: text, index, groups: { string, bare, call } = {} } of css.matchAll(token)) {
    if (text.startsWith("/*")) continue;
    const isUrl = previous === "@import" || holdsUrls.at(-1);
    const written = bare ?? (isUrl && string?.endsWith(string.charAt(0)) ? string : undefined);
    // A namespace only looks like an address: nothing is fetched from it.
    if (written && !inNamespace) {
      const quote = string?.charAt(0) ?? "";
      const url = decode(quote ? written.slice(1, -1) : written);
      const changed = url && change(url);
      const end = index + text.length;
      if (changed !== url) yield { start: end - written.length, end, text: encode(changed, quote) };
    }
    previous = text[0] === "@" ? text.toLowerCase() : "";
    if (previous === "@namespace") inNamespace = true;
    else if (call || bare !== undefined || text === "(") holdsUrls.push(call !== undefined);
    else if (text === ")") holdsUrls.pop();
    else if (text === ";" || text === "{" || text === "}") [holdsUrls, inNamespace] = [[], false];
  }
}

function decode(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})\s?|\r?\n|(.))/gis, (_, hex?: string, character = "") => {
    if (hex === undefined) return character;
    const code = Number.parseInt(hex, 16);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "\uFFFD";
  });
}

function encode(url: string, quote: string): string {
  if (!quote && /^[^\s"'()\\<]+$/.test(url)) return url;
  const mark = quote || '"';
  const text = url
    .replaceAll("\\", "\\\\")
    .replaceAll(mark, `\\${mark}`)
    // `</` could end the `<style>` element around this.
    .replace(/[\n\r\f]|<(?=\/)/g, (character) => `\\${character.charCodeAt(0).toString(16)} `);
  return mark + text + mark;
}
