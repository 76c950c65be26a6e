import { escapeCode, escapeText } from "./escape.ts";
import { highlight } from "./highlight.ts";
import type { Translation } from "./translation.ts";

/** What follows the backticks that open a fence. */
interface Info {
  language: string;
  title?: string;
  /** The first and the last line of each range to mark. */
  ranges?: (readonly [number, number])[];
}

const TITLE = /(?<=^|[\s,{])title=(?:"([^"]*)"|'([^']*)'|([^\s,}"']+))/;
const LINES = /\{ *(\d+(?:-\d+)?(?:(?: *, *| +)\d+(?:-\d+)?)*) *\}/;

/** Whether an info string is at most a language. */
export const isPlainInfo = (info: string): boolean => !/[\s,{=]/.test(info);

function readInfo(info: string): Info {
  if (isPlainInfo(info)) return { language: info };
  const title = TITLE.exec(info);
  const untitled = info.replace(TITLE, " ");
  const ranges = LINES.exec(untitled)?.[1]
    ?.split(/[ ,]+/)
    .map((range) => [Number.parseInt(range, 10), Number(range.split("-").at(-1))] as const);
  const words = untitled.replace(LINES, " ");
  // In braces, it is Pandoc's first class, as in `{#id .python}`, or R Markdown's first word, as in `{r, echo=FALSE}`.
  const [language = ""] =
    /^[^\s,{]+/.exec(words) ??
    /(?<=^\{(?:[^}]* )?\.)[^\s,}]+/.exec(words) ??
    /(?<=^\{ *)\w[^\s,=}]*(?=[\s,}])/.exec(words) ??
    [];
  return { language, title: title?.[1] ?? title?.[2] ?? title?.[3], ranges };
}

/** A span of highlighting that goes on past a line is closed and opened again, so that each `<mark>` nests. */
function markLines(html: string, ranges: NonNullable<Info["ranges"]>): string {
  const open: string[] = [];
  const lines = html.split("\n").map((line, index, { length }) => {
    const reopened = open.join("");
    for (const [tag] of line.matchAll(/<[^>]*>/g)) tag === "</span>" ? open.pop() : open.push(tag);
    if (index === length - 1) return "";
    const whole = reopened + line + "</span>".repeat(open.length);
    return ranges.some(([first, last]) => index + 1 >= first && index + 1 <= last) ? `<mark>${whole}</mark>` : whole;
  });
  return lines.join("\n");
}

/** A fenced or indented block of code, from its unescaped text. */
export function renderCode(written: string, writtenInfo: string, { hooks, options, formulas }: Translation): string {
  // The title is found before values are filled in, since a quote in one would end it.
  const { title: writtenTitle } = readInfo(writtenInfo);
  const { language, ranges, ...info } = readInfo(hooks.code(writtenInfo.replace(TITLE, " ")).trim());
  const title = writtenTitle === undefined ? info.title : hooks.code(writtenTitle);
  const formula = language === "math" && formulas?.renderFence(written);
  if (formula) return formula;
  const text = hooks.code(written);
  const code = text.endsWith("\n") || (!text && !options.highlight) ? text : `${text}\n`;
  const html = (options.highlight && highlight(code, language)) || escapeCode(code);
  const attribute = language && ` class="language-${escapeText(language)}"`;
  const block = `<pre><code${attribute}>${ranges ? markLines(html, ranges) : html}</code></pre>\n`;
  return title ? `<figure class="code">\n<figcaption>${escapeText(title)}</figcaption>\n${block}</figure>\n` : block;
}
