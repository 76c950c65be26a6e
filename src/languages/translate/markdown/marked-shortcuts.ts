import type { Lexer, Token, Tokens } from "marked";
import { urlEndIn } from "./cjk.ts";

// marked tries each of its rules at every step. These shortcuts skip the rules that cannot apply, and give the same
// tokens, which a property test holds them to.

/** Where a rule of marked or of an extension may start. */
const SPECIAL =
  /[\\<[`*~$\t]|!\[|&#|(?<![^ (\n])https?:\/\/|:\/\/|www\.|(?<![ ([])@|(?<![a-zA-Z\d])_|_(?![a-zA-Z\d])| \n|\n /g;
const WORDS = String.raw`\(?[a-zA-Z\d](?:(?:[^\\<![\]${"`"}*_~&@:$\n\t]|:(?!\/)|(?<=[a-zA-Z\d])_(?=[a-zA-Z\d]))*[a-zA-Z\d).:?])?`;
/** Emphasis that cannot be read in two ways. */
const EMPHASIS = new RegExp(String.raw`(?<![^ (\n])(\*\*?|__?)(${WORDS})\1(?![^ .,;:!?)\n])`, "y");
const AUTOLINK = /^<https?:[\w/.#?=%-]+>/;

const textOf = (text: string): Token => ({ type: "text", raw: text, text, escaped: false });

function emphasisAt(run: string, at: number): Token | undefined {
  EMPHASIS.lastIndex = at;
  const [raw, mark, text] = EMPHASIS.exec(run) ?? [];
  if (!raw || !text || text.includes("www.")) return undefined;
  return { type: mark?.length === 1 ? "em" : "strong", raw, text, tokens: [textOf(text)] } as Token;
}

/** marked looks for no emphasis in what resembles a reference to a link, even if its bracket is escaped. */
function mayHideMarks(run: string, at: number, { tokens }: Lexer): boolean {
  if (run[at + 1] === "[") for (const _ in tokens.links) return true;
  return false;
}

/** The token at a special place. `null` says that it is only text, and `undefined` that marked must decide. */
function spanAt(run: string, at: number, found: string, lexer: Lexer): Token | null | undefined {
  const { tokenizer, state } = lexer;
  if (found === "`") return tokenizer.codespan(run.slice(at));
  if (found === "<") return (AUTOLINK.test(run.slice(at)) && tokenizer.autolink(run.slice(at))) || undefined;
  if (found === "\\") return mayHideMarks(run, at, lexer) ? undefined : tokenizer.escape(run.slice(at, at + 2));
  if (found[0] === "h") {
    if (state.inLink) return null;
    const url = run.slice(at);
    return urlEndIn(url) < 0 ? tokenizer.url(url) : undefined;
  }
  if (found === "*" || found === "_") return emphasisAt(run, at);
  if (found === "://" || found === "www." || found === "@") return state.inLink ? null : undefined;
  if (found === "$") return lexer.options.extensions ? undefined : null;
  if ((found !== "[" && found !== "![") || run[at + found.length] === "^") return undefined;
  const rest = run.slice(at);
  const link = tokenizer.link(rest) ?? tokenizer.reflink(rest, lexer.tokens.links);
  // marked looks for no emphasis in what merely resembles a link's address.
  return !link || link.type === "text" || state.inRawBlock || rest[link.raw.length] === "(" ? undefined : link;
}

/** The tokens of a run that holds only words, code, escapes, links and simple emphasis. */
export function simpleSpans(run: string, lexer: Lexer): Token[] | undefined {
  const { state } = lexer;
  if (state.inRawBlock) return undefined;
  const { linkEmitted, linkParenPossible } = state;
  state.linkParenPossible = run.includes(")");
  let tokens: Token[] | undefined = [];
  let done = 0;
  SPECIAL.lastIndex = 0;
  for (let match = SPECIAL.exec(run); match; match = SPECIAL.exec(run)) {
    const { 0: found, index } = match;
    const token = spanAt(run, index, found, lexer);
    if (token === undefined) {
      Object.assign(state, { linkEmitted, inRawBlock: false });
      tokens = undefined;
      break;
    }
    if (token) {
      if (index > done) tokens.push(textOf(run.slice(done, index)));
      tokens.push(token);
      done = index + token.raw.length;
    }
    SPECIAL.lastIndex = token ? done : index + 1;
  }
  if (done < run.length) tokens?.push(textOf(run.slice(done)));
  state.linkParenPossible = linkParenPossible;
  return tokens;
}

/** How a line starts if it can only be text. With a bracket, it is no task, footnote or definition. */
const TEXT_START = String.raw`(?:(?:\*\*?|_|${"`"})?[^\s\d*+_=|:#<>~$${"`"}[-]|\*\*[[${"`"}]|#?\d+[^\d.)\n]|\[(?![ xX]\]|\^)[^\]\\\n]*\](?!:))`;
const SIMPLE_PARAGRAPH = new RegExp(`^${TEXT_START}.+(?:\\n${TEXT_START}.*)*(?=\\n\\n|\\n?$)`);

/** A paragraph of such lines, which nothing before or after it joins. */
export function simpleParagraph(src: string, lexer: Lexer): Tokens.Paragraph | undefined {
  const { top, lastToken } = lexer.state;
  const raw = top && lastToken?.type !== "paragraph" && SIMPLE_PARAGRAPH.exec(src)?.[0];
  return raw ? { type: "paragraph", raw, text: raw, tokens: lexer.inline(raw) } : undefined;
}

const LINE = String.raw`${TEXT_START}.*(?<!\s)\n`;
const itemOf = (marker: string, indent: number) => `${marker} ${LINE}(?: {${indent}}${LINE})*`;
/** A tight list of such lines, which nothing after it continues. */
const SIMPLE_LIST = new RegExp(
  `^(?:(?=([-*]))(?:${itemOf(String.raw`\1`, 2)})+(?=$|\\n[^\\s*-])|(?:${itemOf(String.raw`\d\.`, 3)})+(?=$|\\n[^\\s\\d]))`,
);

export function simpleList(src: string, lexer: Lexer): Tokens.List | undefined {
  const { state } = lexer;
  const [whole, bullet] =
    (!state.inBlockquote && state.top && state.lastToken?.type !== "text" && SIMPLE_LIST.exec(src)) || [];
  if (!whole) return undefined;
  const raw = whole.slice(0, -1);
  const items = raw.split(/\n(?! )/).map((item, index, { length }): Tokens.ListItem => {
    const text = item.slice(item.indexOf(" ") + 1).replace(/\n +/g, "\n");
    const tokens = [{ type: "text", raw: text, text, tokens: lexer.inline(text) }];
    return { type: "list_item", raw: index < length - 1 ? `${item}\n` : item, task: false, loose: false, text, tokens };
  });
  return { type: "list", raw, ordered: !bullet, start: bullet ? "" : Number.parseInt(raw, 10), loose: false, items };
}
