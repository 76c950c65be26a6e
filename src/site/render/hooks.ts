import { splitUrl } from "../../base/addresses.ts";
import { limits } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import { endingOf } from "../../base/paths.ts";
import { foreignTags } from "../../languages/translate/markdown/foreign.ts";
import type {
  Chunk,
  MarkdownHooks,
  MarkdownOptions,
  ProseTranslator,
} from "../../languages/translate/markdown/types.ts";
import { HeadingIds } from "../../markup/heading-ids.ts";
import { commentsIn } from "../../markup/markdown-source.ts";
import { plainText } from "../../markup/text.ts";
import { Placeholders } from "../../template/text/placeholders.ts";

// A translator asks about placeholders through hooks. These answer from plain data, so that the result can be stored.

/** All that a translator may learn of the piece behind a placeholder. */
export interface Hidden {
  /** How it reads in code. */
  shown: string;
  /** Of a value, or of finished text. */
  text?: string;
  /** How an include starts. */
  opening?: string;
  isMarkup?: boolean;
}

export interface Setup {
  prefix: string;
  hidden: Hidden[];
  /** Those that earlier parts of the page have taken. Missing if headings get none. */
  headingIds?: [string, number][];
  /** Only for Markdown. */
  markdown?: MarkdownOptions;
  isPage?: boolean;
  /** A link to a file with one of these is a link to a source too. */
  moreEndings: string[];
}

const SOURCE_LINK = /\.(?:md|markdown|gmi|gemtext|textile)(?:[?#"]|$)/i;

const BLOCK_START =
  /^\s*<(?:[!?]|\/?(?:address|article|aside|blockquote|body|details|dialog|div|dl|fieldset|figure|footer|form|h[1-6r]|head|header|hgroup|html|li|link|main|menu|meta|nav|ol|p|pre|script|search|section|style|table|template|title|tr|ul)[\s/>])/i;

/** Whether a line is only included HTML that no paragraph may hold. Between blank lines, any element counts. */
function isBlock(line: string, placeholders: Placeholders<Hidden>, isAlone = true): boolean {
  if (!line.startsWith(placeholders.prefix)) return false;
  const found: Hidden[] = [];
  const rest = placeholders.replace(line, (hidden) => {
    found.push(hidden);
    return "";
  });
  const opensBlock = ({ opening = "" }: Hidden) => (isAlone ? /^\s*</ : BLOCK_START).test(opening.slice(0, 200));
  return !rest.trim() && found.every(({ isMarkup }) => isMarkup) && found.some(opensBlock);
}

/** The placeholders that stand in the comments of Markdown, by number. */
function commentedOut(text: string, placeholders: Placeholders<Hidden>): Set<number> {
  const found = new Set<number>();
  if (placeholders.held.length === 0 || !text.includes("<!--")) return found;
  for (const { start, end } of commentsIn(text))
    for (const part of placeholders.cut(text.slice(start, end))) if (typeof part === "number") found.add(part);
  return found;
}

/** Has Markdown take each such line for a block of HTML. The mark is a comment, and would end one that it stood in. */
function markBlocks(text: string, placeholders: Placeholders<Hidden>, inComments: Set<number>): string {
  const word = `${placeholders.prefix}\\d+z`;
  const line = new RegExp(`^([ \\t>]*(?:(?:[-*+]|\\d+[.)]) +)?)(${word})((?:[ \\t]*${word})*)[ \\t]*$`, "gm");
  return text.replace(line, (whole, lead: string, first: string, rest: string, at: number) => {
    if (inComments.has(placeholders.cut(first)[0] as number)) return whole;
    const before = at === 0 || /(?:^|\n)[ \t]*\n$/.test(text.slice(Math.max(0, at - 80), at));
    const after = /^(?:\n[ \t]*)?(?:\n|$)/.test(text.slice(at + whole.length + 1, at + whole.length + 80));
    return isBlock(first + rest, placeholders, before && after) ? lead + placeholders.asBlock(first) + rest : whole;
  });
}

/** Joins neighbours that hold neither the author's HTML nor a placeholder. */
function joined(given: string | Chunk[], { held, prefix }: Placeholders<Hidden>): Chunk[] {
  const runs: { htmls: string[]; isPlain: boolean }[] = [];
  for (const chunk of typeof given === "string" ? [{ html: given, isPlain: false }] : given) {
    const last = runs.at(-1);
    const isPlain = chunk.isPlain && (held.length === 0 || !chunk.html.includes(prefix));
    if (isPlain && last?.isPlain) last.htmls.push(chunk.html);
    else runs.push({ htmls: [chunk.html], isPlain });
  }
  // Unlike `+`, this lets go of the many small strings at once.
  return runs.map(({ htmls, isPlain }) => ({ html: htmls.join(""), isPlain }));
}

/** `links` are the paths of sources that the text links to. Their placeholders follow those of the hidden pieces. */
export async function runTranslator(
  translator: ProseTranslator,
  text: string,
  setup: Setup,
  options: MarkdownOptions,
  file?: MarkdownHooks["file"],
) {
  const placeholders = new Placeholders<Hidden>(setup.prefix);
  for (const hidden of setup.hidden) placeholders.add(hidden);
  const ids = setup.headingIds && Object.assign(new HeadingIds(), { taken: new Map(setup.headingIds) });
  const inComments = setup.markdown ? commentedOut(text, placeholders) : new Set<number>();
  // Like text in code, that in a comment is not for the translator to read.
  const inCode = new Set(inComments);
  const links = new Map<string, string>();
  const warnings: { message: string; offset: number; hint?: string }[] = [];
  for (const warning of setup.markdown ? foreignTags(text) : []) if (warnings.push(warning) >= limits.errors) break;
  const hooks: MarkdownHooks = {
    file,
    hasPlaceholders: setup.hidden.length > 0,
    mayLinkToSource: (html) => setup.moreEndings.length > 0 || SOURCE_LINK.test(html),
    isDamaged: (html) =>
      placeholders
        .replace(html, () => "")
        .toLowerCase()
        .includes(setup.prefix),
    isBlock: (line) => isBlock(line, placeholders),
    warn(message, snippet, hint) {
      if (warnings.length < limits.errors) warnings.push({ message, offset: Math.max(0, text.indexOf(snippet)), hint });
    },
    code: (code) =>
      placeholders.replace(code, ({ shown }, index) => {
        inCode.add(index);
        return shown;
      }),
    link(url) {
      const isSource =
        SOURCE_LINK.test(url) || setup.moreEndings.some((each) => each === endingOf(url.replace(/[?#].*/s, "")));
      const [path, suffix] = (isSource && splitUrl(url)) || [];
      if (!path) return url;
      const text = placeholders.replace(path, (hidden) => hidden.text ?? "");
      return remember(links, text, () => placeholders.add({ shown: text, text })) + suffix;
    },
    headingId(html) {
      const words = ({ text, opening = "" }: Hidden) => text ?? plainText(opening);
      return ids?.add(placeholders.replace(/[<&]/.test(html) ? plainText(html) : html, words));
    },
  };
  const hasBlocks = setup.markdown && setup.hidden.some(({ isMarkup }) => isMarkup);
  const html = await translator(
    hasBlocks ? markBlocks(text, placeholders, inComments) : text,
    hooks,
    options,
    setup.isPage,
  );
  const chunks = joined(html, placeholders);
  const headingIds = ids && [...ids.taken];
  return { chunks, inCode: [...inCode], links: [...links.keys()], warnings, headingIds };
}
