// Sass 1 divides at `/`, and Sass 2 keeps it as CSS's separator. Stylesheets in use are written for either, so each
// `/` that Sass 1 takes for a division is tried as a separator, and stays one if CSS takes one where it lands.
import { remember } from "../source/memo.ts";

/** A stretch of a file that Sass evaluated as a division. */
export interface Division {
  file: string;
  start: number;
  end: number;
  indented: boolean;
}

/** A compilation gives CSS or an error. */
export interface Compilation {
  css?: string;
  error?: unknown;
  divisions: Division[];
  /** Every file that it read. */
  texts: ReadonlyMap<string, string>;
}

interface Slash {
  file: string;
  offset: number;
  /** It is written in the value of a property, and not in a variable or an argument. */
  isDirect?: boolean;
  /** The brackets of the colour whose alpha it sets off. */
  colour?: [open: number, close: number];
}

const BEFORE_ANYTHING = /^(?:grid-(?:row|column|area)|font|aspect-ratio|(?:-\w+-)?(?:border-image|mask-border))$/;
const BEFORE_A_LENGTH = /^(?:grid|grid-template|background|offset|(?:-\w+-)?(?:border-radius|mask))$/;
const COLOUR_FUNCTION = /(?<![\w.-])(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color)$/;
/** The start of a query for a ratio, which must stay exact: a screen of 16/9 is narrower than 1.7777777778. */
const RATIO_QUERY = /^\s*@media\b.*\(\s*[\w-]*aspect-ratio\s*[:<>=]+[^()]*$/s;

function takesSlash(property: string, before: string, after: string): boolean {
  // A custom property may hold grid lines or a ratio, but half of a length is a division.
  if (property.startsWith("--")) return /(?:^| )-?\d+ $/.test(before) && /^ ?-?\d+(?:[ ;]|$)/.test(after);
  return (
    BEFORE_ANYTHING.test(property) || (BEFORE_A_LENGTH.test(property) && !/^ (?!0\b(?!\.))[\d.]+[ ;,]/.test(after))
  );
}

const blank = (text: string): string => "_".repeat(text.length);

/** The text at the same offsets, with nothing left of its comments, strings and URLs. */
const codeOf = (text: string): string =>
  text.replace(/\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)"'$]*\)/g, (found) =>
    found[0] === "/" ? found.replace(/./g, " ") : blank(found),
  );

function withoutBrackets(code: string): string {
  const flatter = code.replace(/\([^()]*\)|#\{[^{}]*\}/g, blank);
  return flatter === code ? code : withoutBrackets(flatter);
}

/** How far a statement may reach on either side of a division. */
const REACH = 2000;

/** The slashes of a division, unless it can only be arithmetic. */
function slashesOf({ file, start, end, indented }: Division, code: string): Slash[] {
  const statement = withoutBrackets(code.slice(Math.max(0, start - REACH), start))
    .replaceAll("#{", "  ")
    .split(indented ? "\n" : /[;{}]/)
    .at(-1) as string;
  const found = withoutBrackets(code.slice(start, end)).matchAll(/\//g);
  const slashes = Array.from(found, ({ index }) => ({ file, offset: start + index }));
  const open = statement.lastIndexOf("(");
  const [outside, inside] = [statement.slice(0, open), statement.slice(open + 1)];
  if (open >= 0 && COLOUR_FUNCTION.test(outside) && /^\s*[^\s,]+\s+[^\s,][^,]*$/.test(inside)) {
    const close = end + withoutBrackets(code.slice(end, end + REACH)).indexOf(")");
    return slashes.slice(0, 1).map((slash) => ({ ...slash, colour: [start - inside.length - 1, close] }));
  }
  if (RATIO_QUERY.test(statement)) return slashes.map((slash) => ({ ...slash, isDirect: true }));
  const isInParentheses = open >= 0 && !/[\w-]$/.test(outside) && !/[:,]/.test(inside);
  if (isInParentheses || /^\s*@(?!include|return|mixin|function|use|forward|each)/.test(statement)) return [];
  const [, property] = /^\s*([\w-]+)\s*:/.exec(statement) ?? [];
  if (property && !takesSlash(property, "1 ", " 0;")) return [];
  return slashes.map((slash) => ({ ...slash, isDirect: property !== undefined && open < 0 }));
}

/** Beside a word, as in `$n + 1 / span 2`, Sass 1 joins the operands as text and reports no division. */
function gridSlashes(file: string, text: string): Slash[] {
  const declarations = /(?<![\w$-])grid-(?:row|column|area): (?:#\{[^{}\n]*\}|[^;{}\n])*/g;
  return [...(text.search(declarations) < 0 ? [] : codeOf(text).matchAll(declarations))].flatMap(
    ({ 0: found, index: start }) => {
      const value = withoutBrackets(found);
      if (!/[+-]\s/.test(value)) return [];
      return Array.from(value.matchAll(/\//g), ({ index }) => ({ file, offset: start + index, isDirect: true }));
    },
  );
}

function slashesIn({ divisions, texts }: Compilation): Slash[] {
  const codes = new Map<string, string>();
  const all = divisions.flatMap((each) =>
    slashesOf(
      each,
      remember(codes, each.file, () => codeOf(texts.get(each.file) ?? "")),
    ),
  );
  for (const [file, text] of texts) all.push(...gridSlashes(file, text));
  return [...new Map(all.map((slash) => [`${slash.offset} ${slash.file}`, slash])).values()];
}

const markOf = (index: number): string => `/wby-slash-${index}/`;
const MARK = /\/wby-slash-(\d+)\//g;

/** The files with these slashes as separators, each of which prints as `spell` says. */
function rewrite(texts: Compilation["texts"], slashes: Slash[], spell = (_: number) => "/"): Map<string, string> {
  const edits = slashes.flatMap(({ file, offset, colour }, index) => {
    if (!colour) return { file, offset, text: ` #{"${spell(index)}"} ` };
    return [
      { file, offset: colour[0], text: "(append(((" },
      { file, offset, text: "),), (" },
      { file, offset: colour[1], text: "), slash))" },
    ];
  });
  const changed = new Map(texts);
  for (const { file, offset, text } of edits.sort((a, b) => b.offset - a.offset)) {
    const old = changed.get(file) ?? "";
    changed.set(file, old.slice(0, offset) + text + old.slice(offset + 1));
  }
  return changed;
}

/** For each mark that reached the CSS, whether a slash is right everywhere that it did. */
function judgeMarks(css: string): Map<number, boolean> {
  const isRight = new Map<number, boolean>();
  for (const line of css.split("\n")) {
    const property = /^\s*([\w-]+):/.exec(line)?.[1] ?? "";
    for (const { 0: mark, 1: number, index } of line.matchAll(MARK)) {
      const before = line.slice(0, index);
      const fits = RATIO_QUERY.test(before) || takesSlash(property, before, line.slice(index + mark.length));
      isRight.set(Number(number), fits && (isRight.get(Number(number)) ?? true));
    }
  }
  return isRight;
}

/** The CSS of a compilation, with its separators put back. `compile` compiles again, from other texts. */
export function withSeparators(
  first: Compilation,
  compile: (texts: Compilation["texts"]) => Compilation,
): string | undefined {
  const all = slashesIn(first);
  const direct = all.filter(({ isDirect, colour }) => isDirect || colour);
  // Arithmetic on a separator fails, and then only the slashes that no variable holds can be tried.
  for (const tried of direct.length < all.length ? [all, direct] : [all]) {
    if (tried.length === 0) break;
    const { css } = compile(rewrite(first.texts, tried, markOf));
    if (css === undefined) continue;
    const isRight = judgeMarks(css);
    const separators = tried.filter(({ colour }, index) => colour || isRight.get(index));
    if (separators.length === 0) break;
    if (separators.length === tried.length && first.css !== undefined) return css.replace(MARK, "/");
    const next = compile(rewrite(first.texts, separators));
    // A compilation that failed had not yet met every division.
    return first.css === undefined ? withSeparators(next, compile) : (next.css ?? first.css);
  }
  return first.css;
}
