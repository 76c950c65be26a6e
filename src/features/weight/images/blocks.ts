import type { Rule } from "../../../languages/minify/css/tree.ts";
import type { CssToken } from "../../../markup/css-tokens.ts";

const closers: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

export const endOf = ({ offset, text }: CssToken): number => offset + text.length;

/** Gives where a rule ends, after its `}`. The tree has only where it starts. */
export function ruleEnds(tokens: readonly CssToken[]): (rule: Rule) => number | undefined {
  const ends = new Map<CssToken | undefined, number>();
  const open: { closer?: string; before?: CssToken }[] = [];
  let before: CssToken | undefined;
  for (const token of tokens) {
    if (token.type === "open") open.push({ closer: closers[token.text.slice(-1)], before });
    else if (token.type === "close" && open.at(-1)?.closer === token.text) {
      const block = open.pop();
      if (token.text === "}") ends.set(block?.before, endOf(token));
    }
    if (token.type !== "space" && token.type !== "comment") before = token;
  }
  return ({ prelude }) => (prelude.length > 0 ? ends.get(prelude.at(-1)) : undefined);
}
