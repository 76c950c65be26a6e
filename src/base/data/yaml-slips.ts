import { TextError } from "../text-error.ts";

const QUOTED = String.raw`(?:"(?:[^"\\]|\\[\s\S])*"|'(?:[^']|'')*')`;

/** A block scalar or a quoted value, in which nothing is a mark. */
const LITERAL = String.raw`^( *)(?:.*[:-] +)?[|>][-+\d]* *\n(?:\1 .*\n| *\n)*|^[ -]*(?:[\w-]+: +)?${QUOTED}`;

/** A plain value after a key or a dash, up to a `#` that starts a word. */
const CUT_VALUE = new RegExp(
  String.raw`${LITERAL}|^(?<head>[ -]*(?<key>[\p{L}\p{N}_-]+): +| *- +)(?<kept>(?:[^\s"'[{|>&*!#](?:(?! #|: ).)* )?)(?<cut>#[^\s!#].*?) *$`,
  "gmu",
);
const PROSE_KEY = /^(?:title|subtitle|description|summary|excerpt|tags|categories)$/i;
const NOT_TEXT = /^(?:true|false|null|~|[\d.:T +-]+Z?) +$/i;

/** YAML takes the end of `Diary #12`, and all of `#fff`, for a comment. Their authors mean text, so these get quotes. */
export function withNumberSignsQuoted(yaml: string): string {
  if (!/ #[^\s!]/.test(yaml)) return yaml;
  return yaml.replace(CUT_VALUE, (whole, ...rest) => {
    const { head, key = "", kept, cut } = rest.at(-1);
    if (cut === undefined) return whole;
    const quoted = `${head}'${(kept + cut).replaceAll("'", "''")}'`;
    const isProse = PROSE_KEY.test(key);
    const hasBlockBelow = !kept && /^\n(?: |- )/.test(yaml.substr(rest.at(-3) + whole.length, 3)) && head[0] !== " ";
    if (hasBlockBelow || (!isProse && NOT_TEXT.test(kept))) return whole;
    if (/^#\d/.test(cut) || (!kept && /^#(?:[\da-f]{3}){1,2}$/i.test(cut))) return quoted;
    if (!isProse) return whole;
    const hint = `write ${quoted.trim()}, or for a comment put a space after the #`;
    throw new TextError("YAML would drop this as a comment", rest.at(-3) + head.length + kept.length, hint);
  });
}

/** A list or a table in brackets that goes on below its first line, and all that follows it. */
const BRACKETS = new RegExp(String.raw`${LITERAL}|^(?<head>[ -]*[^\s:#][^:\n]*: +| *- +)(?=[[{])`, "gm");
const BRACKET_TOKEN = new RegExp(String.raw`(?<=[\s[{,:])${QUOTED}|(?<=\s)#.*|[[\]{}]`, "g");

/** Where the brackets that open at `start` close. */
function endOfBrackets(yaml: string, start: number): number {
  let depth = 0;
  BRACKET_TOKEN.lastIndex = start;
  for (let token = BRACKET_TOKEN.exec(yaml); token; token = BRACKET_TOKEN.exec(yaml)) {
    depth += /^[[{]/.test(token[0]) ? 1 : /^[\]}]/.test(token[0]) ? -1 : 0;
    if (depth === 0) return BRACKET_TOKEN.lastIndex;
  }
  return yaml.length;
}

function withBracketsIndented(yaml: string): string {
  let [result, done] = ["", 0];
  for (const { index, groups } of yaml.matchAll(BRACKETS)) {
    if (!groups?.head || index < done) continue;
    const end = endOfBrackets(yaml, index + groups.head.length);
    result += yaml.slice(done, index) + yaml.slice(index, end).replaceAll("\n", `\n${" ".repeat(groups.head.length)}`);
    done = end;
  }
  return result + yaml.slice(done);
}

const QUOTED_ENTRY = new RegExp(String.raw`^[\w-]+: +${QUOTED}[ \t]*$`, "gm");

/**
 * Jekyll and Hugo let brackets and quoted values go on in a line with too little indent. A quoted line that looks like
 * a key means a missing quote.
 */
export const withWrappedValuesIndented = (yaml: string): string =>
  withBracketsIndented(yaml).replace(QUOTED_ENTRY, (entry) =>
    /\n[\w-]+:\s/.test(entry) ? entry : entry.replace(/\n(?=\S)/g, "\n "),
  );
