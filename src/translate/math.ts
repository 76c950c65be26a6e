import type { MarkedExtension, Tokens } from "marked";
import { lazy } from "../source/memo.ts";
import { TextError } from "../source/text-error.ts";
import type { Hooks } from "./types.ts";

const library = lazy(() => import("katex"));

// A formula holds no bare dollar sign, backtick or blank line, so a stray `$` cannot swallow much.
const body = String.raw`(?:[^$\\\x60\n]|\\[^]|\n(?![ \t]*\n)){1,20000}`;
const displayed = String.raw`\$\$(?<displayed>${body})\$\$`;
// Pandoc's rule, which leaves prices alone: no space just inside either sign, and no digit after the last.
const inline = String.raw`\$(?!\s)(?<inline>${body})(?<!\s)\$(?!\d)`;

const blockFormula = new RegExp(String.raw`^ {0,3}${displayed}[ \t]*(?:\n|$)`);
const inlineFormula = new RegExp(`^(?:${displayed}|${inline})`);
const anyFormula = new RegExp(String.raw`\\[^]|${displayed}|${inline}`, "g");

export async function math(hooks: () => Hooks): Promise<MarkedExtension> {
  const { default: katex } = await library();

  function render({ source, displayMode }: Tokens.Generic): string {
    try {
      // Left to itself, `strict` prints warnings about harmless things such as accented letters.
      return katex.renderToString(hooks().code(source), { output: "mathml", displayMode, strict: "ignore" });
    } catch (error) {
      if (!(error instanceof katex.ParseError || error instanceof RangeError)) throw error;
      const reason = error instanceof katex.ParseError ? error.rawMessage : "it is nested too deeply";
      throw new TextError(`bad formula: ${reason}`, -1, "write \\$ for a dollar sign that is only text", source);
    }
  }

  function toToken(type: string, match: RegExpExecArray | null): Tokens.Generic | undefined {
    const { displayed, inline } = match?.groups ?? {};
    const source = (displayed ?? inline)?.trim();
    return match && source ? { type, raw: match[0], source, displayMode: displayed !== undefined } : undefined;
  }

  return {
    extensions: [
      {
        // Found before Markdown's own blocks, or a line of the formula such as `+ b` would start a list.
        name: "mathBlock",
        level: "block",
        start(text) {
          const next = text.slice(0, 4000).search(/\n(?:\n| {0,3}\$\$)/) + 1;
          return next > 0 && blockFormula.test(text.slice(next)) ? next : undefined;
        },
        tokenizer: (text) => toToken("mathBlock", blockFormula.exec(text)),
        renderer: (token) => `<p>${render(token)}</p>\n`,
      },
      {
        name: "math",
        level: "inline",
        // Marked's own text stops at these marks anyway, so looking no further keeps a long paragraph linear.
        start(text) {
          const next = text.search(/[$*_![<\\]|(?<=[^`~])[`~]/);
          return text[next] === "$" ? next : undefined;
        },
        tokenizer(text) {
          const match = this.lexer.state.inRawBlock ? null : inlineFormula.exec(text);
          // In `$low-$high`, the digit that marks a price may come from a macro.
          const [after] = (match?.groups?.inline && /^\w+/.exec(text.slice(match[0].length))) || [];
          return after && /^\d/.test(hooks().code(after)) ? undefined : toToken("math", match);
        },
        renderer: render,
      },
    ],
    hooks: {
      // Emphasis that opens before a formula must not close at a `*` or `_` inside it.
      emStrongMask: (text) =>
        text.replace(anyFormula, (found) => (found[0] === "$" ? `$${"a".repeat(found.length - 2)}$` : found)),
    },
  };
}
