import type { MarkedExtension, Token, Tokens } from "marked";
import type { Hooks } from "./types.ts";

/** A stretch of a block as written, so that `&#34;` stays straight. One without a token is only context. */
interface Piece {
  text: string;
  token?: { text: string };
}

const marks = /\b(?:https?:\/\/|www\.)[^\s"]*[^\s"'.]|-{2,}|\.{3,}|["']/g;
const replacements: Partial<Record<string, string>> = { "--": "–", "---": "—", "...": "…" };
const shortenedWord = /^(?:\d\d(?:s|(?![\w']))|(?:tis|twas|til|em)\b(?!')|n')/i;
const literalElement = /^<(\/?)(?:code|kbd|samp|tt|pre|script|style|textarea|math)[\s>]/i;

export async function smart(_hooks: () => Hooks): Promise<MarkedExtension> {
  return {
    hooks: {
      processAllTokens(tokens) {
        visitBlocks(tokens);
        return tokens;
      },
    },
  };
}

function visitBlocks(blocks: Token[]): void {
  for (const block of blocks as Tokens.Generic[]) {
    if (block.type === "table") for (const cell of [block.header, ...block.rows].flat()) punctuate(cell.tokens);
    else if (["paragraph", "heading", "text"].includes(block.type)) punctuate(block.tokens ?? []);
    // A footnote keeps its blocks in `content`.
    else visitBlocks(block.tokens ?? block.items ?? block.content ?? []);
  }
}

/** Works on a whole block, because a quote's direction may depend on text beyond an emphasis or a link. */
function punctuate(tokens: Token[]): void {
  const pieces = [...piecesOf(tokens, { literal: false })].filter(({ text }) => text);
  let last = " ";
  pieces.forEach(({ text, token }, index) => {
    const converted = token ? convert(text, last, pieces[index + 1]?.text.slice(0, 5) ?? " ") : text;
    if (token && converted !== text) token.text = converted;
    last = converted.slice(-1);
  });
}

function* piecesOf(tokens: Token[], state: { literal: boolean }): Generator<Piece> {
  for (const token of tokens) {
    const isBareLink = token.type === "link" && !token.raw.startsWith("[");
    if (token.type === "html") {
      const tag = literalElement.exec(token.raw);
      if (tag) state.literal = !tag[1];
      if (/^<br\b/i.test(token.raw)) yield { text: " " };
    } else if (token.type === "br") yield { text: " " };
    else if (token.type === "escape") yield { text: token.text };
    else if ("tokens" in token && token.tokens?.length && !isBareLink) yield* piecesOf(token.tokens, state);
    else if (token.type === "text" && !state.literal) yield { text: token.raw, token: token as Tokens.Text };
    // Code, a formula or an address counts as a word.
    else if (token.type !== "checkbox") yield { text: "x" };
  }
}

function convert(text: string, before: string, after: string): string {
  let opened = -1;
  return text.replace(marks, (mark, at: number) => {
    if (mark !== '"' && mark !== "'") return replacements[mark] ?? mark;
    const next = (text.slice(at + 1, at + 6) + after).slice(0, 5);
    const atStart = (at > 0 && opened === at - 1) || /[\s([{“‘/=–—-]/.test(text[at - 1] ?? before);
    const opens =
      atStart && /^(?:\.\.\.|\.\w|[^\s.,;:!?)\]}])/.test(next) && !(mark === "'" && shortenedWord.test(next));
    if (opens) opened = at;
    if (mark === '"') return opens ? "“" : "”";
    return opens ? "‘" : "’";
  });
}
