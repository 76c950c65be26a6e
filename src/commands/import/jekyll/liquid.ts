import { defaultOptions, type TagToken, TokenizationError, Tokenizer, type TopLevelToken, TypeGuards } from "liquidjs";
import { Mistake, type Source, type Span } from "../../../base/diagnostic.ts";

/** `trimmed` is without the white space that a `-` in a tag beside it removes. */
export interface Text {
  text: string;
  trimmed: string;
}

/** An output, as `{{ a }}`, is the tag `echo`. A block's further branches, such as `else`, are tags with bodies too. */
export interface Tag extends Span {
  name: string;
  args: string;
  body: Node[];
  branches: Tag[];
}

export type Node = Text | Tag;

const BLOCKS = ["if", "unless", "case", "for", "capture", "comment", "raw", "highlight"];
const BRANCHES = ["else", "elsif", "when"];

/** Ruby ends an output at the first `}}`, even within quotes. */
class RubyTokenizer extends Tokenizer {
  override readToDelimiter(delimiter: string): number {
    return super.readToDelimiter(delimiter);
  }
}

function tokensOf(source: Source, start: number): TopLevelToken[] {
  try {
    const tokenizer = new RubyTokenizer(source.text, undefined, undefined, [start, source.text.length]);
    return tokenizer.readTopLevelTokens(defaultOptions);
  } catch (error) {
    if (!(error instanceof TokenizationError)) throw error;
    const at = { source, offset: error.token.begin };
    throw new Mistake(`bad Liquid: ${error.message.replace(/, line:.*/s, "")}`, { at });
  }
}

/** liquidjs's own parser refuses a plugin's tags, and much that Ruby lets pass, so only its tokens are used. */
export function parseLiquid(source: Source, start: number): Node[] {
  const tokens = tokensOf(source, start);
  const names = new Set(tokens.filter(TypeGuards.isTagToken).map(({ name }) => name));
  const top: Node[] = [];
  const open: Tag[] = [];
  for (const token of tokens) {
    const block = open.at(-1);
    const nodes = block ? (block.branches.at(-1) ?? block).body : top;
    if (TypeGuards.isHTMLToken(token)) {
      nodes.push({ text: token.getText(), trimmed: token.getContent() });
      continue;
    }
    const { name = "echo", args = (token as TagToken).content } = token as Partial<TagToken>;
    const tag: Tag = { name, args: args.trim(), body: [], branches: [], source, offset: token.begin };
    if (block && name === `end${block.name}`) open.pop();
    else if (block?.name === "comment" && name !== "comment") continue;
    else if (block && BRANCHES.includes(name)) block.branches.push(tag);
    else if (name.startsWith("end") || BRANCHES.includes(name))
      throw new Mistake(`bad Liquid: this ${name} belongs to no open block`, { at: tag });
    else {
      nodes.push(tag);
      if (BLOCKS.includes(name) || names.has(`end${name}`)) open.push(tag);
    }
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new Mistake(`bad Liquid: this ${unclosed.name} is never closed`, { at: unclosed });
  return top;
}

/** The tags among these nodes, at any depth, in order. Comments hold none. */
export const tagsIn = (nodes: readonly Node[]): Tag[] =>
  nodes.flatMap((node) => ("name" in node ? [node, ...tagsIn(node.body), ...tagsIn(node.branches)] : []));
