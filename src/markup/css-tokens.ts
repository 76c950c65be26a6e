type TokenType = (typeof patterns)[number][0];

export interface CssToken {
  type: TokenType;
  /** The token as written, so that escapes and digits survive. */
  text: string;
  offset: number;
}

const ESCAPE = String.raw`\\(?:[\da-fA-F]{1,6}(?:\r\n|[ \t\n\r\f])?|[^\n\r\f])`;
const LETTER = String.raw`[\w\-\u0080-\uffff]`;
const NAME = String.raw`(?:--|-?(?:[a-zA-Z_\u0080-\uffff]|${ESCAPE}))${LETTER}*(?:${ESCAPE}${LETTER}*)*`;
const run = (plain: string) => String.raw`${plain}*(?:(?:${ESCAPE}|\\\r\n|\\[^]?)${plain}*)*`;
const quoted = (quote: string) => String.raw`${quote}${run(String.raw`[^${quote}\\\n\r\f]`)}(?:[${quote}\n\r\f]|$)`;

/** The first match wins. A broken string, and a lone backslash, hold on to the line break that they depend on. */
const patterns = [
  ["space", String.raw`[ \t\n\r\f]+`],
  ["comment", String.raw`/\*[^]*?(?:\*/|$)`],
  ["mark", String.raw`<!--|-->|<!\[CDATA\[|\]\]>`],
  ["string", `${quoted('"')}|${quoted("'")}`],
  ["url", String.raw`[uU][rR][lL]\((?![ \t\n\r\f]*["'])${run(String.raw`[^)\\]`)}\)?`],
  ["number", String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?(?:%|${NAME})?`],
  ["open", "[([{]"],
  ["close", String.raw`[)\]}]`],
  ["word", String.raw`${NAME}\(?`],
  ["at", `@${NAME}`],
  ["hash", `#(?:${LETTER}|${ESCAPE})+`],
  ["sign", String.raw`\\[\n\r\f]|[^]`],
] as const;

// Ignoring case over all of Unicode would take milliseconds to compile.
const anyToken = new RegExp(patterns.map(([, pattern]) => `(${pattern})`).join("|"), "y");

/** Splits any text as a browser would. A function's name and its `(` are one "open" token. */
export function tokenize(css: string): CssToken[] {
  const tokens: CssToken[] = [];
  anyToken.lastIndex = 0;
  for (let match = anyToken.exec(css); match; match = anyToken.exec(css)) {
    const text = match[0];
    const type = patterns[match.indexOf(text, 1) - 1]?.[0] ?? "sign";
    tokens.push({ type: type === "word" && /[^\\]\($/.test(text) ? "open" : type, text, offset: match.index });
  }
  return tokens;
}

export const isTrivia = (token: CssToken): boolean => token.type === "space" || token.type === "comment";

export const writeTokens = (tokens: readonly CssToken[]): string => tokens.map((token) => token.text).join("");

export function trim(tokens: readonly CssToken[]): CssToken[] {
  const solid = (token: CssToken) => !isTrivia(token);
  return tokens.slice(Math.max(tokens.findIndex(solid), 0), tokens.findLastIndex(solid) + 1);
}

/** The parts between each `separator` that is outside brackets. */
export function split(tokens: readonly CssToken[], separator: string): CssToken[][] {
  const parts: CssToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.type === "open") depth++;
    if (token.type === "close") depth--;
    if (depth === 0 && token.text === separator) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

export function decodeEscapes(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})(?:\r\n|[ \t\n\r\f])?|\r\n|[\n\r\f]|(.))/gis, (_, hex, plain = "") =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : plain,
  );
}
