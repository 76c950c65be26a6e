import { remember } from "../../../base/memo.ts";
import { escapeHtml } from "../../../markup/escape.ts";
import { type Edit, splice } from "../../../markup/splice.ts";
import { scanTags } from "../../../markup/tags.ts";
import { plainText } from "../../../markup/text.ts";

export interface Picture {
  url: string;
  alt: string;
  /** HTML. */
  caption: string;
}

/** What a post's content may refer to. */
export interface Surroundings {
  /** The images with these ids, or else those attached to the post. */
  pictures(ids?: string[]): Picture[];
  block(id: string): string | undefined;
  /** As JSON. */
  footnotes?: string;
  /** `isMedia` is for a file that the post shows or plays, and does not only link to. */
  follow(url: string, isMedia: boolean): string;
  note(message: string): void;
  /** Takes markup that WordPress did not show. */
  setAside(html: string): void;
}

type Attributes = Partial<Record<string, string>>;
type Shortcode = (attributes: Attributes, body: string, around: Surroundings) => string | undefined;

/** A value with no name is filed under "". */
function attributesOf(text: string): Attributes {
  const pairs = text.matchAll(/(?<![^\s"'])(?:([\w-]+)\s*=\s*)?(?:"([^"]*)"|'([^']*)'|(\S+))/g);
  return Object.fromEntries(Array.from(pairs, ([, name = "", ...values]) => [name.toLowerCase(), values.join("")]));
}

const quoted = (html: string) => `"${escapeHtml(plainText(html))}"`;
const captionOf = (html: string) => (html.trim() ? `<figcaption>${html.trim()}</figcaption>` : "");

export const imageOf = ({ url, alt }: Picture): string => `<img src="${escapeHtml(url)}" alt=${quoted(alt)}>`;

const caption: Shortcode = ({ id, align = "alignnone", width = "", caption }, body) => {
  const image = caption === undefined ? /^\s*(?:<a\s[^>]*>\s*)?<img\s[^>]*>(?:\s*<\/a>)?/i.exec(body)?.[0] : undefined;
  const text = caption ?? (image ? body.slice(image.length) : "");
  const extras = (id ? ` id=${quoted(id)}` : "") + (/^\d+$/.test(width) ? ` style="width: ${width}px"` : "");
  return `<figure class=${quoted(`wp-caption ${align}`)}${extras}>${(image ?? body).trim()}${captionOf(text)}</figure>`;
};

const gallery: Shortcode = ({ ids, include = ids, columns = "3" }, _, around) => {
  const figures = around.pictures(include?.match(/\d+/g) ?? undefined).map((picture) => {
    return `<figure><a href="${escapeHtml(picture.url)}">${imageOf(picture)}</a>${captionOf(picture.caption)}</figure>`;
  });
  if (figures.length === 0) return undefined;
  around.note("the shortcode [gallery] became a plain grid of images");
  return `<div class=${quoted(`gallery columns-${columns}`)}>${figures.join("")}</div>`;
};

function player(name: string): Shortcode {
  return (attributes, _, around) => {
    const url = ["src", "mp4", "mp3", "m4a", "m4v", "webm", "ogg", "ogv", "wav", ""]
      .map((key) => attributes[key])
      .find(Boolean);
    if (!url || !/\.\w{3,4}(?:\?|$)/.test(url)) return undefined;
    around.note(`the shortcode [${name}] became the browser's own player`);
    return `<${name} controls preload="none" src=${quoted(url)}></${name}>`;
  };
}

const embed: Shortcode = (_, body, around) => {
  if (!/^https?:\/\/\S+$/.test(body.trim())) return undefined;
  around.note("the shortcode [embed] became a link");
  return body.trim();
};

const code: Shortcode = (_, body, around) => {
  if (!body) return undefined;
  around.note("the shortcodes [code] and [sourcecode] became plain blocks of code");
  // The visual editor has escaped the code, and the text editor has not.
  return `<pre><code>${body.replace(/^\n|\n$/g, "").replaceAll("<", "&lt;")}</code></pre>`;
};

const shortcodes = new Map<string, Shortcode>(
  Object.entries({
    caption,
    wp_caption: caption,
    gallery,
    audio: player("audio"),
    video: player("video"),
    embed,
    code,
    sourcecode: code,
  }),
);

const SHORTCODE = /\[(\/?)([a-z][\w-]*|\d+[a-z][\w-]*(?=[^[\]]*=))((?:[\s=][^[\]]*)?)\/?\]/gi;

/** The spans in which brackets are only text: tags, comments, scripts and code. */
function* literalSpans(html: string): Generator<[start: number, end: number]> {
  let depth = 0;
  let start = 0;
  for (const tag of scanTags(html)) {
    if (depth === 0) start = tag.start;
    if (tag.name === "pre" || tag.name === "code") depth = Math.max(0, depth + (tag.closing ? -1 : 1));
    if (depth === 0) yield [start, tag.rawEnd];
  }
}

/** Turns the shortcodes that WordPress itself has into HTML, and notes the others, which stay as text. */
export function expandShortcodes(html: string, around: Surroundings): string {
  const found = [...html.matchAll(SHORTCODE)];
  // Each is closed by the next of its name, if that is an end.
  const ends = new Map<RegExpExecArray, RegExpExecArray>();
  const byName = new Map<string, RegExpExecArray[]>();
  for (const match of found) {
    const earlier = remember(byName, match[2] as string, () => []);
    if (match[1] && earlier.length > 0) ends.set(earlier.at(-1) as RegExpExecArray, match);
    earlier.push(match);
  }
  const spans = literalSpans(html);
  let span = spans.next().value;
  const edits: Edit[] = [];
  for (const match of found) {
    const { 0: whole, 1: slash, 2: name = "", 3: attributes = "", index: start } = match;
    while (span && span[1] <= start) span = spans.next().value;
    if (slash || (span && span[0] <= start) || start < (edits.at(-1)?.end ?? 0)) continue;
    const closer = ends.get(match);
    const end = closer ? closer.index + closer[0].length : start + whole.length;
    const shortcode = shortcodes.get(name);
    if (html[start - 1] === "[" && html[end] === "]") {
      if (shortcode) edits.push({ start: start - 1, end: end + 1, text: html.slice(start, end) });
      continue;
    }
    const body = closer ? html.slice(start + whole.length, closer.index) : "";
    const inner = shortcode === caption ? expandShortcodes(body, around) : body;
    const text = shortcode?.(attributesOf(attributes.replace(/^=|\/$/g, "")), inner, around);
    if (text !== undefined) edits.push({ start, end, text });
    // WordPress allows capitals, but with no attribute or end such a word is far more often prose.
    else if (name === name.toLowerCase() || closer || attributes.includes("=")) {
      around.note(`the shortcode [${name}] is left as text`);
    }
  }
  return splice(html, edits);
}
