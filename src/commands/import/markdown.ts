import { Marked, type Token } from "marked";

/** Where a stretch of Markdown stands. `block` is an HTML block, and `alone` a paragraph that holds nothing else. */
export type Setting = "code" | "block" | "tag" | "alone" | "prose";

export interface Probe {
  start: number;
  end: number;
  /** What stands in for the stretch, around a word by which it is found again. */
  spell?(word: string): string;
}

export interface Found {
  setting: Setting;
  /** The same object for all that one token holds. */
  token: Token;
}

/** Front matter between two `---` lines. The group holds its lines. */
export const FRONT_MATTER = /^---[ \t]*\n((?:.*\n)*?)---[ \t]*(?:\n|$)/;

/** Starts an HTML block, so that the rest of its line gets no paragraph. */
export const NO_PARAGRAPH = "<!---->";

/** An include that opens so gets no paragraph, wherever its line stands. */
export const opensBlock = (html: string): boolean =>
  /^\s*<(?:div|p|h[1-6r]|[uod]l|nav|section|article|aside|figure|header|footer|table|pre|blockquote)[\s/>]/.test(html);

/** A fence that no run of backticks in these texts can close. */
export function fenceFor(texts: readonly string[]): string {
  const runs = texts.flatMap((text) => text.match(/`+/g) ?? []);
  return "`".repeat(Math.max(2, ...runs.map((run) => run.length)) + 1);
}

export function dedent(text: string): string {
  let shared = Number.POSITIVE_INFINITY;
  for (const [indent] of text.matchAll(/^[ \t]*(?=\S)/gm)) shared = Math.min(shared, indent.length);
  return text.replace(/^[ \t]+/gm, (indent) => indent.slice(shared));
}

export const probeAt = (offset: number, spell?: Probe["spell"]): Probe => ({ start: offset, end: offset, spell });

/** Asks the Markdown parser about each stretch. They are in order, and do not overlap. One in a URL gets no answer. */
export function probeMarkdown(text: string, probes: readonly Probe[]): (Found | undefined)[] {
  const found: (Found | undefined)[] = probes.map(() => undefined);
  if (probes.length === 0) return found;
  let prefix = "zq";
  while (text.includes(prefix)) prefix += prefix;
  const words = new RegExp(`${prefix}(\\d+)z`, "g");
  const pieces = probes.map(
    ({ start, spell = String }, index) => text.slice(probes[index - 1]?.end ?? 0, start) + spell(`${prefix}${index}z`),
  );
  const marked = new Marked();
  marked.walkTokens(marked.lexer(dedent(pieces.join("") + text.slice(probes.at(-1)?.end))), (token) => {
    const setting = settingOf(token, words);
    if (!setting) return;
    for (const [, index] of token.raw.matchAll(words)) found[Number(index)] ??= { setting, token };
  });
  return found;
}

/** The matches of a global pattern that lie in code, by offset, each with its code span or block. */
export function matchesInCode(text: string, pattern: RegExp): Map<number, Token> {
  const matches = [...text.matchAll(pattern)];
  // A word in front of a match would stop it from opening an HTML block.
  const probes = matches.map(({ 0: whole, index }) => probeAt(index + whole.length));
  const found = probeMarkdown(text, probes);
  return new Map(matches.flatMap(({ index }, n) => (found[n]?.setting === "code" ? [[index, found[n].token]] : [])));
}

function settingOf(token: Token, words: RegExp): Setting | undefined {
  if (token.type === "code" || token.type === "codespan") return "code";
  if (token.type === "html") return token.block ? "block" : "tag";
  if (token.type === "paragraph") return token.raw.replace(words, "").trim() === "" ? "alone" : undefined;
  return token.type === "text" && !token.tokens ? "prose" : undefined;
}
