import { scanTags, type Tag } from "../../../markup/tags.ts";

const setOf = (names: string) => new Set(names.split(/\s+/));

/** Text in these is put in paragraphs if it has a blank line. */
const holders = setOf(
  "address article aside center dd details div fieldset figure footer form header li main nav section td th",
);
export const blocks = setOf(
  `${[...holders].join(" ")} blockquote caption col colgroup dl dt figcaption h1 h2 h3 h4 h5 h6 hr legend menu ol p pre
  style summary table tbody tfoot thead tr ul`,
);
/** A line break in these is not one on the page, or is so already. */
const sealed = setOf("audio math object picture pre select svg video");
const seen = setOf("audio button embed iframe img input math object picture select svg textarea video");

/** Markup between two block tags, in the parts that blank lines make of it. */
type Run = { html: string; isSeen: boolean }[];

function print(run: Run, parent: string): string {
  const isSplit = run.filter(({ isSeen }) => isSeen).length > 1;
  const wraps = parent === "" || parent === "blockquote" || (isSplit && holders.has(parent));
  const parts = run.filter(({ html }) => html.trim());
  const texts = parts.map(({ html, isSeen }) => (isSeen && wraps ? `<p>${html.trim()}</p>` : html.trim()));
  const between = wraps || !isSplit ? "\n" : parent === "p" ? "</p>\n<p>" : "<br>\n";
  const edge = wraps ? "\n" : "";
  return texts.length > 0 ? edge + texts.join(between) + edge : run.some(({ html }) => html) ? "\n" : "";
}

/** What WordPress does to classic posts: a blank line starts a paragraph, and any other line break is a `<br>`. */
export function withParagraphs(html: string): string {
  const open: string[] = [];
  let part = { html: "", isSeen: false };
  let run: Run = [part];
  /** A line has ended, which shows only if more follows. */
  let owesBreak = false;
  let isAfterBreak = false;
  let result = "";

  function add(markup: string, isSeen: boolean): void {
    if (isSeen && owesBreak) part.html += "<br>\n";
    if (isSeen) [owesBreak, isAfterBreak, part.isSeen] = [false, false, true];
    part.html += markup;
  }
  function startPart(): void {
    part = { html: "", isSeen: false };
    run.push(part);
    owesBreak = false;
  }
  function addText(text: string): void {
    text.split(/([ \t\n]+)/).forEach((piece, index) => {
      if (index % 2 === 0) add(piece, piece !== "");
      else if (/\n.*\n/s.test(piece)) startPart();
      else if (piece.includes("\n") && part.isSeen && !isAfterBreak) owesBreak = true;
      else add(piece, false);
    });
  }
  function addBlock({ name, closing }: Tag, markup: string): void {
    result += print(run, open.at(-1) ?? "") + markup;
    run = [];
    startPart();
    if (open.at(-1) === "p" && !closing) open.pop();
    if (closing) open.length = open.includes(name) ? open.lastIndexOf(name) : open.length;
    else if (!/^(?:hr|col|pre)$/.test(name) && open.at(-1) + name !== "lili") open.push(name);
  }

  let done = 0;
  let seal: Tag | undefined;
  for (const tag of scanTags(html)) {
    const { name, closing } = tag;
    if (seal && !(closing && name === seal.name)) continue;
    if (!seal) addText(html.slice(done, tag.start));
    done = (seal ?? tag).start;
    if (!seal && !closing && sealed.has(name) && html[tag.end - 2] !== "/") {
      seal = tag;
      continue;
    }
    const markup = html.slice(done, tag.rawEnd);
    if (blocks.has(name)) addBlock(tag, markup);
    else {
      // A link that starts a line belongs after the break.
      const startsLine = owesBreak && !closing && !/^(?:!|br|script)$/.test(name);
      add(markup, startsLine || (seen.has(name) && (!closing || seal !== undefined)));
      if (name === "br") [owesBreak, isAfterBreak] = [false, true];
    }
    [done, seal] = [tag.rawEnd, undefined];
  }
  if (!seal) addText(html.slice(done));
  return result + print(run, open.at(-1) ?? "") + (seal ? html.slice(done) : "");
}
