import { Hooks, type MarkedOptions } from "marked";
import { extend } from "./marked-extend.ts";
import type { Formulas } from "./math.ts";

/** Emphasis that opens before a formula must not close at a `*` or `_` inside it. */
function mask(text: string, formulas: Formulas): string {
  let masked = "";
  for (let at = text.indexOf("$"); at >= 0; at = text.indexOf("$", Math.max(at + 1, masked.length))) {
    const formula = formulas.inline(text.slice(at), text.slice(0, at));
    if (formula) masked += `${text.slice(masked.length, at)}$${"a".repeat(formula.raw.length - 2)}$`;
  }
  return masked + text.slice(masked.length);
}

export function mathSyntax(formulas: Formulas, options: MarkedOptions): void {
  options.hooks = Object.assign(new Hooks(), { emStrongMask: (text: string) => mask(text, formulas) });
  extend(
    options,
    {
      // Found before Markdown's own blocks, or a line of the formula such as `+ b` would start a list.
      name: "mathBlock",
      level: "block",
      start(text) {
        const next = text.slice(0, 4000).search(/\n(?:\n| {0,3}\$\$)/) + 1;
        return next > 0 && formulas.block(text.slice(next)) ? next : undefined;
      },
      tokenizer(text) {
        const formula = formulas.block(text);
        return formula && { type: "mathBlock", ...formula };
      },
      renderer: ({ raw, tex }) => formulas.renderBlock({ raw, tex, display: true }),
    },
    {
      name: "math",
      level: "inline",
      // marked's own text stops at these marks anyway, so looking no further keeps a long paragraph linear.
      start(text) {
        const next = text.search(/[$*_![<\\]|(?<=[^`~])[`~]/);
        return text[next] === "$" ? next : undefined;
      },
      tokenizer(text, tokens) {
        const formula =
          text[0] === "$" && !this.lexer.state.inRawBlock && formulas.inline(text, tokens.at(-1)?.raw ?? "");
        return formula ? { type: "math", ...formula } : undefined;
      },
      renderer: ({ raw, tex, display }) => formulas.render({ raw, tex, display }),
    },
  );
}
