import { limits } from "../../base/limits.ts";
import { TextError } from "../../base/text-error.ts";

/** `base` is also the grammar of txtweb's index layout. */
export type Grammar = "base" | "pages";

export interface Text {
  kind: "text";
  text: string;
  offset: number;
}

export interface Element {
  kind: "element";
  name: string;
  /** What follows the name, cut at each `|`. */
  fields: string[];
  /** Missing if the tag closes itself. */
  children?: Node[];
  offset: number;
}

export type Node = Text | Element;

export interface ParseOptions {
  /** This word stands for content, so before a tag it is not that tag's name. */
  isContent?(word: string): boolean;
  /** A tag of this name ends at its `>`, and takes no `<`. */
  isCall?(name: string): boolean;
}

/** Only ASCII white space counts, so that a no-break space stays in the text. */
const WORD = /[^ \t\n\r\f]+/g;

const syntaxes = {
  base: {
    marks: /><|>|<|$/g,
    bar: "|",
    tidy: (text: string) => text.replace(/[\t\n\r\f]/g, " ").replace(/^ +|(?<! ) +$/g, ""),
  },
  pages: {
    marks: /(?<![^ \t\n\r\f])[><\\](?![^ \t\n\r\f])|$/g,
    bar: /(?<![^ \t\n\r\f])\|(?![^ \t\n\r\f])/,
    tidy: (text: string) => wordsOf(text).join(" "),
  },
};

const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

/** Comments of the pages grammar become spaces, so that offsets hold. */
export const withoutComments = (text: string): string =>
  text.replace(/^[ \t]*\/\/.*|\/\/ .*/gm, (comment) => " ".repeat(comment.length));

/** The fields of a tag as names and values. */
export const attributesOf = ({ fields }: Element): [name: string, value: string][] =>
  fields.flatMap((field) => {
    const [name, ...value] = wordsOf(field);
    return name ? [[name, value.join(" ")]] : [];
  });

/** Where the text ends and the tag's name starts, in what stands before a `>`. */
function divide(run: string, grammar: Grammar, { isContent }: ParseOptions) {
  const words = [...run.matchAll(WORD)];
  const barred = grammar === "pages" && words.findLast(([word]) => /^\|[^|]/.test(word));
  if (barred) return { end: barred.index, start: barred.index + 1 };
  const start = (words.find(([word]) => !isContent?.(word)) ?? words.at(-1))?.index ?? 0;
  return { end: start, start };
}

/**
 * Reads text that has no comments left. `base` is its offset in its file.
 * `unclosed` are the elements still open at the end, outermost first.
 */
export function parseTxtweb(text: string, grammar: Grammar, options: ParseOptions = {}, base = 0) {
  const { marks, bar, tidy } = syntaxes[grammar];
  const nodes: Node[] = [];
  const unclosed: Element[] = [];
  const add = (node: Node) => (unclosed.at(-1)?.children ?? nodes).push(node);
  const addText = (run: string, offset: number) => {
    const words = tidy(run);
    if (words) add({ kind: "text", text: words, offset: offset + run.search(WORD) });
  };
  const close = (offset: number) => {
    if (unclosed.pop()) return;
    throw new TextError("this < has no open element to close", offset, "for the character, write &lt;");
  };

  let from = 0;
  const isPlain = grammar === "base" && !text.includes(">");
  for (const { 0: mark, index } of text.matchAll(isPlain ? /$/g : marks)) {
    const [run, offset, markOffset] = [text.slice(from, index), base + from, base + index];
    from = index + mark.length;
    if (mark === "" || mark === "<") {
      addText(run, offset);
      if (mark) close(markOffset);
      continue;
    }
    const { end, start } = divide(run, grammar, options);
    const [first = "", ...rest] = run.slice(start).split(bar).map(tidy);
    const [name] = wordsOf(first);
    if (!name) {
      const hint = `for the character, write ${mark === "\\" ? "&#92;" : "&gt;"}`;
      throw new TextError(`this ${mark} has no tag name before it`, markOffset, hint);
    }
    addText(run.slice(0, end), offset);
    const fields = [tidy(first.slice(name.length)), ...rest];
    const element: Element = { kind: "element", name, fields, offset: offset + start };
    add(element);
    if (options.isCall?.(name)) {
      if (mark === "><") close(markOffset + 1);
    } else if (mark === ">") {
      element.children = [];
      if (unclosed.push(element) > limits.nesting) {
        throw new TextError(`this is nested past the limit of ${limits.nesting}`, element.offset);
      }
    }
  }
  return { nodes, unclosed };
}
